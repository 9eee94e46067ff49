"""The graph of the paths that a backtracker takes.

A transition is tried only if all those before it fail, and that depends on the rest of the text. So a
node is a thread with a state of the reverse DFA. With the cheap automaton of one state in its place,
the graph has more paths than are real, and gives an upper bound.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

from ecmare.analysis.redos.reverse import ReverseAutomaton
from ecmare.analysis.redos.threads import LOOK_BEHIND, Threads, Transition
from ecmare.core.form import UNBOUNDED, Expr
from ecmare.support import limits
from ecmare.support.graphs import Reachable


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


class Paths:
    """If it `is_exact`, the paths on a text are just those that the backtracker takes."""

    def __init__(self, threads: Threads, *, is_exact: bool) -> None:
        self.threads, self.graph = threads, PathGraph()
        self.reverse = reverse = ReverseAutomaton(threads, is_exact=is_exact)
        #: For each lookbehind, the nodes that try it.
        self.lookbehinds: dict[Expr, set[int]] = {}
        graph = self.graph
        graph.starts = [graph.node(0, state) for state in reverse.moves]
        for node, (thread, state) in enumerate(graph.nodes):
            for mask, after in reverse.moves[state]:
                limits.check_deadline()
                self._add(node, reverse.states[after].tried(thread, mask), after)
            if state == 0 and is_exact:
                self._add(node, reverse.at_end.tried(thread, threads.edge), 0)

    def _add(self, node: int, tried: Iterator[tuple[int, Transition]], after: int) -> None:
        graph = self.graph
        for mask, transition in tried:
            if transition.target == LOOK_BEHIND:
                self.lookbehinds.setdefault(transition.expr, set()).add(node)
            else:
                target = graph.node(transition.target, after)
                graph.edges[node].append(Edge(mask, target, transition))
