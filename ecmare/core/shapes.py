"""Shapes that the optimiser and the engines look for in the core form."""

from __future__ import annotations

from collections.abc import Sequence

from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.support.walks import leaves, preorder
from ecmare.unicode.charset import CODE_POINTS, CharSet


def is_anchored(root: Expr) -> bool:
    """Tell whether every match plainly begins with a `^` that means the start of the text."""
    return all(
        isinstance(first, form.Peek)
        and first.negated
        and not first.ahead
        and first.set == CODE_POINTS
        for first in leaves(root, _beginnings)
    )


def _beginnings(expr: Expr) -> Sequence[Expr] | None:
    if isinstance(expr, form.Seq):
        return expr.items[:1] or None
    return expr.parts if isinstance(expr, (form.Alt, form.Capture)) else None


def top_level_items(root: Expr) -> list[Expr]:
    """Return the items that every match goes through in turn, with groups opened up."""
    return list(leaves(root, _items_in_turn))


def _items_in_turn(expr: Expr) -> Sequence[Expr] | None:
    return expr.parts if isinstance(expr, (form.Seq, form.Capture)) else None


def run_of_set(expr: Expr) -> tuple[form.Repeat, CharSet] | None:
    """If `expr` is a repeat of one set, perhaps in a group, return that repeat and its set."""
    while isinstance(expr, form.Capture):
        expr = expr.body
    if isinstance(expr, form.Repeat) and isinstance(expr.body, form.Chars):
        return expr, expr.body.set
    return None


def is_empty_last(body: Expr) -> bool:
    """Tell whether `body` can be empty anywhere, but only once all its other ways have failed."""

    def last_resort(expr: Expr) -> Sequence[Expr] | None:
        if isinstance(expr, form.Alt) and all(item.shortest for item in expr.items[:-1]):
            return expr.items[-1:]
        return _items_in_turn(expr)

    return all(
        isinstance(expr, form.Repeat) and expr.greedy and expr.min == 0
        for expr in leaves(body, last_resort)
    )


def consumable(root: Expr) -> CharSet:
    """Return every character that `root` can consume."""
    sets = set()
    for expr in preorder(root, lambda expr: expr.parts if expr.longest else ()):
        if isinstance(expr, form.Chars):
            sets.add(expr.set)
        elif isinstance(expr, form.Backreference):
            return CODE_POINTS
    return CharSet.union(sets)
