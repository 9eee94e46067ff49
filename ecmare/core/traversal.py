"""Walking and rewriting the core form without recursion."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from operator import attrgetter

from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.support.trampoline import Step, Task, run
from ecmare.support.typing import Any
from ecmare.support.walks import preorder


def walk(root: Expr) -> Iterator[Expr]:
    """Yield `root` and every expression below it."""
    return preorder(root, attrgetter("parts"))


def rewrite(
    root: Expr,
    rule: Callable[[Expr, bool], Step[Expr]],
    *,
    leaves: bool = False,
    holding: int = 0,
    sources: dict[Expr, Any] | None = None,
) -> Expr:
    """Apply `rule`, from the bottom up, to each expression that has parts, and to the `leaves` if asked.

    Given some features, apply it instead to the root and to each expression that is `holding` one.
    The rule's second argument tells whether the expression is matched from right to left. In
    `sources`, what takes an expression's place inherits its entry.
    """

    def visit(expr: Expr, backward: bool) -> Task[Expr]:
        inward = not expr.ahead if isinstance(expr, form.Look) else backward
        parts, changed = list(expr.parts), False
        for index, part in enumerate(parts):
            if part.features & holding if holding else leaves or part.size > 1:
                parts[index] = yield visit(part, inward)
                changed |= parts[index] is not part
        result = rule(expr.with_parts(parts) if changed else expr, backward)
        if sources is None or expr not in sources:
            return result
        made: Expr = yield result
        sources.setdefault(made, sources[expr])
        return made

    return run(visit(root, False))


def replaced(root: Expr, old: Expr, new: Expr, sources: dict[Expr, Any] | None = None) -> Expr:
    return rewrite(root, lambda expr, _: new if expr is old else expr, leaves=True, sources=sources)


def without_groups(root: Expr) -> Expr:
    """Return an expression that matches as `root` does, and captures nothing."""

    def rule(expr: Expr, _: bool) -> Expr:
        return expr.body if isinstance(expr, form.Capture) else expr

    return rewrite(root, rule) if root.groups else root
