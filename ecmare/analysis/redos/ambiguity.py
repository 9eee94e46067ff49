"""How many paths a graph has on one text, as the text grows (Weber and Seidl, 1991).

Two different loops on one node and one word make them exponential. Otherwise a *link* is a word that
goes round one loop, round a later one, and from the first to the second. Each link in a chain
multiplies the paths by the length of the text, and so does reading on in the last loop.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from math import inf
from typing import NamedTuple, TypeVar

from ecmare.analysis.redos.paths import Edge, PathGraph
from ecmare.core.form import Repeat
from ecmare.support import limits
from ecmare.support.components import components
from ecmare.support.graphs import Shortest

T = TypeVar("T", bound=Hashable)

#: Some paths reading one character together: the mask that their edges share, and the edge of each.
JointStep = tuple[int, tuple[Edge, ...]]
Nodes = tuple[int, ...]


class Pump(NamedTuple):
    """A word to repeat. Its first path loops on `start` and its last on `end`."""

    start: int
    end: int
    steps: list[JointStep]


class Ambiguity(NamedTuple):
    #: Of the growth of the work; infinite if that is exponential.
    degree: float
    pumps: Sequence[Pump] = ()


def shortest_walk(
    starts: Iterable[T],
    moves: Callable[[T], Iterable[tuple[JointStep, T]]],
    is_goal: Callable[[JointStep, T], bool],
) -> tuple[T, list[JointStep], T] | None:
    """Return the start, the steps and the end of a shortest walk that is not empty."""
    paths: Shortest[T, JointStep] = Shortest(starts)
    for path in paths:
        limits.check_deadline()
        for step, target in moves(path.end):
            if is_goal(step, target):
                empty, *others = path.prefixes()
                return empty.end, [*(each.label for each in others if each.label), step], target
            paths.extend(path, step, target)
    return None


class Analysis:
    def __init__(self, graph: PathGraph) -> None:
        self._graph = graph
        #: Each after all that it leads to.
        self._components = components(graph.starts, lambda n: [e.target for e in graph.edges[n]])
        self._component = {
            node: index for index, nodes in enumerate(self._components) for node in nodes
        }
        #: For each component, a bit for each loop that it leads to; a loop's own bit is its index.
        self._reaches: list[int] = []
        self._loops: list[int] = []
        for index, nodes in enumerate(self._components):
            targets = {self._component[e.target] for node in nodes for e in graph.edges[node]}
            reach = 0
            for target in targets - {index}:
                reach |= self._reaches[target]
            is_dead_end = nodes[0] >= graph.first_behind and not (
                reach or nodes[0] in graph.finished
            )
            inner = (
                e for node in nodes for e in graph.edges[node] if self._component[e.target] == index
            )
            if not is_dead_end and any(
                type(e.transition.loop) is Repeat for e in inner
            ):  # Not a `Stretched`.
                self._loops.append(index)
                reach |= 1 << index
            self._reaches.append(reach)

    def ambiguity(self) -> Ambiguity:
        for loop in self._loops[::-1]:
            if pump := self._two_ways_round(loop):
                return Ambiguity(inf, [pump])
        chains: dict[int, list[Pump]] = {}
        best = Ambiguity(1)
        for loop in self._loops[::-1]:
            earlier = [each for each in limits.timed(chains) if self._reaches[each] >> loop & 1]
            earlier.sort(key=lambda each: -len(chains[each]))
            longest = chains[earlier[0]] if earlier else []
            links = (
                (each, self._link(each, loop))
                for each in earlier
                if len(chains[each]) == len(longest)
            )
            chain = chains[loop] = next(
                ([*chains[each], link] for each, link in links if link), longest
            )
            node = self._components[loop][0]
            degree = len(chain) + (node < self._graph.first_behind)
            if degree > best.degree and (
                node < self._graph.first_behind or node in self._graph.finished
            ):
                reads_on = [Pump(node, node, self.walk([node], node))] * (chain is longest)
                best = Ambiguity(degree, [*chain, *reads_on])
        return best

    def walk(self, starts: Iterable[int], end: int) -> list[JointStep]:
        """Return a shortest walk to a node. It is not empty."""
        found = shortest_walk(
            starts,
            lambda node: (((e.mask, (e,)), e.target) for e in self._graph.edges[node]),
            lambda _, node: node == end,
        )
        assert found is not None
        return found[1]

    def _together(
        self, nodes: Nodes, *allowed: Callable[[int], object]
    ) -> Iterator[tuple[JointStep, Nodes]]:
        """Yield each way for the paths at `nodes` to read one character, each into an `allowed` component."""
        graph, component = self._graph, self._component
        by_state: dict[int, list[JointStep]] = {}
        for edge in graph.edges[nodes[0]]:
            if allowed[0](component[edge.target]):
                by_state.setdefault(graph.reverse_states[edge.target], []).append(
                    (edge.mask, (edge,))
                )
        for node, allows in zip(nodes[1:], allowed[1:], strict=True):
            so_far, by_state = by_state, {}
            for edge in limits.timed(graph.edges[node]):
                state = graph.reverse_states[edge.target]
                if state in so_far and allows(component[edge.target]):
                    by_state.setdefault(state, []).extend(
                        (shared, (*edges, edge))
                        for mask, edges in limits.timed(so_far[state])
                        if (shared := mask & edge.mask)
                    )
        for steps in by_state.values():
            for step in limits.timed(steps):
                yield step, tuple([edge.target for edge in step[1]])

    def _two_ways_round(self, loop: int) -> Pump | None:
        """Two paths that part and meet again within a component can go on to where they parted."""

        def meet(step: JointStep, nodes: Nodes) -> bool:
            return nodes[0] == nodes[1] and step[1][0] is not step[1][1]

        twins: list[Nodes] = [(node, node) for node in self._components[loop]]
        found = shortest_walk(
            twins, lambda nodes: self._together(nodes, loop.__eq__, loop.__eq__), meet
        )
        if found is None:
            return None
        (start, _), steps, (met, _) = found
        return Pump(start, start, steps + ([] if met == start else self.walk([met], start)))

    def _link(self, first: int, second: int) -> Pump | None:
        """Find where the two loops can go round together, and then a third path from one to the other."""
        reverse_states = self._graph.reverse_states
        by_state: dict[int, list[int]] = {}
        for node in self._components[second]:
            by_state.setdefault(reverse_states[node], []).append(node)
        moves: dict[Nodes, list[tuple[JointStep, Nodes]]] = {}
        for a in self._components[first]:
            for b in by_state.get(reverse_states[a], ()):
                limits.check_deadline()
                moves[a, b] = list(self._together((a, b), first.__eq__, second.__eq__))
        for pairs in components(moves, lambda pair: [to for _, to in moves[pair]]):
            is_cycle = len(pairs) > 1 or any(to == pairs[0] for _, to in moves[pairs[0]])
            if is_cycle and (
                pump := self._across(first, second, {pair: moves[pair] for pair in pairs})
            ):
                return pump
        return None

    def _across(
        self, first: int, second: int, cycle: dict[Nodes, list[tuple[JointStep, Nodes]]]
    ) -> Pump | None:
        def leads_on(component: int) -> int:
            return self._reaches[component] >> second & 1

        def moves(nodes: Nodes) -> Iterator[tuple[JointStep, Nodes]]:
            every = self._together(nodes, first.__eq__, leads_on, second.__eq__)
            return (move for move in every if move[1][::2] in cycle)

        starts: list[Nodes] = [(a, a, b) for a, b in cycle]
        found = shortest_walk(starts, moves, lambda _, nodes: nodes[1] == nodes[2])
        if found is None:
            return None
        (start, _, end), steps, reached = found
        if reached[::2] != (start, end):
            back = shortest_walk(
                [reached[::2]],
                lambda pair: cycle.get(pair, ()),
                lambda _, pair: pair == (start, end),
            )
            assert back is not None
            steps += back[1]
        return Pump(start, end, steps)
