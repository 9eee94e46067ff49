"""Exploring a graph that is built on the way, such as an automaton whose states are derivatives.

Both classes are worklists: loop over one, and tell it the edges that leave each item. The loop is the
caller's, and so are its checks of the deadline and of any limit.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from heapq import heappop, heappush
from itertools import count
from typing import Any, Generic, NamedTuple, TypeVar

S = TypeVar("S", bound=Hashable)
L = TypeVar("L")


class Reachable(list[S]):
    """The states found so far, breadth first. A loop over them also visits those numbered meanwhile."""

    def __init__(self, starts: Iterable[S] = ()) -> None:
        super().__init__(dict.fromkeys(starts))
        self._numbers = {state: number for number, state in enumerate(self)}

    def number(self, state: S) -> int:
        """Return the index of a state, which is appended if it is new."""
        number = self._numbers.setdefault(state, len(self))
        if number == len(self):
            self.append(state)
        return number


class Path(NamedTuple, Generic[S, L]):
    """`previous` and then one edge, which has `label` and leads to `end`. An empty path has neither."""

    end: S
    length: int = 0
    label: L | None = None
    previous: Path[S, L] | None = None

    def prefixes(self) -> list[Path[S, L]]:
        """Return the paths that lead up to this one, from the empty one to itself."""
        paths = [self]
        while previous := paths[-1].previous:
            paths.append(previous)
        return paths[::-1]


class Shortest(Generic[S, L]):
    """The best path to each state: the lowest `rank` first, and of equals the first to be found.

    By default the search is breadth first. It is A* if `rank` adds a lower bound on the length to come.
    """

    def __init__(
        self, starts: Iterable[S], rank: Callable[[Path[S, L]], Any] = lambda path: path.length
    ) -> None:
        self._rank, self._serials = rank, count()
        self.best: dict[S, Path[S, L]] = {start: Path(start) for start in starts}
        self._queue = sorted((rank(path), next(self._serials), path) for path in self.best.values())

    def __iter__(self) -> Iterator[Path[S, L]]:
        while self._queue:
            _, _, path = heappop(self._queue)
            if self.best[path.end] is path:
                yield path

    def extend(self, path: Path[S, L], label: L, target: S) -> None:
        """Follow an edge. The result replaces a known path if it is no longer, and ranks lower."""
        known = self.best.get(target)
        if known is None or path.length < known.length:
            extended = Path(target, path.length + 1, label, path)
            rank = self._rank(extended)
            if known is None or rank < self._rank(known):
                self.best[target] = extended
                heappush(self._queue, (rank, next(self._serials), extended))
