"""Making texts that a pattern matches in full: in order, or by a series of choices."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from heapq import merge
from itertools import islice, repeat
from math import inf
from typing import TypeVar

from ecmare.core.form import Boundary, Chars, Core, Peek
from ecmare.core.lower import for_posix
from ecmare.core.traversal import walk
from ecmare.derivative.exploring.representatives import readable_first, unreadability
from ecmare.derivative.exploring.texts import Texts, Thread, ThreadSet
from ecmare.support import limits
from ecmare.unicode.charset import CODE_POINTS, CODE_UNITS, NONE, SURROGATES, CharSet

S = TypeVar("S")
#: Returns a number below the one that it is given. 0 always leads to the simplest text. It is asked even
#: where there is no choice, since Hypothesis takes fewer choices to mean a simpler text.
Choose = Callable[[int], int]

#: Once a text is this much longer than it need be, it takes the shortest way to an end.
_SLACK = 300
#: For each draw, how many times likelier any other way is than the nearest to an end.
_WEIGHTS = (1, 1, 1, 1, 4, 16, 256)
_PRINTABLE = CharSet.between(0x20, 0x7E)


class Sampler:
    """Makes the texts of a pattern with no backreference. Lengths count Python's characters."""

    def __init__(self, pattern: Core, like: Core | None = None) -> None:
        """It also tells apart the characters that the pattern `like` does."""
        # Without `u`, four emoji would be the shortest text for `.{8}`. So astral characters are used
        # only if the pattern asks for them, with a set that singles out surrogates.
        sets = _sets_of(pattern)
        asks = any(
            s <= SURROGATES or s & SURROGATES not in (NONE, SURROGATES) for s in limits.timed(sets)
        )
        alphabet = CODE_POINTS if pattern.unicode or asks else CODE_UNITS
        self._texts = Texts(for_posix(pattern), alphabet, _sets_of(like) if like else ())
        self.start, self.has_pairs = frozenset([self._texts.start]), self._texts.has_pairs
        self._is_half = [kind.members <= SURROGATES for kind in self._texts.kinds]

    def has_text(self, least: int, most: float) -> bool:
        return self._texts.fits(self._texts.start, least, most)

    def lengths(self, least: int, most: float) -> Iterator[int]:
        """Yield each length that some text has."""
        length = max(least, self._texts.distance(self._texts.start))
        while length <= most and length < inf and self.has_text(int(length), most):
            limits.check_deadline()
            yield from [int(length)] * self.has_text(int(length), length)
            length += 1

    def of_length(self, length: int) -> Iterator[str]:
        """Yield every text of a length that `lengths` gives, the most readable first."""
        return spelt(self.start, length, self._next)

    def choices(self, threads: ThreadSet, left: int) -> list[tuple[CharSet, ThreadSet]]:
        """Return each kind of character after which a text can end with just `left` more."""
        texts, found = self._texts, []
        for index, kind in enumerate(texts.kinds):
            limits.check_deadline()
            reached = (to for thread in threads for to in texts.after(thread, index))
            if after := frozenset(to for to in reached if texts.fits(to, left, left)):
                found.append((kind.members, after))
        return found

    def _next(self, threads: ThreadSet, left: int) -> Iterator[tuple[str, ThreadSet]]:
        # A long text has one of these waiting at each character, and few get past their first answer.
        members, after = min(
            self.choices(threads, left), key=lambda each: unreadability(_first(each[0]))
        )
        yield chr(_first(members)), after
        choices = self.choices(threads, left)
        runs = [readable_first(members) for members, _ in choices]
        for point, index in islice(in_one_order(runs), 1, None):
            yield chr(point), choices[index][1]

    def draw(self, choose: Choose, least: int, most: float) -> str:
        """Return a text, given that there is one. Each branch can be chosen, and none leads nowhere."""
        texts, thread, characters = self._texts, self._texts.start, list[str]()
        enough = max(least, texts.distance(thread)) + _SLACK
        weight = weight_from(choose)
        while True:
            length = len(characters)
            can_end = length >= least and not texts.distance(thread)
            ways = [*[None] * can_end, *self._ways(thread, least - length - 1, most - length - 1)]
            others = ways[1:] if length < enough else []
            choice = choose(1 + weight * len(others))
            way = others[(choice - 1) % len(others)] if choice else ways[0]
            if way is None:
                return "".join(characters)
            thread, kinds = way
            members = CharSet.union(texts.kinds[kind].members for kind in kinds)
            characters.append(chr(_member(members, choose)))

    def _ways(self, thread: Thread, least: int, most: float) -> list[tuple[Thread, list[int]]]:
        """Return each thread that can come next, the nearest to an end first, with the kinds that lead there.

        Half a character is used only where nothing else leads to that part of the pattern.
        """
        limits.check_deadline()
        texts, ways = self._texts, dict[Thread, list[int]]()
        for kind, to in texts.moves(thread):
            if texts.fits(to, least, most):
                ways.setdefault(to, []).append(kind)
        whole = {to: [k for k in kinds if not self._is_half[k]] for to, kinds in ways.items()}
        reached = {to.state for to, kinds in whole.items() if kinds}
        kept = [(to, whole[to] or ways[to]) for to in ways if whole[to] or to.state not in reached]
        return sorted(kept, key=lambda way: texts.distance(way[0]))


def _sets_of(pattern: Core) -> set[CharSet]:
    return {expr.set for expr in walk(pattern.root) if isinstance(expr, Chars | Peek | Boundary)}


def weight_from(choose: Choose) -> int:
    return _WEIGHTS[choose(len(_WEIGHTS))]


def spelt(
    start: S, length: int, following: Callable[[S, int], Iterator[tuple[str, S]]]
) -> Iterator[str]:
    """Yield the texts of a length, depth first.

    `following` gives each character that can come after a state, with its next state. It is told how
    many more are to come after that one.
    """
    if not length:
        yield ""
        return
    characters: list[str] = []
    pending = [following(start, length - 1)]
    while pending:
        limits.check_deadline()
        del characters[len(pending) - 1 :]
        if (step := next(pending[-1], None)) is None:
            pending.pop()
        elif len(pending) == length:
            yield "".join(characters) + step[0]
        else:
            characters.append(step[0])
            pending.append(following(step[1], length - len(pending) - 1))


def in_one_order(runs: Sequence[Iterator[int]]) -> Iterator[tuple[int, int]]:
    """Merge runs of characters, the most readable first. Each comes with the index of its run."""
    numbered = (zip(run, repeat(index)) for index, run in enumerate(runs))
    return merge(*numbered, key=lambda pair: unreadability(pair[0]))


@lru_cache(maxsize=1024)
def _first(members: CharSet) -> int:
    return next(readable_first(members))


def _member(members: CharSet, choose: Choose) -> int:
    """Choose a member of a set. Five times in six it is printable ASCII, if the set has any."""
    plain = members & _PRINTABLE
    if choose(6 if plain and plain != members else 1) < 5 and plain:
        return list(readable_first(plain))[choose(len(plain))]
    intervals = list((members - plain).intervals())
    low, high = intervals[choose(len(intervals))]
    return low + choose(high - low)
