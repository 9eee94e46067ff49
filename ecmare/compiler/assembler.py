"""Collecting instructions and their tables. ecmare/kernel/program/opcodes.h defines the instructions."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable
from functools import cache
from types import SimpleNamespace

from ecmare.core.form import Chars
from ecmare.kernel import USES_VECTORS, native
from ecmare.support.typing import TYPE_CHECKING, Any
from ecmare.unicode.charset import CharSet

if TYPE_CHECKING:
    from ecmare.unicode.case import Folding

Op = SimpleNamespace(**native.OPCODES)
#: A number that is absent. An absent set is None.
ABSENT = -1

Instruction = tuple[int | native.CharSet | native.Cases | None, ...]
#: The start of each interval of characters, and its value.
CharMap = tuple[list[int], list[int]]


class _KernelSets(dict[CharSet, native.CharSet]):
    def __init__(self, vectors: bool) -> None:
        self.vectors = vectors
        #: About how many bounds would take as much memory as these sets do.
        self.weight = 0

    def __missing__(self, characters: CharSet) -> native.CharSet:
        self.weight += 64 + len(characters.bounds)
        made = self[characters] = native.CharSet(characters.bounds, self.vectors)
        return made


class Shared(dict[Any, Instruction]):
    """What all programs share: the kernel's sets, and as a dict, the instruction for each `Chars`."""

    _MOST_WEIGHT, _MOST_LEAVES = 30_000, 384

    def __init__(self, vectors: bool) -> None:
        self.sets = _KernelSets(vectors)

    def __missing__(self, expr: Chars) -> Instruction:
        bounds = expr.set.bounds
        is_single = len(bounds) == 2 and bounds[0] + 1 == bounds[1]
        made = self[expr] = (Op.CHAR, bounds[0]) if is_single else (Op.SET, self.sets[expr.set])
        return made

    def trim(self) -> None:
        """This waits for the end of a program, which could otherwise hold many copies of a set."""
        if len(self) > self._MOST_LEAVES:
            self.clear()
        if self.sets.weight > self._MOST_WEIGHT:
            self.clear()
            self.sets.clear()
            self.sets.weight = 0


SHARED = Shared(USES_VECTORS)


class Assembler:
    def __init__(self, slot_count: int) -> None:
        self.code: list[Instruction] = []
        self.consumers, self.sets = SHARED, SHARED.sets
        self.maps: list[CharMap] = []
        self.register_count = slot_count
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
        self.maps.append(_char_map(sorted(intervals), ABSENT))
        return len(self.maps) - 1


@cache
def kernel_cases(folding: Folding) -> native.Cases:
    return native.Cases(*case_shifts(folding))


def case_shifts(folding: Folding) -> CharMap:
    """Map each character to its distance from its canonical form."""
    return _char_map(((c, c + 1, canonical - c) for c, canonical in folding.pairs()), 0)


def _char_map(ascending: Iterable[tuple[int, int, int]], default: int) -> CharMap:
    starts, values = [0], [default]
    for low, high, value in ascending:
        if starts[-1] == low:
            del starts[-1], values[-1]
        starts += low, high
        values += value, default
    return starts, values
