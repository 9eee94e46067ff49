"""Case mappings, and the notions of "the same letter" that the `i` flag builds on them."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache

from ecmare.support.caching import cached_property
from ecmare.support.limits import timed
from ecmare.unicode import tables
from ecmare.unicode.charset import ASCII, CharSet


@cache
def simple_case_folding() -> dict[int, int]:
    """Return the common and simple mappings of CaseFolding.txt."""
    return _by_simple_folding()


@cache
def uppercase() -> dict[int, tuple[int, ...]]:
    """Return the full, unconditional uppercase mappings."""
    return {row[0]: row[1:] for row in tables.read_sequences("Case", "Uppercase")}


class _Table:
    """Pairs of characters, sorted by the first, as two strings."""

    def __init__(self, keys: Iterable[int], values: Iterable[int]) -> None:
        self.keys, self.values = "".join(map(chr, keys)), "".join(map(chr, values))

    def image(self, characters: CharSet) -> CharSet:
        """Return the values of some keys. It may leave out a value that is itself among them."""
        found: list[int] = []
        for low, high in timed(list(characters.intervals())):
            first, stop = (bisect_left(self.keys, bound, key=ord) for bound in (low, high))
            found += [c for c in map(ord, self.values[first:stop]) if not low <= c < high]
        return CharSet.of_points(found)


class Folding:
    """Which characters the flag `i` treats as equal: those that `canonical` maps to the same one.

    Reading the tables costs more than compiling most patterns, so `load` is called only if a set
    needs it. `beyond_ascii` gives the characters that are equal to each small letter of ASCII, but
    are not in it.
    """

    def __init__(self, load: Callable[[], dict[int, int]], **beyond_ascii: str) -> None:
        self._load, self._beyond_ascii = load, beyond_ascii
        self.closure = lru_cache(maxsize=256)(self._closure)

    @cached_property
    def canonical(self) -> dict[int, int]:
        return self._load()

    @cached_property
    def _tables(self) -> tuple[_Table, _Table]:
        """`canonical` and its inverse, in a tenth of the room."""
        forms = self._load()
        form_of = forms.__getitem__
        sources, by_form = sorted(forms), sorted(forms, key=form_of)
        return _Table(sources, map(form_of, sources)), _Table(map(form_of, by_form), by_form)

    def pairs(self) -> Iterator[tuple[int, int]]:
        """Yield the items of `canonical`, without making it."""
        table = self._tables[0]
        return zip(map(ord, table.keys), map(ord, table.values), strict=True)

    def _closure_in_ascii(self, characters: CharSet) -> CharSet:
        intervals = list(characters.intervals())
        for low, high in characters.intervals():
            for first, shift in (ord("A"), 32), (ord("a"), -32):
                if low < first + 26 and high > first:
                    intervals.append((max(low, first) + shift, min(high, first + 26) + shift))
        for letter, others in self._beyond_ascii.items():
            if ord(letter) in characters or ord(letter) - 32 in characters:
                intervals += [(ord(other), ord(other) + 1) for other in others]
        return CharSet.of_intervals(intervals)

    def _closure(self, characters: CharSet) -> CharSet:
        """Add each character equal to a member."""
        if characters.bounds[-1:] <= ASCII.bounds[-1:]:
            return self._closure_in_ascii(characters)
        to_form, to_sources = self._tables
        with_forms = characters | to_form.image(characters)
        return with_forms | to_sources.image(with_forms)


def _by_simple_folding() -> dict[int, int]:
    return tables.read_pairs("Case", "Simple_Case_Folding")


def _by_upper_case() -> dict[int, int]:
    pairs = tables.read_pairs("Case", "Uppercase").items()
    return {low: up for low, up in pairs if up <= 0xFFFF and (low < 128 or up >= 128)}


@cache
def folding(unicode: bool) -> Folding:
    """Return JavaScript's, which depends on whether `u` or `v` is set too."""
    return Folding(_by_simple_folding, k="\u212a", s="ſ") if unicode else Folding(_by_upper_case)
