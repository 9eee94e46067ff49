"""The cap on empty iterations, for the engines that take a repeat's iterations one by one.

A repeat such as `(|a){1000000}` makes up its minimum with empty iterations. On a text of n
characters at most n iterations consume, so a minimum far above n gives the same match and groups
as one a little above it.
"""

from __future__ import annotations

from ecmare.core import form
from ecmare.core.form import Core, Expr
from ecmare.core.traversal import rewrite, walk
from ecmare.support.typing import TypeGuard

#: Beyond one for each character, two forced iterations can still matter: one to show that an empty
#: iteration is possible, and the last, whose groups are reported. The kernel is given this too.
SPARE_ITERATIONS = 2


def can_be_capped(root: Expr) -> bool:
    """An empty iteration that reads the groups of the one before may do something new each time."""
    if not root.features & form.READS_GROUPS:
        return True
    return all(expr.rules.clears_groups for expr in walk(root) if _may_force_empty(expr))


def forced_empty_iterations(root: Expr) -> int:
    """Return the largest minimum of a repeat whose body can match the empty text."""
    return max((expr.min for expr in walk(root) if _may_force_empty(expr)), default=0)


def capped(pattern: Core, length: int) -> Core:
    """Return a pattern that gives the same answers on every text of up to `length` characters."""
    cap = length + SPARE_ITERATIONS

    def rule(expr: Expr, _: bool) -> Expr:
        if _may_force_empty(expr) and expr.min > cap:
            return expr.with_counts(cap, cap + expr.max - expr.min)
        return expr

    return pattern.with_root(rewrite(pattern.root, rule))


def _may_force_empty(expr: Expr) -> TypeGuard[form.Repeat]:
    return isinstance(expr, form.Repeat) and expr.body.shortest == 0
