"""Small edits to a pattern's text that lower its growth, and are proved to keep its match."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ecmare.analysis.answers import PROOF, Answer
from ecmare.analysis.budgets import at_most
from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.deciding.rivals import Rivals
from ecmare.analysis.generating.generator import probes
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.redos.assessment import BUDGET, Assessment, backtracker_for
from ecmare.analysis.redos.worst_case import competing_spans
from ecmare.analysis.translate.spelling import spell_set
from ecmare.api.parsed import Parsed
from ecmare.core import form
from ecmare.core.form import UNBOUNDED, Expr
from ecmare.core.traversal import walk
from ecmare.support.errors import PatternError
from ecmare.support.interface import Span
from ecmare.syntax import tree

_MOST_ROUNDS, _MOST_EDITS = 5, 40
#: The share of the budget of an analysis that all the proofs get.
_SHARE = 0.15

#: A span of the pattern, and what to write in its place.
Edit = tuple[Span, str]


class Remedy(NamedTuple):
    assessment: Assessment
    #: Whether the groups are the same too.
    groups: Answer


def remedy(found: Assessment) -> Remedy | None:
    """Make one edit after another that lowers the growth, and return the variant that grows least."""
    original, effort = Analysed(found.analysed.parsed), Effort()
    effort.leave(_SHARE)
    best = found
    with at_most(BUDGET):
        for latest in islice(_improvements(found, original, effort), _MOST_ROUNDS):
            best = latest if latest.bound < best.degree else best
    if best is found:
        return None
    effort.leave(_SHARE)
    return Remedy(best, Rivals(original, Analysed(best.analysed.parsed), True).answer(effort))


def _improvements(latest: Assessment, original: Analysed, effort: Effort) -> Iterator[Assessment]:
    def is_faithful(variant: Analysed) -> bool:
        is_proved = Rivals(original, variant, False).answer(effort) == PROOF
        return is_proved and _iterates_alike(original, variant)

    if Rivals(original, original, False).have_automata:
        while variant := next(filter(is_faithful, _harmless_variants(latest)), None):
            yield (latest := Assessment(variant))


def _iterates_alike(a: Analysed, b: Analysed) -> bool:
    """The proof is of the first match. Under `g` or `y`, a guard must not lose the one that follows it."""
    if {*"gy"}.isdisjoint(a.parsed.arguments.flags):
        return True

    def spans(analysed: Analysed, text: str) -> list[Span]:
        return [match.span() for match in analysed.pattern.finditer(text)]

    return all(spans(a, text) == spans(b, text) for text in probes(a))


def _harmless_variants(found: Assessment) -> Iterator[Analysed]:
    """Yield the edited patterns on which the slow text is less slow."""
    if found.attack is None:
        return
    arguments = found.analysed.parsed.arguments
    spans = competing_spans(found.analysed, found.attack.overlaps)
    for (start, end), text in islice(dict.fromkeys(_edits(found.analysed, spans)), _MOST_EDITS):
        edited = arguments.pattern[:start] + text + arguments.pattern[end:]
        try:
            variant = Analysed(Parsed.read(arguments._replace(pattern=edited), quiet=True))
        except PatternError:
            continue
        degree = found.degree_on(found.attack, backtracker_for(variant), found.degree)
        if degree is not None and degree < found.degree:
            yield variant


def _edits(analysed: Analysed, spans: tuple[Span, ...]) -> Iterator[Edit]:
    """Yield the edits that leave a simpler pattern first, and then those that add a guard."""

    def is_suspect(expr: Expr) -> bool:
        start, end = analysed.span(expr)
        return any(a <= start < end <= b for a, b in spans)

    parts = [expr for expr in walk(analysed.root) if expr.longest and is_suspect(expr)]
    repeats = [e for e in parts if type(e) is form.Repeat and e.max == UNBOUNDED]
    for repeat in repeats:
        if atom := _atom(analysed, repeat):
            for text in (atom if repeat.groups else "", atom, f"{atom}?"):
                yield analysed.span(repeat), text
    for choice in (expr for expr in walk(analysed.root) if type(expr) is form.Alt):
        yield from _without_a_branch(analysed, choice, [is_suspect(each) for each in choice.items])
    sets = [expr for expr in parts if type(expr) is form.Chars]
    arguments = analysed.parsed.arguments
    for ours in sets:
        for rest in (ours.set - other.set for other in sets if not ours.set.isdisjoint(other.set)):
            if rest and (spelt := spell_set(arguments.dialect, arguments.flags, rest, "")):
                yield analysed.span(ours), spelt.text
    for repeat in (each for each in repeats if type(each.body) is form.Chars):
        (start, end), atom = analysed.span(repeat), _atom(analysed, repeat)
        yield from (((start, start), f"(?<!{atom})"), ((end, end), f"(?!{atom})"))


def _atom(analysed: Analysed, repeat: Expr) -> str:
    node = analysed.sources.get(repeat)
    return analysed.text(analysed.span_of(node.atom)) if type(node) is tree.Quantified else ""


def _without_a_branch(
    analysed: Analysed, choice: form.Alt, are_suspect: list[bool]
) -> Iterator[Edit]:
    node = analysed.sources.get(choice)
    if type(node) is tree.Disjunction and len(node.alternatives) == len(choice.items):
        for index in reversed(range(len(choice.items))):
            start, end = analysed.span_of(node.alternatives[index])
            if are_suspect[index] and not choice.items[index].groups:
                yield (start - 1, end) if index else (start, end + 1), ""
