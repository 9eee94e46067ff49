"""The strongly connected components of a graph, by Tarjan's algorithm and without recursion."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from ecmare.support.limits import check_deadline

T = TypeVar("T")


def components(roots: Iterable[T], targets: Callable[[T], Sequence[T]]) -> list[list[T]]:
    """Return the components that `roots` lead to, each after all that it leads to."""
    found: list[list[T]] = []
    #: For each node, the least index in `open_nodes` that it leads back to; infinite once it is done.
    lowest: dict[T, float] = {}
    open_nodes: list[T] = []
    for root in roots:
        path = [] if root in lowest else [(root, 0, iter(targets(root)))]
        lowest.setdefault(root, 0)
        open_nodes += [root] * len(path)
        while path:
            node, index, untried = path[-1]
            for target in untried:
                if target not in lowest:
                    lowest[target] = len(open_nodes)
                    path.append((target, len(open_nodes), iter(targets(target))))
                    open_nodes.append(target)
                    if len(lowest) % 64 == 0:
                        check_deadline()
                    break
                lowest[node] = min(lowest[node], lowest[target])
            else:
                path.pop()
                if len(path) % 64 == 63:
                    check_deadline()
                if lowest[node] == index:
                    found.append(open_nodes[index:])
                    del open_nodes[index:]
                    lowest.update(dict.fromkeys(found[-1], float("inf")))
                elif path:
                    lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[node])
        check_deadline()
    return found
