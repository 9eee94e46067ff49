"""Why two patterns find different matches: each part in which they differ, tried on its own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import islice
from typing import NamedTuple

from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.deciding.outlines import outline
from ecmare.analysis.deciding.rivals import Rivals
from ecmare.analysis.explaining.causes import Cause, Finding, every_cause
from ecmare.analysis.explaining.rules import rule_at_fault
from ecmare.analysis.explaining.wording import Part, describe, meaning
from ecmare.analysis.patterns import Analysed
from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.support.interface import ECMA, POSIX, PYTHON, TITLES
from ecmare.support.walks import leaves

_MOST_CONTRASTS = 24


class _Contrast(NamedTuple):
    """Some parts of a list in one pattern, and what the other has in their place."""

    parent: Expr
    start: int
    end: int
    theirs: Sequence[Expr]

    @property
    def ours(self) -> Sequence[Expr]:
        return self.parent.parts[self.start : self.end]


def findings(rivals: Rivals, names: Sequence[str], witness: str, effort: Effort) -> list[Finding]:
    """Return every cause that is found of a difference, beginning with those that `witness` shows."""
    if not rivals.have_automata:
        return []
    kinds = [_of_halves, _of_parts, *[_of_pythons_rules, _of_semantics] * (not rivals.by_test)]
    found = [finding for kind in kinds for finding in kind(rivals, names, witness, effort)]
    distinct: dict[object, Finding] = {}
    for finding in sorted(found, key=lambda each: each.witness != witness):
        span, sentence = finding.cause.span, finding.cause.sentence
        if all(sentence != other.cause.sentence for other in distinct.values()):
            distinct.setdefault(span if any(span) else sentence, finding)
    return list(distinct.values())


def _shown(variant: Rivals, rivals: Rivals, witness: str, effort: Effort) -> str | None:
    """Return a text on which both `variant` and `rivals` differ, preferring `witness`."""
    if variant.differ_on(witness):
        return witness
    text = variant.answer(effort).witness
    return text if text is not None and rivals.differ_on(text) else None


def _of_halves(
    rivals: Rivals, names: Sequence[str], witness: str, effort: Effort
) -> Iterator[Finding]:
    sides = rivals.a, rivals.b
    for ours, theirs in ((0, 1), (1, 0)):
        units = sides[ours]
        if sides[theirs].lowered.unicode and not units.lowered.unicode:
            text = _shown(rivals.like(units, units.by_code_point()), rivals, witness, effort)
            sentence = (
                f"Without the flag u, {names[ours]} can match half of a character, and "
                f"{names[theirs]} cannot. The flag u removes this difference."
            )
            if text is not None:
                yield Finding(Cause("half-character", (0, 0), sentence), text)


def _of_semantics(
    rivals: Rivals, names: Sequence[str], witness: str, effort: Effort
) -> Iterator[Finding]:
    if (rivals.a.semantics is POSIX) == (rivals.b.semantics is POSIX):
        return
    is_b = rivals.a.semantics is POSIX
    analysed = rivals.b if is_b else rivals.a
    text = _shown(Rivals.of_semantics(analysed, rivals.groups), rivals, witness, effort)
    is_named = analysed.parsed.arguments.dialect.title in names
    first = names[is_b] if is_named else TITLES[analysed.semantics]
    for cause, shown in (
        () if text is None else every_cause(analysed, rivals.groups, text, effort, first)
    ):
        if rivals.differ_on(shown):
            yield Finding(_placed(cause, analysed, rivals), shown)


def _of_pythons_rules(
    rivals: Rivals, names: Sequence[str], witness: str, effort: Effort
) -> Iterator[Finding]:
    for ours, theirs, other in ((rivals.a, rivals.b, names[1]), (rivals.b, rivals.a, names[0])):
        if ours.semantics is PYTHON and theirs.semantics is not PYTHON and not rivals.unmodelled:
            text = _shown(Rivals(ours, ours.under(ECMA), rivals.groups), rivals, witness, effort)
            if text is not None and (cause := rule_at_fault(ours, text, other)):
                departure = Cause("re-departure", cause.span, cause.sentence)
                yield Finding(_placed(departure, ours, rivals), text)


def _placed(cause: Cause, analysed: Analysed, rivals: Rivals) -> Cause:
    """A cause's span is in the first pattern, so one that was found in another has none."""
    is_in_a = analysed.parsed.arguments.pattern == rivals.a.parsed.arguments.pattern
    return cause if is_in_a else Cause(cause.kind, (0, 0), cause.sentence)


