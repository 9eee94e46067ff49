"""Adding the paths of the lookbehinds that can read far back.

A lookbehind reads backwards and the graph forwards. So its path is laid beside the path that leads to it,
and followed in reverse. Every choice in it is taken to be tried, which gives an upper bound.
"""

from __future__ import annotations

from ecmare.analysis.redos.calls import SKIP
from ecmare.analysis.redos.paths import Edge, Paths
from ecmare.analysis.redos.threads import Memory, Threads, Transition
from ecmare.backtracker.points import Kind, Point
from ecmare.core.form import UNBOUNDED, Expr
from ecmare.support import limits
from ecmare.support.graphs import Reachable

#: For each point that reads, those that can have read just before it, or None if it can be the first.
_Sources = dict[Point, list[tuple[Point | None, Transition]]]


def add_lookbehinds(paths: Paths) -> bool:
    """Add to the graph the paths of each unbounded lookbehind. Return whether there is one."""
    graph = paths.graph
    graph.first_behind = len(graph.nodes)
    own_edges = [list(edges) for edges in graph.edges]
    far = [look for look in paths.lookbehinds if look.parts[0].longest == UNBOUNDED]
    for look in far:
        trying = paths.lookbehinds[look]
        sources = _sources(look.parts[0], paths.threads)
        for node, edges in enumerate(own_edges):
            for point, earlier in sources.items():
                limits.check_deadline()
                ways = [
                    Edge(mask, _beside(paths, edge.target, source), transition)
                    for edge in edges
                    for source, transition in earlier
                    if (mask := edge.mask & transition.mask) and (source or edge.target in trying)
                ]
                graph.edges[_beside(paths, node, point)] += ways
                graph.edges[node] += ways
    idle = Transition(0, 0, (), SKIP, SKIP)
    for state, moves in paths.reverse.moves.items() if far else ():
        node = graph.node(None, state)
        graph.finished.add(node)
        graph.edges[node] = [
            Edge(some & ~paths.threads.edge, graph.node(None, after), idle) for some, after in moves
        ]
    return bool(far)


def _beside(paths: Paths, node: int, source: Point | None) -> int:
    return paths.graph.node(source and (node, source), paths.graph.reverse_states[node])


def _sources(body: Expr, threads: Threads) -> _Sources:
    sources: _Sources = {}
    readers: Reachable[Point | None] = Reachable([None])
    for source in readers:
        start = source.then if source else Point.start(body, backward=True)
        for point, _, transition in threads.reached(start, 0, Memory(), None):
            if point.kind is Kind.READ:
                readers.number(point)
                sources.setdefault(point, []).append((source, transition))
    return sources
