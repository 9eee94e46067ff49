"""A node together with its context, for the operations that look outside their node."""

from __future__ import annotations

from collections.abc import Iterator

from ecmare.spec.extensions import standard_children
from ecmare.support import limits
from ecmare.support.walks import preorder
from ecmare.syntax import tree


class Zipper:
    """`node`, as a child of `parent`. The tallies save recounting a subtree for each of its groups."""

    __slots__ = ("children", "groups_in_left_siblings", "groups_inside", "node", "parent")

    def __init__(self, node: tree.Node, parent: Zipper | None) -> None:
        self.node = node
        self.parent = parent
        self.children: list[Zipper] = []
        self.groups_inside = int(isinstance(node, tree.Group))
        self.groups_in_left_siblings = 0

    @staticmethod
    def of(root: tree.Disjunction) -> Zipper:
        zippers = [Zipper(root, None)]
        for zipper in zippers:
            limits.check_deadline()
            zipper.children = [
                Zipper(child, zipper) for child in limits.timed(standard_children(zipper.node))
            ]
            zippers += zipper.children
        for zipper in limits.timed(zippers[::-1]):
            total = 0
            for child in zipper.children:
                child.groups_in_left_siblings = total
                total += child.groups_inside
            zipper.groups_inside += total
        return zippers[0]

    def path(self) -> list[Zipper]:
        """Return the zippers from the root down to this one."""
        path = [self]
        while path[-1].parent is not None:
            path.append(path[-1].parent)
        return path[::-1]

    def groups(self) -> Iterator[Zipper]:
        """Yield the capturing groups at or below this node, from left to right."""
        below = preorder(self, lambda z: [child for child in z.children if child.groups_inside])
        return (zipper for zipper in below if isinstance(zipper.node, tree.Group))
