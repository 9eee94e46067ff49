"""`worst_case`, and the words for what it finds."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import chain
from math import inf

from ecmare.analysis.patterns import Analysed, Given, given_arguments
from ecmare.analysis.redos.assessment import Assessment
from ecmare.analysis.redos.attacks import Overlap, pumped
from ecmare.api.arguments import SyntaxName
from ecmare.api.compiling import Flags
from ecmare.api.parsed import Parsed
from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.support import limits
from ecmare.support.display import quoted, shortened
from ecmare.support.errors import Error
from ecmare.support.interface import ECMA, PYTHON, Semantics, Span, public
from ecmare.syntax.dialect import Dialect


@dataclass(frozen=True)
class WorstCase:
    """How the steps of one search grow with the text, in a plain backtracker."""

    __module__ = "ecmare"

    #: "linear", "polynomial", "exponential" or "unknown".
    growth: str
    #: For "polynomial" only.
    degree: int | None
    #: Whether no text grows faster.
    proved: bool
    #: The parts of the pattern that compete for the same characters.
    spans: tuple[Span, ...]
    sentence: str
    #: The fixed and the pumped parts of the text, in turn.
    _parts: tuple[str, ...] = ()

    def text(self, n: int) -> str | None:
        """Return a text that shows the growth, with each pumped part repeated `n` times, if there is one."""
        if n < 0:
            raise Error(f"n must be at least 0, not {n}")
        return pumped(self._parts, n) if self._parts else None


@public
def worst_case(
    pattern: Given, flags: Flags = "", *, syntax: SyntaxName = "ecma", timeout: float | None = None
) -> WorstCase:
    """Say how one search grows in a plain backtracker, such as V8's or `re`'s."""
    arguments = given_arguments(pattern, flags, syntax, timeout)
    if arguments.semantics is not PYTHON:
        arguments = arguments._replace(semantics=backtracking_semantics(arguments.dialect))
    with limits.Deadline(timeout):
        return described(Assessment(Analysed(Parsed.read(arguments, quiet=True))))


def backtracking_semantics(dialect: Dialect) -> Semantics:
    """Return the semantics of the backtracker that a dialect is written for: `re`, or else V8."""
    return PYTHON if dialect.native is PYTHON else ECMA


def described(found: Assessment) -> WorstCase:
    analysed, attack = found.analysed, found.attack
    if found.bound == 1:
        sentence = "No text makes a search take more than linear time."
        return WorstCase("linear", None, True, (), sentence)
    if attack is None:
        sentence = f"No slow text was found, but {_obstacle(analysed)} leaves that unproved."
        return WorstCase("unknown", None, False, (), sentence)
    behind = {each.first for each in attack.overlaps if each.second is None}
    told = (each for each in attack.overlaps if each.first or each.second not in behind)
    sentences = dict.fromkeys(_sentence(analysed, overlap) for overlap in told)
    is_exponential = found.degree == inf
    return WorstCase(
        "exponential" if is_exponential else "polynomial",
        None if is_exponential else int(found.degree),
        found.degree == found.bound,
        competing_spans(analysed, attack.overlaps),
        " ".join(sentences),
        attack.parts,
    )


def competing_spans(analysed: Analysed, overlaps: tuple[Overlap, ...]) -> tuple[Span, ...]:
    def spans(*parts: Expr | None) -> list[Span]:
        return [span for part in parts if part and any(span := analysed.span(part))]

    every = (spans(each.first, each.second) or spans(each.within) for each in overlaps)
    return tuple(sorted(set(chain.from_iterable(every))))


def _obstacle(analysed: Analysed) -> str:
    if analysed.root.features & form.NEEDS_BACKTRACKING:
        return analysed.lowered.obstacle
    has_lookbehind = analysed.root.features & form.LOOKBEHIND
    return "a lookbehind" if has_lookbehind else "the size of its automaton"


def _sentence(analysed: Analysed, overlap: Overlap) -> str:
    def named(part: Expr | None) -> str:
        """Quote a part, with its index if the same text occurs elsewhere in the pattern."""
        span = analysed.span(part) if part else (0, 0)
        is_repeated = part and analysed.parsed.arguments.pattern.count(analysed.text(span)) > 1
        return analysed.excerpt(span) + f" at {span[0]}" * bool(is_repeated)

    first, second, within = map(named, (overlap.first, overlap.second, overlap.within))
    word = quoted(shortened(overlap.word, 30))
    if within:
        how = f", by {first} or by {second}" * (len({first, second, within}) == 3)
        return f"{within} can match {word} in more than one way{how}, and a failure tries every combination."
    if first and not second:
        return f"At each {word}, {first} reads back over the whole run."
    if first and first == second:
        return f"Each {first} and the next can both take {word}, so each way of sharing a run is tried."
    if first:
        return f"{first} and {second} can both take {word}, so each way of sharing a run is tried."
    return f"The search starts again at each {word}, and each time {second} reads on in vain."
