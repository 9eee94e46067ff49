"""How many paths a graph has on one text, as the text grows (Weber and Seidl, 1991).

Two different loops on one node and one word make them exponential. Otherwise a *link* is a word that
goes round one loop, round a later one, and from the first to the second. Each link in a chain
multiplies the paths by the length of the text, and so does reading on in the last loop.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from math import inf
from typing import NamedTuple, TypeVar

from ecmare.analysis.redos.paths import Edge, PathGraph
from ecmare.backtracker.points import Stretched
from ecmare.support import limits
from ecmare.support.components import components
from ecmare.support.graphs import Shortest

T = TypeVar("T", bound=Hashable)

#: Some paths reading one character together: the mask that their edges share, and the edge of each.
JointStep = tuple[int, tuple[Edge, ...]]
Nodes = tuple[int, ...]
Move = tuple[JointStep, Nodes]
_Moves = dict[Nodes, list[Move]]


class Pump(NamedTuple):
    """A word to repeat. Its first path loops on `start` and its last on `end`."""

    start: int
    end: int
    steps: list[JointStep]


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
        #: The strongly connected components, each after all that it leads to.
        self._components = components(graph.starts, lambda n: [e.target for e in graph.edges[n]])
        self._component = {node: i for i, nodes in enumerate(self._components) for node in nodes}
        #: For each component, a bit for each loop that it leads to; a loop's own bit is its index.
        self._reaches: list[int] = []
        self._loops: list[int] = []
        for index, nodes in enumerate(self._components):
            edges = [edge for node in nodes for edge in graph.edges[node]]
            reach = 0
            for target in {self._component[edge.target] for edge in edges} - {index}:
                reach |= self._reaches[target]
            repeats = (e.transition.loop for e in edges if self._component[e.target] == index)
            # A `Stretched` repeat only looks like a loop.
            is_loop = any(each and type(each) is not Stretched for each in repeats)
            if is_loop and (reach or self._counts(nodes[0])):
                self._loops.append(index)
                reach |= 1 << index
            self._reaches.append(reach)

    def _counts(self, node: int) -> bool:
        """Tell whether the paths to a node are work. A lookbehind's are so only once it is finished."""
        return node < self._graph.first_behind or node in self._graph.finished

    def ambiguity(self) -> tuple[float, list[Pump]]:
        """Return the degree of growth, which is infinite if exponential, and the pumps that show it."""
        for loop in self._loops[::-1]:
            if pump := self._two_ways_round(loop):
                return inf, [pump]
        chains: dict[int, list[Pump]] = {}
        highest, pumps = 1, []
        for loop in self._loops[::-1]:
            earlier = [each for each in limits.timed(chains) if self._reaches[each] >> loop & 1]
            earlier.sort(key=lambda each: -len(chains[each]))
            longest = chains[earlier[0]] if earlier else []
            tied = (each for each in earlier if len(chains[each]) == len(longest))
            longer = ([*chains[each], link] for each in tied if (link := self._link(each, loop)))
            chain = chains[loop] = next(longer, longest)
            node = self._components[loop][0]
            degree = len(chain) + (node < self._graph.first_behind)
            if degree > highest and self._counts(node):
                reads_on = [Pump(node, node, self.walk([node], node))] * (chain is longest)
                highest, pumps = degree, [*chain, *reads_on]
        return highest, pumps

    def walk(self, starts: Iterable[int], end: int) -> list[JointStep]:
        """Return a shortest walk to a node. It is not empty."""
        edges = self._graph.edges
        found = shortest_walk(
            starts, lambda n: (((e.mask, (e,)), e.target) for e in edges[n]), lambda _, n: n == end
        )
        assert found is not None
        return found[1]

    def _together(self, nodes: Nodes, *allowed: Callable[[int], object]) -> Iterator[Move]:
        """Yield each way for the paths at `nodes` to read one character, each into an `allowed` component."""
        graph, component = self._graph, self._component
        by_state: dict[int, list[JointStep]] = {}
        for edge in graph.edges[nodes[0]]:
            if allowed[0](component[edge.target]):
                state = graph.reverse_states[edge.target]
                by_state.setdefault(state, []).append((edge.mask, (edge,)))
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
        found = shortest_walk(twins, lambda at: self._together(at, loop.__eq__, loop.__eq__), meet)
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
        moves: _Moves = {}
        for a in self._components[first]:
            for b in by_state.get(reverse_states[a], ()):
                limits.check_deadline()
                moves[a, b] = list(self._together((a, b), first.__eq__, second.__eq__))
        for pairs in components(moves, lambda pair: [to for _, to in moves[pair]]):
            cycle = {pair: moves[pair] for pair in pairs}
            is_cycle = len(pairs) > 1 or any(to == pairs[0] for _, to in moves[pairs[0]])
            if is_cycle and (pump := self._across(first, second, cycle)):
                return pump
        return None

    def _across(self, first: int, second: int, cycle: _Moves) -> Pump | None:
        """Find a word on which the loops go round `cycle` while a third path crosses between them."""

        def leads_on(component: int) -> int:
            return self._reaches[component] >> second & 1

        def moves(nodes: Nodes) -> Iterator[Move]:
            every = self._together(nodes, first.__eq__, leads_on, second.__eq__)
            return (move for move in every if move[1][::2] in cycle)

        starts: list[Nodes] = [(a, a, b) for a, b in cycle]
        found = shortest_walk(starts, moves, lambda _, nodes: nodes[1] == nodes[2])
        if found is None:
            return None
        (start, _, end), steps, reached = found
        if reached[::2] != (goal := (start, end)):
            back = shortest_walk([reached[::2]], lambda p: cycle.get(p, ()), lambda _, p: p == goal)
            assert back is not None
            steps += back[1]
        return Pump(start, end, steps)
