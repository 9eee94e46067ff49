"""Static semantics: what is read off a node's place in the pattern (22.2.1)."""

from __future__ import annotations

from ecmare.spec.names import capturing_group_name
from ecmare.spec.zipper import Zipper
from ecmare.syntax import tree


def count_left_capturing_parens_within(node: Zipper) -> int:
    """22.2.1.2 CountLeftCapturingParensWithin."""
    assert isinstance(node.node, tree.Node)  # 1
    return node.groups_inside  # 2


def count_left_capturing_parens_before(node: Zipper) -> int:
    """22.2.1.3 CountLeftCapturingParensBefore."""
    assert isinstance(node.node, tree.Node)  # 1
    pattern_to_node = node.path()  # 2
    enclosing = sum(isinstance(z.node, tree.Group) for z in pattern_to_node[:-1])
    return enclosing + sum(z.groups_in_left_siblings for z in pattern_to_node)  # 3


def might_both_participate(x: Zipper, y: Zipper) -> bool:
    """22.2.1.4 MightBothParticipate."""
    to_x, to_y = x.path(), y.path()
    assert to_x[0] is to_y[0]  # 1
    fork = [a for a, b in zip(to_x, to_y, strict=False) if a is b][-1]
    if isinstance(fork.node, tree.Disjunction):  # 2
        return False
    return True  # 3


def group_specifiers_that_match(this_group_name: Zipper) -> list[Zipper]:
    """22.2.1.9 GroupSpecifiersThatMatch."""
    assert isinstance(this_group_name.node, tree.Backreference)
    name = capturing_group_name(this_group_name.node.written[len("\\k<") : -1])  # 1
    pattern = this_group_name.path()[0]  # 2
    result = []  # 3
    for group in pattern.groups():  # 4
        if name_of(group) == name:  # 4.a
            result.append(group)  # 4.a.i
    return result  # 5


def name_of(group: Zipper) -> str | None:
    assert isinstance(group.node, tree.Group)
    return capturing_group_name(group.node.written) if group.node.written else None
