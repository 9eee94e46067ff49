"""One readable character for each class that some patterns tell apart."""

from __future__ import annotations

import string
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice

from ecmare.derivative.alphabet import Alphabet, contexts, sets_behind
from ecmare.derivative.regexes import Chars, Concat, Look, Regex
from ecmare.support.limits import timed
from ecmare.support.trampoline import Task, each, run
from ecmare.unicode.charset import CODE_POINTS, CODE_UNITS, EDGE, LEADS, TRAILS, CharSet

_FAVOURITES = (
    string.ascii_lowercase
    + string.digits
    + string.ascii_uppercase
    + "-_. "
    + string.punctuation
    + "\n\té😀\ud83d\ude00"
)
_RANKS = {ord(character): rank for rank, character in reversed(list(enumerate(_FAVOURITES)))}


def _classes(alphabet: Alphabet, unicode: bool) -> dict[int, CharSet]:
    """Return enough characters to stand for any text, the most readable first, with their classes."""
    chosen: dict[int, CharSet] = {}
    for minterm in timed(alphabet.minterms()):
        members = minterm & (CODE_POINTS if unicode else CODE_UNITS)
        # A lead and then a trail would join, so a class of only surrogates needs one of each.
        whole = members - LEADS - TRAILS
        kinds = [whole] if whole else [members & LEADS, members & TRAILS]
        chosen |= {most_readable(kind): kind for kind in kinds if kind}
    return {point: chosen[point] for point in sorted(chosen, key=unreadability)}


def most_readable(members: CharSet) -> int:
    intervals = islice(members.intervals(), 20)
    some = (point for low, high in intervals for point in range(low, min(high, low + 40)))
    favourite = next((ord(each) for each in _FAVOURITES if ord(each) in members), None)
    return min(some, key=unreadability) if favourite is None else favourite


def readable_first(members: CharSet) -> Iterator[int]:
    yield from sorted((point for point in _RANKS if point in members), key=unreadability)
    yield from (point for point in members if point not in _RANKS)


def unreadability(point: int) -> tuple[int, bool, int]:
    return _RANKS.get(point, len(_FAVOURITES)), not chr(point).isprintable(), point


def partition(whole: int, masks: Collection[int]) -> list[int]:
    """Split the bits of `whole` into the sets that no mask tells apart, ordered by their lowest bits."""
    kinds = [whole]
    for mask in timed(masks):
        kinds = [part for kind in kinds for part in (kind & mask, kind & ~mask) if part]
    return sorted(kinds, key=lambda kind: kind & -kind)


class Representatives:
    """One character for each class that some regexes tell apart, the most readable first."""

    def __init__(self, roots: Sequence[Regex], unicode: bool) -> None:
        alphabet = Alphabet.of(*roots)
        self.classes = _classes(alphabet, unicode)
        self.all = list(self.classes)
        alike = contexts(alphabet, sets_behind(*roots))
        #: For each representative and the edge, one that looks the same from the location after it.
        self.contexts = {point: alike[alphabet.class_of(point)] for point in (*self.all, EDGE)}
        # A set of representatives is a mask, with a bit for each.
        always = [*sets_behind(*roots), *[LEADS, TRAILS] * unicode]
        self._always = frozenset(map(self._mask, set(always)))
        self._tested: dict[Regex, frozenset[int]] = {}
        self._distinct: dict[frozenset[int], list[int]] = {}

    def distinct(self, residuals: Iterable[Regex]) -> list[int]:
        """Return the first representative of each kind that these regexes can tell apart as their next."""
        known = self._tested
        masks = self._always.union(*[known.get(r) or run(self._masks(r)) for r in residuals])
        if masks not in self._distinct:
            kinds = partition((1 << len(self.all)) - 1, masks)
            self._distinct[masks] = [self.all[(kind & -kind).bit_length() - 1] for kind in kinds]
        return self._distinct[masks]

    def _mask(self, characters: CharSet) -> int:
        return sum(1 << index for index, point in enumerate(self.all) if point in characters)

    def _masks(self, regex: Regex) -> Task[frozenset[int]]:
        """Return the sets against which `regex` can test the next character."""
        if regex not in self._tested:
            match regex:
                case Chars(characters):
                    masks = [frozenset([self._mask(characters)])]
                case Look(ahead=False):
                    masks = []
                case Concat(head) if head.never:
                    masks = [(yield self._masks(head))]
                case _:
                    masks = yield from each(self._masks, regex.parts)
            self._tested[regex] = frozenset().union(*masks)
        return self._tested[regex]
