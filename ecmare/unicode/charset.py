"""Sets of code points as a Boolean algebra of intervals."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import reduce
from operator import or_

#: One past the last code point. A set may hold it, to stand for the edge of the text.
EDGE = 0x110000
_TOP = EDGE + 1

Bounds = tuple[int, ...]


class CharSet:
    """An immutable set. `bounds` ascends, and each pair in it is one half-open interval."""

    __slots__ = ("_hash", "bounds")

    def __init__(self, bounds: Bounds = ()) -> None:
        self.bounds = bounds
        self._hash = hash(bounds)

    @staticmethod
    def single(point: int) -> CharSet:
        return CharSet((point, point + 1))

    @staticmethod
    def between(first: int, last: int) -> CharSet:
        """Return the code points from `first` to `last`, both included."""
        return CharSet((first, last + 1))

    @staticmethod
    def of(characters: str) -> CharSet:
        return CharSet.of_points(map(ord, characters))

    @staticmethod
    def of_points(points: Iterable[int]) -> CharSet:
        return CharSet.of_intervals([(point, point + 1) for point in points])

    @staticmethod
    def of_intervals(intervals: Iterable[tuple[int, int]]) -> CharSet:
        """Return the union of half-open intervals, which may come in any order."""
        bounds: list[int] = []
        for low, high in sorted(intervals):
            if not bounds or low > bounds[-1]:
                bounds += (low, high)
            elif high > bounds[-1]:
                bounds[-1] = high
        return CharSet(tuple(bounds))

    @staticmethod
    def union(sets: Iterable[CharSet]) -> CharSet:
        distinct = set(sets)
        if 0 < len(distinct) <= 4:  # `|` copies the larger set in slices, and needs no sorting.
            return reduce(or_, distinct)
        return CharSet.of_intervals([pair for each in distinct for pair in each.intervals()])

    def intervals(self) -> Iterator[tuple[int, int]]:
        bounds = iter(self.bounds)
        return zip(bounds, bounds, strict=False)

    def isdisjoint(self, other: CharSet) -> bool:
        return not _intersect(self.bounds, other.bounds)

    def __contains__(self, point: int) -> bool:
        return bisect_right(self.bounds, point) & 1 == 1

    def __iter__(self) -> Iterator[int]:
        for low, high in self.intervals():
            yield from range(low, high)

    def __len__(self) -> int:
        return sum(self.bounds[1::2]) - sum(self.bounds[::2])

    def __bool__(self) -> bool:
        return bool(self.bounds)

    def __and__(self, other: CharSet) -> CharSet:
        return CharSet(_intersect(self.bounds, other.bounds))

    def __or__(self, other: CharSet) -> CharSet:
        few, many = (self, other) if len(self.bounds) < len(other.bounds) else (other, self)
        bounds = _unite(few.bounds, many.bounds)
        return many if bounds == many.bounds else CharSet(bounds)

    def __sub__(self, other: CharSet) -> CharSet:
        return CharSet(_intersect(self.bounds, _flip(other.bounds)))

    def __le__(self, other: CharSet) -> bool:
        return not _intersect(self.bounds, _flip(other.bounds))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CharSet) and self.bounds == other.bounds

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        return f"CharSet({self.bounds})"


def _flip(bounds: Bounds) -> Bounds:
    """Return the complement, among the code points and `EDGE`."""
    bounds = bounds[1:] if bounds[:1] == (0,) else (0, *bounds)
    return bounds[:-1] if bounds[-1:] == (_TOP,) else (*bounds, _TOP)


def _intersect(few: Bounds, many: Bounds) -> Bounds:
    """Cut each interval of the smaller set out of the larger: two searches and a slice apiece."""
    if len(few) > len(many):
        few, many = many, few
    result: list[int] = []
    for i in range(0, len(few), 2):
        low, high = few[i], few[i + 1]
        first, last = bisect_right(many, low), bisect_left(many, high)
        if first & 1:
            result.append(low)
        result += many[first:last]
        if last & 1:
            result.append(high)
    return tuple(result)


def _unite(few: Bounds, many: Bounds) -> Bounds:
    """Lay each interval of the smaller set over the larger, and copy what lies between them."""
    if not few:
        return many
    result: list[int] = []
    copied = 0
    for i in range(0, len(few), 2):
        low, high = few[i], few[i + 1]
        first, last = bisect_left(many, low), bisect_right(many, high)
        result += many[copied:first]
        if not first & 1:
            result.append(low)
        if not last & 1:
            result.append(high)
        copied = last
    result += many[copied:]
    return tuple(result)


NONE = CharSet()
CODE_UNITS = CharSet.between(0, 0xFFFF)
CODE_POINTS = CharSet.between(0, 0x10FFFF)
BYTES = CharSet.between(0, 0xFF)
ASCII = CharSet.between(0, 0x7F)
LEADS = CharSet.between(0xD800, 0xDBFF)
TRAILS = CharSet.between(0xDC00, 0xDFFF)
SURROGATES = LEADS | TRAILS
ASTRAL = CODE_POINTS - CODE_UNITS
DIGITS = CharSet.between(0x30, 0x39)
WORD = DIGITS | CharSet.between(0x41, 0x5A) | CharSet.between(0x61, 0x7A) | CharSet.of("_")
LINE_FEED = CharSet.of("\n")
LINE_TERMINATORS = CharSet.of("\n\r\u2028\u2029")
#: ECMAScript's WhiteSpace (the category Zs and four more) and its line terminators.
SPACES = (
    CharSet.of("\t\v\f \xa0\u1680\u202f\u205f\u3000\ufeff")
    | CharSet.between(0x2000, 0x200A)
    | LINE_TERMINATORS
)
