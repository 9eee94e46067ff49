"""`worst_case`."""

from __future__ import annotations

from dataclasses import dataclass, field
from math import inf
from typing import Literal

from ecmare.analysis.answers import PROOF
from ecmare.analysis.patterns import Analysed, Given, given_arguments, timeout_for
from ecmare.analysis.redos.attacks import pumped
from ecmare.analysis.redos.calls import Call
from ecmare.analysis.redos.diagnosis import Diagnosis
from ecmare.analysis.redos.remedies import Remedy
from ecmare.analysis.redos.wording import competing_spans, explanation
from ecmare.api.arguments import Arguments, SyntaxName
from ecmare.api.compiling import Flags
from ecmare.api.parsed import Parsed
from ecmare.support import limits
from ecmare.support.errors import Error, MatchTimeout
from ecmare.support.interface import ECMA, PYTHON, Span, public


@dataclass(frozen=True)
class WorstCase:
    """How the steps of one call grow with the text, in a plain backtracker.

    Equality is of the verdict alone, and not of its wording or advice.
    """

    __module__ = "ecmare"

    #: "linear", "polynomial", "exponential" or "unknown".
    growth: str
    #: For "polynomial" only.
    degree: int | None
    #: Whether no text grows faster.
    proved: bool
    #: The parts of the pattern that compete for the same characters.
    spans: tuple[Span, ...]
    sentence: str = field(compare=False)
    #: The fixed and the pumped parts of the text, in turn.
    _parts: tuple[str, ...] = ()
    #: About the least length of text that costs 10**8 steps, if one was found up to 1,000,000.
    hangs_at: int | None = field(default=None, compare=False)
    #: A pattern with lower growth that is proved to give the call the same result, groups and all.
    rewrite: str | None = field(default=None, compare=False)

    def text(self, n: int) -> str | None:
        """Return a text that shows the growth, with each pumped part repeated `n` times, if there is one."""
        if n < 0:
            raise Error(f"n must be at least 0, not {n}")
        return pumped(self._parts, n) if self._parts else None


@public
def worst_case(
    pattern: Given,
    flags: Flags = "",
    *,
    syntax: SyntaxName = "ecma",
    timeout: float | None = None,
    method: Literal["search", "match", "fullmatch", "finditer"] | str | None = None,
) -> WorstCase:
    """Say how one call grows in a plain backtracker, such as V8's or `re`'s.

    At the `timeout` it returns what it has found, and raises `MatchTimeout` only if that is nothing.
    """
    timeout = timeout_for(timeout, pattern)
    arguments = for_a_backtracker(given_arguments(pattern, flags, syntax, timeout))
    call = Call.of(arguments, method)
    with limits.Deadline(timeout):
        diagnosis = Diagnosis(Analysed(Parsed.read(arguments, quiet=True)), call)
        better = diagnosis.remedy()
    found = diagnosis.found
    if found.cut_short and found.attack is None and found.bound == inf:
        raise MatchTimeout
    return described(diagnosis, better)


def for_a_backtracker(arguments: Arguments) -> Arguments:
    """Give a pattern the semantics of the backtracker that it is meant for: `re`'s, or else V8's."""
    is_python = PYTHON in (arguments.semantics, arguments.dialect.native)
    return arguments._replace(semantics=PYTHON if is_python else ECMA)


def described(diagnosis: Diagnosis, better: Remedy | None) -> WorstCase:
    found, attack = diagnosis.found, diagnosis.found.attack
    if attack:
        growth = "exponential" if found.degree == inf else "polynomial"
    else:
        growth = "linear" if found.bound == 1 else "unknown"
    return WorstCase(
        growth,
        int(found.degree) if growth == "polynomial" else None,
        found.degree == found.bound,
        competing_spans(found.analysed, attack.overlaps) if attack else (),
        explanation(found, "call of " * (found.call.method != "search") + found.call.method),
        attack.parts if attack else (),
        diagnosis.hang and diagnosis.hang.length,
        better.pattern if better and better.groups == PROOF else None,
    )
