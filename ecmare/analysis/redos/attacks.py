"""Texts that are made to be slow, and how the steps on them are seen to grow."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

from ecmare.analysis.redos.ambiguity import Analysis, JointStep, Pump
from ecmare.analysis.redos.calls import Restart
from ecmare.analysis.redos.lookbehinds import add_lookbehinds
from ecmare.analysis.redos.paths import Paths
from ecmare.analysis.redos.threads import Threads
from ecmare.backtracker.search import StepCounter
from ecmare.core.form import Expr
from ecmare.unicode import utf16

#: The sizes that are measured lie this far apart, so that a period of 2 or 3 does not show.
STRIDE = 6
#: Over that stride, steps that are exponential grow at least this many times.
_LEAST_FACTOR = 5
#: Differences are level if they vary by less than one part in this many.
_NOISE = 50
#: Growth is measured up to this degree; or, where it may be exponential, to this one.
HIGHEST, _HIGHEST_IF_UNBOUNDED = 14, 5
#: How many characters are tried as the last of a text, where the reverse DFA is not there to give it.
_MOST_ENDINGS = 6


class Overlap(NamedTuple):
    """Two parts of a pattern that can both take a word. `first` is None for the call's own loop.

    `second` is None if `first` is in a lookbehind, which is tried all along the run.
    """

    first: Expr | None
    second: Expr | None
    word: str
    #: If they make two ways round one repeat, that repeat.
    within: Expr | None = None


class Attack(NamedTuple):
    #: Fixed parts and parts to repeat, in turn. The first and the last are fixed.
    parts: tuple[str, ...]
    overlaps: tuple[Overlap, ...]

    def text(self, n: int) -> str:
        return pumped(self.parts, n)

    def every(self, period: int, offset: int) -> Attack:
        """Return the attack whose text for `n` is this one's for `period * n + offset`."""
        pairs = zip(self.parts[:-1:2], self.parts[1::2], strict=True)
        parts = [part for fixed, word in pairs for part in (fixed + word * offset, word * period)]
        return self._replace(parts=(*parts, self.parts[-1]))

    def shortened_at(self, index: int) -> Iterator[Attack]:
        """Yield the attack with the part at `index` made shorter or plainer, the shortest first."""
        part = self.parts[index]
        if index % 2:
            choices = [_root(part)]
        else:
            plain = ["", *"x!" * (not part.isprintable()), part[:1], part[-1:]]
            choices = [*plain, part.rstrip("".join(self.parts[index + 1 : index + 2]))]
        for shorter in dict.fromkeys(choices):
            if shorter != part:
                yield self._replace(parts=(*self.parts[:index], shorter, *self.parts[index + 1 :]))


def pumped(parts: Sequence[str], n: int) -> str:
    pieces = (part * n if index % 2 else part for index, part in enumerate(parts))
    return utf16.joined("".join(pieces))


class Model:
    """What one graph of paths gives: a degree that no text exceeds, and attacks that may reach it."""

    def __init__(self, threads: Threads, *, exact: bool) -> None:
        self._threads, self._paths = threads, Paths(threads, is_exact=exact)
        self._has_endings = exact
        #: Whether the text is sure to reach the degree.
        self.is_reached = not add_lookbehinds(self._paths) and exact
        self._analysis = Analysis(self._paths.graph)
        self.degree, self._pumps = self._analysis.ambiguity()

    def attacks(self) -> Iterator[Attack]:
        """Yield the whole chain of pumps, then each alone. An inexact graph has to guess the ending."""
        pumps = self._pumps
        for chain in [pumps, *([each] for each in pumps if len(pumps) > 1)] if pumps else ():
            parts, overlaps = self._parts(chain), tuple(filter(None, map(self._overlap, chain)))
            if self._has_endings:
                endings = [
                    self._paths.reverse.ending(self._paths.graph.reverse_states[chain[-1].end])
                ]
            else:
                endings = ["", *map(chr, self._threads.characters[:-1][::-1][:_MOST_ENDINGS])]
            yield from (Attack(_tidied([*parts, ending]), overlaps) for ending in endings)

    def _parts(self, chain: Sequence[Pump]) -> list[str]:
        parts, nodes = list[str](), self._paths.graph.starts
        for pump in chain:
            way = [] if pump.start in nodes else self._analysis.walk(nodes, pump.start)
            parts += self._word(way), self._word(pump.steps)
            nodes = [pump.end]
        return parts

    def _word(self, steps: Sequence[JointStep]) -> str:
        return "".join(self._threads.most_readable(mask) for mask, _ in steps)

    def _overlap(self, pump: Pump) -> Overlap | None:
        paired = [edges for _, edges in pump.steps if len(edges) > 1]
        if not paired:
            return None
        word = _root(self._word(pump.steps))
        if pump.start != pump.end:
            loops = (_largest([edges[end].transition.loop for edges in paired]) for end in (0, -1))
            first, second = (None if type(loop) is Restart else loop for loop in loops)
            return Overlap(first, second, word)
        within = _largest([edge.transition.loop for _, edges in pump.steps for edge in edges])
        differing = [(a.transition, b.transition) for a, b in paired if a is not b]
        parts = [(a.loop, b.loop) for a, b in differing] + [(a.expr, b.expr) for a, b in differing]
        first, second = next(((a, b) for a, b in parts if a and b and a is not b), (within, within))
        return Overlap(first, second, self._word(pump.steps), within)


def _largest(loops: Sequence[Expr | None]) -> Expr | None:
    return max(filter(None, loops), key=lambda loop: loop.size, default=None)


def _root(word: str) -> str:
    """Return the shortest word of which `word` is a repetition."""
    return word[: (word * 2).index(word, 1)]


def _tidied(parts: list[str]) -> tuple[str, ...]:
    """Of two equal parts that are repeated side by side, one is enough."""
    kept = parts[:1]
    for word, fixed in zip(parts[1::2], parts[2::2], strict=True):
        root = _root(word)
        if len(kept) > 1 and _root(kept[-2]) == root and not kept[-1].replace(root, ""):
            kept[-1] += fixed
        else:
            kept += word, fixed
    return tuple(kept)


def measured_degree(backtracker: StepCounter, attack: Attack, start: int, most: float) -> float:
    """Return the degree of the steps from a size on: 1 if they show none, and no more than `most`.

    A polynomial of degree d is known by its differences of order d, which are level. If the highest
    that are measured still rise, the degree is at least one more.
    """
    steps: list[int] = []
    highest = _HIGHEST_IF_UNBOUNDED if most == inf else min(int(most), HIGHEST)
    for index in range(highest + 3):
        steps.append(backtracker.steps(attack.text(start + STRIDE * index)))
        if (degree := _level_order(steps)) is not None:
            return min(max(degree, 1), most)
    a, b, c = steps[-3:]
    if most == inf and c >= _LEAST_FACTOR * b and 8 * c * a >= 7 * b * b:
        return inf
    a, b, c = _last_differences(steps)
    return highest + 1 if highest < most and 0 < a < b < c else 1


def _last_differences(values: list[int]) -> list[int]:
    """Take differences until just three are left."""
    while len(values) > 3:
        values = [b - a for a, b in pairwise(values)]
    return values


def _level_order(values: list[int]) -> int | None:
    """Take differences until three are left. If those are level, return how many times that was."""
    order, values = len(values) - 3, _last_differences(values)
    is_level = order >= 1 and min(values) > 0 and (max(values) - min(values)) * _NOISE < min(values)
    is_flat = order == 1 and max(values) <= 0
    return order if is_level or is_flat else None
