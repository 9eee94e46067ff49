"""Collecting instructions and their tables. ecmare/kernel/program/opcodes.h defines the instructions."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable
from functools import cache
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from ecmare.core.form import Chars
from ecmare.kernel import native
from ecmare.unicode.charset import CharSet

if TYPE_CHECKING:
    from ecmare.unicode.case import Folding

Op = SimpleNamespace(**native.OPCODES)
#: An operand that is absent.
ABSENT = -1

#: The start of each interval of characters, and its value.
CharMap = tuple[list[int], list[int]]


class _Consumers(dict[Any, tuple[int, int]]):
    """For each `Chars`, the instruction that consumes it going forwards."""

    def __init__(self, sets: dict[CharSet, int]) -> None:
        self._sets = sets

    def __missing__(self, expr: Chars) -> tuple[int, int]:
        bounds = expr.set.bounds
        if len(bounds) == 2 and bounds[0] + 1 == bounds[1]:
            made = self[expr] = Op.CHAR, bounds[0]
        else:
            made = self[expr] = Op.SET, self._sets.setdefault(expr.set, len(self._sets))
        return made


class Assembler:
    def __init__(self, slot_count: int) -> None:
        self.code: list[tuple[int, ...]] = []
        self.sets: dict[CharSet, int] = {}
        self.consumers = _Consumers(self.sets)
        self.maps: list[CharMap] = []
        self.register_count = slot_count
        self._case_maps: dict[Folding, int] = {}
        #: The last instruction that reads each set of groups, by whether it reads their spans.
        self._last_reads: dict[tuple[CharSet, bool], int] = {}
        #: The first and last instructions of each loop that is in no other.
        self._outer_loops: list[tuple[int, int]] = []

    def here(self) -> int:
        return len(self.code)

    def reserve(self) -> int:
        """Leave room for an instruction whose target is not yet known."""
        self.code.append(())
        return len(self.code) - 1

    def jump_here_from(self, sources: Iterable[int]) -> None:
        jump = (Op.JUMP, len(self.code))
        for source in sources:
            self.code[source] = jump

    def set(self, characters: CharSet) -> int:
        return self.sets.setdefault(characters, len(self.sets))

    def register_pair(self) -> int:
        self.register_count += 2
        return self.register_count - 2

    def depend_on(self, groups: CharSet, by_span: bool) -> None:
        """Note that the next instruction reads some groups."""
        self._last_reads[groups, by_span] = self.here()

    def loop_back_to(self, top: int) -> None:
        """Note that the last instruction can jump back, and so lead to any read since `top`."""
        loops = self._outer_loops
        while loops and loops[-1][0] >= top:
            loops.pop()
        loops.append((top, self.here() - 1))

    def dependencies(self) -> list[tuple[int, int, bool]]:
        """List each group that is read: its slot, the last instruction that may lead to that, and
        whether its span is read. The memo tells states apart by a group only that far."""
        found, loops = [], self._outer_loops
        for (groups, by_span), read in self._last_reads.items():
            before = bisect_left(loops, (read + 1,))
            last = max(read, loops[before - 1][1]) if before else read
            found += [(2 * group, last, by_span) for group in groups]
        return found

    def jump_table(self, targets: Iterable[tuple[CharSet, int]]) -> int:
        """Add a map that takes the members of each of some disjoint sets to its target."""
        intervals = [(low, high, pc) for each, pc in targets for low, high in each.intervals()]
        self.maps.append(_char_map(intervals, ABSENT))
        return len(self.maps) - 1

    def case_map(self, folding: Folding | None) -> int:
        if folding is None:
            return ABSENT
        if folding not in self._case_maps:
            self._case_maps[folding] = len(self.maps)
            self.maps.append(case_shifts(folding))
        return self._case_maps[folding]


@cache
def case_shifts(folding: Folding) -> CharMap:
    """Map each character to its distance from its canonical form."""
    return _char_map([(c, c + 1, canonical - c) for c, canonical in folding.canonical.items()], 0)


def _char_map(intervals: list[tuple[int, int, int]], default: int) -> CharMap:
    values = {0: default}
    for low, high, value in sorted(intervals):
        values[low], values[high] = value, default
    return list(values), list(values.values())
