"""Splitting a lookbehind into several of fixed width, which is all that `re` takes."""

from __future__ import annotations

from collections.abc import Sequence

from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.rewrites import flatten

_MOST_WAYS = 16


def fixed_widths(body: Expr) -> list[Expr]:
    """Return alternatives of fixed width that together are `body`, or none if they would be many."""
    pending, found = [body], list[Expr]()
    while pending and len(pending) + len(found) <= _MOST_WAYS:
        expr = pending.pop()
        if expr.shortest == expr.longest:
            found.append(expr)
            continue
        items = list(expr.items) if type(expr) is form.Seq else [expr]
        index = next(i for i, item in enumerate(items) if item.shortest < item.longest)
        ways = _ways(items[index])
        would_copy_a_group = expr.groups and type(expr) is not form.Alt
        if would_copy_a_group or not ways:
            return []
        before, after = items[:index], items[index + 1 :]
        pending += [flatten(form.seq([*before, way, *after]), False) for way in reversed(ways)]
    return [] if pending else found


def _ways(expr: Expr) -> Sequence[Expr]:
    if type(expr) is not form.Repeat:
        return expr.parts if type(expr) is form.Alt else ()
    if expr.max > _MOST_WAYS:
        return ()
    if expr.min == expr.max:
        return [flatten(form.seq([expr.body] * expr.min), False)]
    return [expr.with_counts(n, n) if n else form.EMPTY for n in range(expr.min, expr.max + 1)]
