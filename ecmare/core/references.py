"""Which groups a pattern's backreferences and conditionals read."""

from __future__ import annotations

from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.traversal import walk


def backreferences(root: Expr) -> list[form.Backreference]:
    parts = walk(root) if root.features & form.READS_GROUPS else ()
    return [each for each in parts if type(each) is form.Backreference]


def groups_referred_to(root: Expr) -> set[int]:
    return {number for each in backreferences(root) for number in each.numbers}


def groups_read(root: Expr) -> set[int]:
    """Return the groups that are referred to, or that a conditional tests."""
    return groups_referred_to(root) | _groups_tested(root)


def self_tested_groups(root: Expr) -> set[int]:
    """Return the groups that a conditional inside them tests."""
    if not (tested := _groups_tested(root)):
        return set()
    groups = (each for each in walk(root) if type(each) is form.Capture and each.group in tested)
    return {each.group for each in groups if each.group in _groups_tested(each)}


def _groups_tested(root: Expr) -> set[int]:
    parts = walk(root) if root.features & form.READS_GROUPS else ()
    return {each.group for each in parts if type(each) is form.Conditional}
