"""Case mappings, and the notions of "the same letter" that the `i` flag builds on them."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, lru_cache

from ecmare.support.caching import cached_property
from ecmare.unicode import tables
from ecmare.unicode.charset import ASCII, CharSet

#: A set with more characters than this is first cut down to those that have case.
_SMALL = 256


@cache
def simple_case_folding() -> dict[int, int]:
    """Return the common and simple mappings of CaseFolding.txt."""
    return tables.read_pairs("Case", "Simple_Case_Folding")


@cache
def uppercase() -> dict[int, tuple[int, ...]]:
    """Return the full, unconditional uppercase mappings."""
    return {row[0]: row[1:] for row in tables.read_sequences("Case", "Uppercase")}


class Folding:
    """Which characters the flag `i` treats as equal: those that `canonical` maps to the same one.

    Reading the tables costs more than compiling most patterns, so `load` is called only if a set
    needs it. `beyond_ascii` gives the characters that are equal to each small letter of ASCII, but
    are not in it.
    """

    def __init__(self, load: Callable[[], dict[int, int]], **beyond_ascii: str) -> None:
        self._load, self._beyond_ascii = load, beyond_ascii
        self.closure = lru_cache(maxsize=1024)(self._closure)

    @cached_property
    def canonical(self) -> dict[int, int]:
        return self._load()

    @cached_property
    def _sources(self) -> tuple[dict[int, int], dict[int, list[int]]]:
        """The inverse of `canonical`: one source for each form, and the further sources of a few."""
        one = dict(zip(self.canonical.values(), self.canonical, strict=True))
        others: dict[int, list[int]] = {}
        for source in self.canonical.keys() - one.values():
            others.setdefault(self.canonical[source], []).append(source)
        return one, others

    @cached_property
    def _cased(self) -> CharSet:
        return CharSet.of_points({*self.canonical, *self.canonical.values()})

    def _variants(self, point: int) -> tuple[int, ...]:
        form, (one, others) = self.canonical.get(point, point), self._sources
        return form, one.get(form, form), *others.get(form, ())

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
        """Add each character equal to a member. For a large set, test the non-members instead."""
        if characters.bounds[-1:] <= ASCII.bounds[-1:]:
            return self._closure_in_ascii(characters)
        inside = characters if len(characters) <= _SMALL else self._cased & characters
        if len(inside) < len(self.canonical):
            added = {variant for point in inside for variant in self._variants(point)}
        else:
            outside = self._cased - characters
            added = {p for p in outside if any(v in characters for v in self._variants(p))}
        return characters | CharSet.of_points(added)


def _by_upper_case() -> dict[int, int]:
    pairs = tables.read_pairs("Case", "Uppercase").items()
    return {low: up for low, up in pairs if up <= 0xFFFF and (low < 128 or up >= 128)}


@cache
def folding(unicode: bool) -> Folding:
    """Return JavaScript's, which depends on whether `u` or `v` is set too."""
    return Folding(simple_case_folding, k="\u212a", s="ſ") if unicode else Folding(_by_upper_case)
