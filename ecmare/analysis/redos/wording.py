"""The words for what an assessment has found."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from math import inf

from ecmare.analysis.patterns import Analysed
from ecmare.analysis.redos import variants
from ecmare.analysis.redos.assessment import Assessment
from ecmare.analysis.redos.attacks import Overlap
from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.support.display import quoted, shortened
from ecmare.support.interface import Span

#: The values of `--allow`, with the degree of each.
ALLOWED = {"linear": 1, "quadratic": 2}
_DEGREES = {1: "linear", 2: "quadratic", 3: "cubic", inf: "exponential"}


def growth_in_words(degree: float) -> str:
    return _DEGREES.get(degree) or f"polynomial, of degree {int(degree)}"


def short_form(parts: Sequence[str]) -> str:
    """Write an attack as `"x" + "a" × n + "!"`. The parts at odd indexes are the repeated ones."""
    shown = [quoted(shortened(part)) + " × n" * (i % 2) for i, part in enumerate(parts) if part]
    return " + ".join(shown)


def competing_spans(analysed: Analysed, overlaps: tuple[Overlap, ...]) -> tuple[Span, ...]:
    def spans(*parts: Expr | None) -> list[Span]:
        return [span for part in parts if part and any(span := analysed.span(part))]

    every = (spans(each.first, each.second) or spans(each.within) for each in overlaps)
    return tuple(sorted(set(chain.from_iterable(every))))


def explanation(found: Assessment, call: str) -> str:
    """Say why a pattern grows as it does. `call` is the name to use, such as "search" or "replace"."""
    if found.bound == 1:
        return f"No text makes a {call} take more than linear time."
    if found.attack is None:
        limit = f" It is at most {growth_in_words(found.bound)}." if found.bound < inf else ""
        if found.cut_short:
            return f"The time ran out before a slow text for a {call} was found.{limit}"
        return f"No slow text for a {call} was found, but {_obstacle(found)} leaves that unproved.{limit}"
    overlaps = found.attack.overlaps
    behind = {each.first for each in overlaps if each.second is None}
    told = (each for each in overlaps if each.first or each.second not in behind)
    return " ".join(dict.fromkeys(_sentence(found.analysed, each, call) for each in told))


def _obstacle(found: Assessment) -> str:
    features = found.analysed.root.features
    decided = variants.loosened(found.analysed).root.features
    if features & ~decided & form.NEEDS_BACKTRACKING or features & form.BACKREFERENCE:
        return (
            "a backreference" if features & form.BACKREFERENCE else found.analysed.lowered.obstacle
        )
    return "a lookbehind" if features & form.LOOKBEHIND else "the size of its automaton"


def _sentence(analysed: Analysed, overlap: Overlap, call: str) -> str:
    def named(part: Expr | None) -> str:
        """Quote a part, with its index if the same text occurs elsewhere in the pattern."""
        span = analysed.span(part) if part else (0, 0)
        text = analysed.text(span)
        is_repeated = text and analysed.parsed.arguments.pattern.count(text) > 1
        return analysed.excerpt(span) + f" at {span[0]}" * bool(is_repeated)

    first, second, within = map(named, (overlap.first, overlap.second, overlap.within))
    word, sharing = (
        quoted(shortened(overlap.word, 30)),
        f"so a {call} tries each way of sharing a run",
    )
    if within:
        how = f", by {first} or by {second}" * (len({first, second, within} - {""}) == 3)
        return f"{within} can match {word} in more than one way{how}, and a {call} tries every combination."
    if first and not second:
        return f"At each {word} of a {call}, {first} reads back over the whole run."
    if first and first == second:
        return f"Each {first} and the next can both take {word}, {sharing}."
    if first:
        return f"{first} and {second} can both take {word}, {sharing}."
    return f"The {call} starts again at each {word}, and each time {second} reads on in vain."
