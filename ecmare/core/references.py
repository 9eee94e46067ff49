"""Which groups a pattern's backreferences and conditionals read."""

from __future__ import annotations

from collections.abc import Iterator

from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.support.walks import preorder


def backreferences(root: Expr) -> list[form.Backreference]:
    return [each for each in _walk_to_readers(root) if type(each) is form.Backreference]


def groups_referred_to(root: Expr) -> set[int]:
    return {number for each in backreferences(root) for number in each.numbers}


def groups_read(root: Expr) -> set[int]:
    """Return the groups that are referred to, or that a conditional tests."""
    return groups_referred_to(root) | _groups_tested(root)


def self_tested_groups(root: Expr) -> set[int]:
    """Return the groups that a conditional inside them tests."""
    tested = _groups_tested(root)
    return {
        each.group
        for each in _walk_to_readers(root)
        if type(each) is form.Capture
        and each.group in tested
        and each.group in _groups_tested(each)
    }


def _groups_tested(root: Expr) -> set[int]:
    return {each.group for each in _walk_to_readers(root) if type(each) is form.Conditional}


def _walk_to_readers(root: Expr) -> Iterator[Expr]:
    """Walk `root`, but do not enter a part that holds no backreference or conditional."""
    return preorder(root, lambda expr: expr.parts if expr.features & form.READS_GROUPS else ())
