"""Finding edits that lower a pattern's growth, and are proved to keep the result of the call."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from ecmare.analysis.answers import PROOF, Answer
from ecmare.analysis.budgets import at_most
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.redos.assessment import BUDGET, Assessment, within
from ecmare.analysis.redos.calls import Call
from ecmare.analysis.redos.edits import Editor, applied
from ecmare.analysis.redos.results import UNPROVED, compare_results
from ecmare.analysis.redos.variants import with_own_rules
from ecmare.analysis.redos.wording import competing_spans
from ecmare.api.objects import Match
from ecmare.api.parsed import Parsed
from ecmare.support.errors import PatternError

_MOST_ROUNDS, _MOST_EDITS = 6, 60
#: An edit that helps is soon measured, and one that does not must leave work for the others.
_FOR_AN_EDIT = BUDGET // 8


class Remedy(NamedTuple):
    pattern: str
    degree: int
    #: Whether the groups are the same too.
    groups: Answer


def remedy(found: Assessment, calls: Sequence[Call], *, groups: bool) -> Remedy | None:
    """Make one edit after another that keeps some calls' matches, and if asked their `groups`."""
    best = found
    with at_most(BUDGET):
        for latest in islice(_improvements(found, calls, groups), _MOST_ROUNDS):
            best = latest if latest.bound < best.degree else best
    if best is found:
        return None
    answer = PROOF if groups else _compare_groups(found, best.analysed)
    return Remedy(best.analysed.parsed.arguments.pattern, int(best.bound), answer)


def _improvements(found: Assessment, calls: Sequence[Call], groups: bool) -> Iterator[Assessment]:
    def is_faithful(variant: Analysed) -> bool:
        compare = partial(compare_results, found.analysed, variant, groups=groups)
        return all(within(BUDGET // 3, partial(compare, call)) == PROOF for call in calls)

    latest = found
    while variant := next(filter(is_faithful, _quicker_variants(latest)), None):
        yield (latest := Assessment(variant, found.call))


def _quicker_variants(found: Assessment) -> Iterator[Analysed]:
    """Yield the edited patterns on which the slow text is less slow."""
    if found.attack is None:
        return
    arguments = found.analysed.parsed.arguments
    editor = Editor(found.analysed, competing_spans(found.analysed, found.attack.overlaps))
    for edit in islice(dict.fromkeys(filter(None, editor.edits())), _MOST_EDITS):
        edited = arguments._replace(pattern=applied(arguments.pattern, edit))
        try:
            variant = with_own_rules(Analysed(Parsed.read(edited, quiet=True)))
        except PatternError:
            continue
        measure = partial(found.degree_on, found.attack, found.call.counter(variant), found.degree)
        degree = within(_FOR_AN_EDIT, measure)
        if degree is not None and degree < found.degree:
            yield variant


def _compare_groups(found: Assessment, variant: Analysed) -> Answer:
    """Return a proof that the groups are the same, or a text on which they are seen to differ."""
    compare = partial(compare_results, found.analysed, variant, found.call, groups=True)
    answer = within(BUDGET, compare) or UNPROVED
    if answer.witness is None:
        return answer
    old, new = (_result(each, found.call, answer.witness) for each in (found.analysed, variant))
    return answer if old != new else UNPROVED


def _result(analysed: Analysed, call: Call, text: str) -> list[object]:
    pattern = Analysed(analysed.parsed).pattern
    once = pattern.match if call.is_anchored else pattern.search
    once = pattern.fullmatch if call.is_full else once
    matches: list[Match | None] = [*pattern.finditer(text)] if call.finds_all else [once(text)]
    return [analysed.spans(match, groups=True) for match in matches]
