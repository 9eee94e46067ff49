"""Walking and rewriting the core form without recursion."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.support import limits
from ecmare.support.trampoline import Step, Task, run
from ecmare.unicode.charset import CODE_POINTS


def walk(root: Expr) -> Iterator[Expr]:
    """Yield `root` and every expression below it."""
    pending = [root]
    while pending:
        limits.check_deadline()
        expr = pending.pop()
        yield expr
        pending += expr.parts


def rewrite(root: Expr, rule: Callable[[Expr, bool], Step[Expr]], *, leaves: bool = False) -> Expr:
    """Apply `rule`, from the bottom up, to each expression that has parts, and to the `leaves` if asked.

    Its second argument tells whether JavaScript matches the expression from right to left.
    """

    def visit(expr: Expr, backward: bool) -> Task[Expr]:
        inward = not expr.ahead if isinstance(expr, form.Look) else backward
        parts, changed = list(expr.parts), False
        for index, part in enumerate(parts):
            if leaves or part.size > 1:
                parts[index] = yield visit(part, inward)
                changed |= parts[index] is not part
        return rule(expr.with_parts(parts) if changed else expr, backward)

    return run(visit(root, False))


def is_anchored(root: Expr) -> bool:
    """Tell whether every match plainly begins with a `^` that means the start of the text."""
    pending = [root]
    while pending:
        expr = pending.pop()
        if isinstance(expr, form.Alt | form.Capture):
            pending += expr.parts
        elif isinstance(expr, form.Seq) and expr.items:
            pending.append(expr.items[0])
        elif not (
            isinstance(expr, form.Peek)
            and expr.negated
            and not expr.ahead
            and expr.set == CODE_POINTS
        ):
            return False
    return True
