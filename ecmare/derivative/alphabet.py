"""Minterms: the classes of characters that a pattern cannot tell apart."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from itertools import pairwise

from ecmare.derivative.regexes import Chars, Look, Regex, subregexes
from ecmare.support import limits
from ecmare.unicode.charset import EDGE, CharSet


class Alphabet(dict[str, int]):
    """Maps a character to the number of its class. The edge of the text is the last class."""

    def __init__(self, sets: Iterable[CharSet]) -> None:
        super().__init__()
        toggles = {0: 0, EDGE: 0}
        singles, bit = set[int](), 1
        for characters in limits.timed(set(sets)):
            # A lone character is a class by itself, and needs no bit to say so.
            single = len(characters) == 1
            singles.update(characters if single else ())
            for bound in characters.bounds:
                toggles[bound] = toggles.get(bound, 0) ^ (0 if single else bit)
            bit <<= not single
        #: Interval `i` begins at `starts[i]` and lies in class `classes[i]`.
        self.starts = sorted(toggles)
        self.classes: list[int] = []
        #: One member of each class.
        self.samples: list[int] = []
        numbers: dict[int, int] = {}
        membership = 0
        for start in limits.timed(self.starts):
            membership ^= toggles[start]
            signature = ~start if start in singles or start == EDGE else membership
            if signature not in numbers:
                numbers[signature] = len(self.samples)
                self.samples.append(start)
            self.classes.append(numbers[signature])
        self.edge = self.classes[-1]

    @staticmethod
    def of(*roots: Regex) -> Alphabet:
        return Alphabet(t.set for t in subregexes(*roots) if isinstance(t, Chars))

    def class_of(self, point: int) -> int:
        return self.classes[bisect_right(self.starts, point) - 1]

    def __missing__(self, character: str) -> int:
        if len(self) >= 1 << 14:
            self.clear()
        number = self[character] = self.class_of(ord(character))
        return number

    def minterms(self) -> list[CharSet]:
        """Return the members of each class but the edge."""
        intervals: list[list[tuple[int, int]]] = [[] for _ in range(self.edge)]
        for number, interval in zip(self.classes, pairwise(self.starts), strict=False):
            intervals[number].append(interval)
        return [CharSet.of_intervals(each) for each in limits.timed(intervals)]


def sets_behind(*roots: Regex) -> list[CharSet]:
    """Return the sets that the character before a location is ever tested against."""
    looks = (t for t in subregexes(*roots) if isinstance(t, Look) and not t.ahead)
    return [look.body.set for look in looks if isinstance(look.body, Chars)]


def contexts(alphabet: Alphabet, behind: Iterable[CharSet]) -> list[int]:
    """For each class, return a character that looks the same from the location just after it."""
    sets = list(set(behind))
    first: dict[tuple[bool, ...], int] = {}
    return [
        first.setdefault(tuple([sample in each for each in sets]), sample)
        for sample in limits.timed(alphabet.samples)
    ]
