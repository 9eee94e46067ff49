"""The graph of the paths that a backtracker takes.

A way is tried only if all those before it fail, and that depends on the rest of the text. All that
matters of the rest is its *future*: the set of the threads that would match it. So a node is a thread
with a future, and the futures are the states of a DFA that reads the text backwards (Sugiyama and
Minamide, 2014). A cheaper graph has one future, of the threads that match whatever comes. It has
more paths than are real, and so gives a bound.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from ecmare.analysis.redos.threads import LOOK_AHEAD, LOOK_BEHIND, MATCH, UNDECIDED, Threads, Trial
from ecmare.core.form import UNBOUNDED, Expr
from ecmare.derivative.exploring.representatives import partition
from ecmare.support import limits

_THREADS_PER_CHECK = 8


class Edge(NamedTuple):
    letters: int
    target: int
    trial: Trial


class PathGraph:
    def __init__(self) -> None:
        self.starts: list[int] = []
        self.edges: list[list[Edge]] = []
        #: The number of each node's future. Two paths on one text have the same futures.
        self.futures: list[int] = []
        self.keys: list[Hashable] = []
        self._numbers: dict[Hashable, int] = {}
        #: The nodes from here on are part of a lookbehind's paths. Of those, only the `finished` count.
        self.first_behind = UNBOUNDED
        self.finished: set[int] = set()

    def node(self, key: Hashable, future: int) -> int:
        if (key, future) not in self._numbers:
            self._numbers[key, future] = len(self.keys)
            self.keys.append(key)
            self.futures.append(future)
            self.edges.append([])
        return self._numbers[key, future]


class _Outlook:
    """On which next letters each thread matches, given the future after that letter.

    Unless `is_exact`, the future holds only the threads that surely match, and so does the answer.
    """

    def __init__(self, threads: Threads, future: frozenset[int], is_exact: bool) -> None:
        self._threads, self._future, self._is_exact = threads, future, is_exact
        self._matches: dict[int, int] = {}

    def matches(self, thread: int) -> int:
        if thread not in self._matches:
            letters = 0
            for trial in self._threads.trials[thread]:
                if trial.target == MATCH or trial.target in self._future:
                    letters |= self._passing(trial, surely=True) if trial.guards else trial.letters
            self._matches[thread] = letters
        return self._matches[thread]

    def _passing(self, trial: Trial, *, surely: bool) -> int:
        letters = trial.letters
        for body, must_match in trial.guards:
            if self._is_exact or (body != UNDECIDED and must_match == surely):
                letters &= self.matches(body) if must_match else ~self.matches(body)
            elif surely:
                return 0
        return letters

    def tried(self, thread: int, letters: int) -> Iterator[tuple[int, Trial]]:
        """Yield the trials up to the first that leads to a match, those of lookaheads among them."""
        for trial in self._threads.trials[thread]:
            if reached := letters & self._passing(trial, surely=False):
                if trial.target == LOOK_AHEAD:
                    yield from self.tried(trial.body, reached)
                elif trial.target != MATCH:
                    yield reached, trial
                if trial.target == MATCH or trial.target in self._future:
                    letters &= ~self._passing(trial, surely=True)


class Paths:
    """If it `is_exact`, the paths on a text are just those that the backtracker takes."""

    def __init__(self, threads: Threads, *, is_exact: bool) -> None:
        self.threads, self.graph = threads, PathGraph()
        self._outlooks: list[_Outlook] = []
        #: For each future, the next letters and the future after them; the first is nearest to the end.
        self.moves: list[list[tuple[int, int]]] = []
        #: The lookbehinds that each node tries.
        self.lookbehinds: dict[Expr, set[int]] = {}
        if is_exact:
            self._read_backwards()
        else:
            self._outlooks, self.moves = [self._surely()], [[(threads.any, 0)]]
        graph = self.graph
        graph.starts = [graph.node(0, future) for future in range(len(self.moves))]
        for node, thread in enumerate(graph.keys):
            assert isinstance(thread, int)
            for letters, after in self.moves[graph.futures[node]]:
                limits.check_deadline()
                self._add(node, self._outlooks[after].tried(thread, letters), after)
            if graph.futures[node] == 0 and is_exact:
                self._add(node, self._at_end.tried(thread, threads.edge), 0)

    def _add(self, node: int, tried: Iterator[tuple[int, Trial]], after: int) -> None:
        graph = self.graph
        for letters, trial in tried:
            if trial.target == LOOK_BEHIND:
                self.lookbehinds.setdefault(trial.expr, set()).add(node)
            else:
                graph.edges[node].append(Edge(letters, graph.node(trial.target, after), trial))

    def _surely(self) -> _Outlook:
        """On a finite text, a thread surely matches if it does so at once or goes to another that does."""
        sure = frozenset(range(len(self.threads.trials)))
        while True:
            outlook = _Outlook(self.threads, sure, is_exact=False)
            fewer = frozenset(
                t for t in limits.timed(sure) if outlook.matches(t) == self.threads.any
            )
            if fewer == sure:
                return outlook
            sure = fewer

    def _read_backwards(self) -> None:
        threads, every = self.threads, range(len(self.threads.trials))
        self._at_end = _Outlook(threads, frozenset(), is_exact=True)
        futures = [frozenset(t for t in every if self._at_end.matches(t) & threads.edge)]
        numbers, self.moves = {futures[0]: 0}, [[]]
        for after, future in enumerate(futures):
            outlook = _Outlook(threads, future, is_exact=True)
            self._outlooks.append(outlook)
            matching: dict[int, list[int]] = {}
            for start in range(0, len(every), _THREADS_PER_CHECK):
                limits.check_deadline()
                for thread in every[start : start + _THREADS_PER_CHECK]:
                    matching.setdefault(outlook.matches(thread), []).append(thread)
            for letters in partition(threads.edge - 1, matching):
                earlier = frozenset().union(
                    *(some for mask, some in matching.items() if mask & letters)
                )
                if numbers.setdefault(earlier, len(futures)) == len(futures):
                    futures.append(earlier)
                    self.moves.append([])
                self.moves[numbers[earlier]].append((letters, after))

    def ending(self, future: int) -> str:
        """Return a shortest text that has a future."""
        letters = []
        while future:
            some, future = self.moves[future][0]
            letters.append(self.threads.letter(some))
        return "".join(letters)
