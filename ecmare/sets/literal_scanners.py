"""Finding many folded literals in one pass over a text: in the kernel, or else in Python."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, partial
from typing import Any, NamedTuple, Protocol

from ecmare.api.arguments import Arguments
from ecmare.kernel import HAS_KERNEL, USES_VECTORS
from ecmare.sets.required import folded
from ecmare.support import limits
from ecmare.unicode.case import folding

if HAS_KERNEL:
    from ecmare.compiler.assembler import CharMap, case_shifts
    from ecmare.kernel import native

_PIECE = 4096


class Needs(NamedTuple):
    """The literals that a set's members require, by number. shortlist.py defines the terms."""

    #: For each literal, the members that it triggers. One more list has the members with no trigger.
    triggered: Sequence[Sequence[int]]
    #: For each member, its clauses other than its trigger.
    others: Sequence[Sequence[int]]
    #: For each clause, its literals.
    clauses: Sequence[Sequence[int]]


class LiteralScanner(Protocol):
    """Finds a set's literals, which are numbered, distinct and not empty."""

    def candidates(self, text: Any, seconds: float | None, /) -> dict[int, int]:
        """Return the members whose trigger and other clauses all occur in `text`, in order.

        Each maps to the index at which its trigger first occurs.
        """

    def places(
        self, text: Any, start: int, stop: int, seconds: float | None, /
    ) -> list[tuple[int, int]]:
        """Return (index, literal) for each literal that starts in `range(start, stop)`, in order."""


@cache
def _shifts() -> CharMap:
    return case_shifts(folding(True))


def scanner_for(
    literals: Sequence[bytes], needs: Needs, is_bytes: bool, is_wide: bool
) -> LiteralScanner:
    if not HAS_KERNEL:
        return PythonScanner(literals, needs, is_bytes, is_wide)
    shifts = _shifts() if is_wide else None
    return native.Literals(tuple(literals), needs, is_bytes, True, shifts, USES_VECTORS)


class PythonScanner:
    def __init__(
        self, literals: Sequence[bytes], needs: Needs, is_bytes: bool, is_wide: bool
    ) -> None:
        self._characters = partial(Arguments("", is_bytes=is_bytes).characters_of, "the text")
        self._numbers = {literal: number for number, literal in enumerate(literals)}
        self._needs, self._is_wide = needs, is_wide
        self._shortest = min(map(len, literals), default=0)
        self._longest = max(map(len, literals), default=0)
        #: For each prefix as long as the shortest literal, the lengths of the literals that have it.
        self._lengths: dict[bytes, dict[int, None]] = {}
        for literal in sorted(literals, key=len):
            self._lengths.setdefault(literal[: self._shortest], {})[len(literal)] = None

    def candidates(self, text: Any, seconds: float | None, /) -> dict[int, int]:
        first: dict[int, int] = {}
        with limits.Deadline(seconds):
            for start in range(0, len(self._characters(text)), _PIECE):
                hits = self.places(text, start, start + _PIECE, limits.seconds_left())
                for index, number in hits:
                    first.setdefault(number, index)
        triggered, others, clauses = self._needs
        found: dict[int, int] = {}
        for number, index in [(-1, 0), *first.items()]:
            for member in triggered[number]:
                if not any(first.keys().isdisjoint(clauses[each]) for each in others[member]):
                    found.setdefault(member, index)
        return dict(sorted(found.items()))

    def places(
        self, text: Any, start: int, stop: int, seconds: float | None, /
    ) -> list[tuple[int, int]]:
        piece = folded(self._characters(text)[start : stop + self._longest], self._is_wide)
        with limits.Deadline(seconds):
            return [
                (start + i, self._numbers[literal])
                for i in limits.timed(range(min(stop - start, len(piece))))
                for length in self._lengths.get(piece[i : i + self._shortest], ())
                if len(literal := piece[i : i + length]) == length and literal in self._numbers
            ]