def _of_parts(
    rivals: Rivals, names: Sequence[str], witness: str, effort: Effort
) -> Iterator[Finding]:
    def prepared(side: Analysed) -> Analysed:
        if rivals.a.lowered.unicode != rivals.b.lowered.unicode:
            side = side.by_code_point()
        if not rivals.groups:
            side = side.rewritten(lambda e: e.body if type(e) is form.Capture else e)
        return side.with_root(form.Seq([side.root]))

    a, b = prepared(rivals.a), prepared(rivals.b)
    contrasts = list(islice(_contrasts(a, b), _MOST_CONTRASTS))
    shown: list[tuple[_Contrast, str | None]] = []
    for contrast in contrasts:
        parent, start, end, theirs = contrast
        if any(part.groups for part in (*contrast.ours, *theirs)):
            shown.append((contrast, witness))  # Groups cannot be swapped: their numbers differ.
        else:
            swapped = parent.with_parts([*parent.parts[:start], *theirs, *parent.parts[end:]])
            hybrid = rivals.like(a, a.replacing(parent, swapped))
            shown.append((contrast, _shown(hybrid, rivals, witness, effort)))
    same_semantics = rivals.like(a, b.under(a.semantics))
    if all(text != witness for _, text in shown) and same_semantics.differ_on(witness):
        # No one contrast explains the witness, so all are blamed together.
        shown = [(contrast, witness) for contrast in contrasts]
    for contrast, text in shown:
        if text is not None:
            parts = Part(a, contrast.ours, names[0]), Part(b, contrast.theirs, names[1])
            yield Finding(describe(*parts, text), text)


def _contrasts(a: Analysed, b: Analysed) -> Iterator[_Contrast]:
    def within(ours: Expr, theirs: Expr) -> list[_Contrast]:
        first = [outline(part, a.groups) for part in ours.parts]
        second = [outline(part, b.groups) for part in theirs.parts]
        differing = [
            i for i, pair in enumerate(zip(first, second, strict=False)) if pair[0] != pair[1]
        ]
        is_choice = type(ours) is form.Alt
        is_reordered = is_choice and any(first[i] in second for i in differing)
        if len(first) == len(second) and not is_reordered:
            edits = [(i, i + 1, i, i + 1) for i in differing]
        elif is_choice:
            edits = [(0, len(first), 0, len(second))]
        else:
            opcodes = SequenceMatcher(None, first, second, autojunk=False).get_opcodes()
            edits = [(i, j, k, m) for kind, i, j, k, m in opcodes if kind != "equal"]
        return [_Contrast(ours, i, j, theirs.parts[k:m]) for i, j, k, m in edits]

    def finer(contrast: _Contrast) -> list[_Contrast] | None:
        match contrast.ours, contrast.theirs:
            case [ours], [theirs] if _are_alike_outside(ours, theirs):
                return within(ours, theirs)
        return None

    return (each for whole in within(a.root, b.root) for each in leaves(whole, finer))


def _are_alike_outside(a: Expr, b: Expr) -> bool:
    if type(a) is not type(b) or not (a.parts and b.parts) or meaning(a) or meaning(b):
        return False
    fields = "min", "max", "greedy", "ahead", "negated"
    return all(getattr(a, name, None) == getattr(b, name, None) for name in fields)
