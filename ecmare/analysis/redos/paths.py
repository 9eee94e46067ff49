"""The graph of the paths that a backtracker takes.

A transition is tried only if all those before it fail, and that depends on the rest of the text. All
that matters of the rest is the set of threads that would match it. Those sets are the states of a DFA
that reads the text backwards (Sugiyama and Minamide, 2014), so a node is a thread with a state of that
reverse DFA. A cheaper graph has one such state: the threads that match whatever comes. It has more
paths than are real, and so gives an upper bound.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

from ecmare.analysis.redos.threads import LOOK_BEHIND, MATCH, Threads, Transition
from ecmare.core.form import UNBOUNDED, Expr
from ecmare.derivative.exploring.representatives import partition
from ecmare.support import limits
from ecmare.support.graphs import Reachable

_THREADS_PER_CHECK = 8


class Edge(NamedTuple):
    mask: int
    target: int
    transition: Transition


class PathGraph:
    def __init__(self) -> None:
        self.starts: list[int] = []
        self.edges: list[list[Edge]] = []
        #: Each node's state of the reverse DFA. Two paths on one text pass through the same states.
        self.reverse_states: list[int] = []
        #: A thread, or for a lookbehind's path some other key, with a state of the reverse DFA.
        self.nodes: Reachable[tuple[Any, int]] = Reachable()
        #: The nodes from this number on lie on a lookbehind's paths. Such a path counts only if it
        #: leads to a `finished` node, which is past where the lookbehind is tried.
        self.first_behind = UNBOUNDED
        self.finished: set[int] = set()

    def node(self, key: Hashable, state: int) -> int:
        number = self.nodes.number((key, state))
        if number == len(self.edges):
            self.reverse_states.append(state)
            self.edges.append([])
        return number


class _ReverseState:
    """The threads that match the rest of a text, and from those, which match from one character earlier.

    Unless `is_exact`, both are only the threads that are sure to match.
    """

    def __init__(self, threads: Threads, matching: frozenset[int], is_exact: bool) -> None:
        self._threads, self._matching, self._is_exact = threads, matching, is_exact
        self._matches: dict[int, int] = {}

    def matches(self, thread: int) -> int:
        """Return the next characters on which a thread leads to a match."""
        if thread not in self._matches:
            mask = 0
            for each in self._threads.transitions[thread]:
                if each.target == MATCH or each.target in self._matching:
                    mask |= self._passing(each, surely=True) if each.guards else each.mask
            self._matches[thread] = mask
        return self._matches[thread]

    def _passing(self, transition: Transition, *, surely: bool) -> int:
        """Return the characters on which a transition's guards `surely` hold, or else may hold."""
        mask = transition.mask
        for body, must_match in transition.guards:
            if body is not None and (self._is_exact or must_match == surely):
                mask &= self.matches(body) if must_match else ~self.matches(body)
            elif surely:
                return 0
        return mask

    def tried(self, thread: int, mask: int) -> Iterator[tuple[int, Transition]]:
        """Yield the transitions up to the first that leads to a match, those of lookaheads among them."""
        for transition in self._threads.transitions[thread]:
            if reached := mask & self._passing(transition, surely=False):
                if transition.body is not None:
                    yield from self.tried(transition.body, reached)
                elif transition.target != MATCH:
                    yield reached, transition
                if transition.target == MATCH or transition.target in self._matching:
                    mask &= ~self._passing(transition, surely=True)


class Paths:
    """If it `is_exact`, the paths on a text are just those that the backtracker takes."""

    def __init__(self, threads: Threads, *, is_exact: bool) -> None:
        self.threads, self.graph = threads, PathGraph()
        self._states: list[_ReverseState] = []
        #: For each state of the reverse DFA, each mask that can come next and the state beyond it.
        #: The first is the nearest to the end of the text.
        self.moves: dict[int, list[tuple[int, int]]] = {0: []}
        #: For each lookbehind, the nodes that try it.
        self.lookbehinds: dict[Expr, set[int]] = {}
        if is_exact:
            self._read_backwards()
        else:
            self._states, self.moves = [self._surely()], {0: [(threads.any, 0)]}
        graph = self.graph
        graph.starts = [graph.node(0, state) for state in self.moves]
        for node, (thread, state) in enumerate(graph.nodes):
            for mask, after in self.moves[state]:
                limits.check_deadline()
                self._add(node, self._states[after].tried(thread, mask), after)
            if state == 0 and is_exact:
                self._add(node, self._at_end.tried(thread, threads.edge), 0)

    def _add(self, node: int, tried: Iterator[tuple[int, Transition]], after: int) -> None:
        graph = self.graph
        for mask, transition in tried:
            if transition.target == LOOK_BEHIND:
                self.lookbehinds.setdefault(transition.expr, set()).add(node)
            else:
                target = graph.node(transition.target, after)
                graph.edges[node].append(Edge(mask, target, transition))

    def _surely(self) -> _ReverseState:
        """On a finite text, a thread surely matches if it does so at once or goes to another that does."""
        sure = frozenset(range(len(self.threads.transitions)))
        while True:
            state = _ReverseState(self.threads, sure, is_exact=False)
            fewer = frozenset(t for t in limits.timed(sure) if state.matches(t) == self.threads.any)
            if fewer == sure:
                return state
            sure = fewer

    def _read_backwards(self) -> None:
        threads, every = self.threads, range(len(self.threads.transitions))
        self._at_end = _ReverseState(threads, frozenset(), is_exact=True)
        states = Reachable([frozenset(t for t in every if self._at_end.matches(t) & threads.edge)])
        for after, members in enumerate(states):
            state = _ReverseState(threads, members, is_exact=True)
            self._states.append(state)
            matching: dict[int, list[int]] = {}
            for start in range(0, len(every), _THREADS_PER_CHECK):
                limits.check_deadline()
                for thread in every[start : start + _THREADS_PER_CHECK]:
                    matching.setdefault(state.matches(thread), []).append(thread)
            for mask in partition(threads.edge - 1, matching):
                earlier = frozenset().union(*(some for on, some in matching.items() if on & mask))
                self.moves.setdefault(states.number(earlier), []).append((mask, after))

    def ending(self, state: int) -> str:
        """Return a shortest text that takes the reverse DFA to `state`."""
        characters = []
        while state:
            some, state = self.moves[state][0]
            characters.append(self.threads.most_readable(some))
        return "".join(characters)
