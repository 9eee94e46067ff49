"""Telling at a glance that two patterns are one, however each was spelt."""

from __future__ import annotations

from collections.abc import Sequence

from ecmare.analysis.deciding import assertions
from ecmare.core import form
from ecmare.core.form import TEXT_END, TEXT_START, Expr
from ecmare.core.rewrites import flatten
from ecmare.core.traversal import rewrite, walk
from ecmare.unicode.charset import CODE_POINTS, LINE_FEED, CharSet

#: A label for each node, in preorder. Under one semantics, equal outlines give equal answers.
Outline = tuple[object, ...]

_LINE_FEED = form.Chars(LINE_FEED)
#: Python's `$`, as a person would write it elsewhere.
LAST_LINE_END = form.Look(form.Seq([form.Repeat(_LINE_FEED, 0, 1), TEXT_END]), True, False)


def outline(root: Expr, groups: Sequence[int] = (), *, posix: bool = False) -> Outline:
    """Only `groups` count, each by its place in that list."""
    places = {number: place for place, number in enumerate(groups)}

    def rule(expr: Expr, _: bool) -> Expr:
        if type(expr) is form.Capture and expr.group not in places:
            return expr.body
        if is_last_line_end(expr):
            return LAST_LINE_END
        expr = as_peek(expr)
        if not (expr.parts or assertions.is_simple(expr)):
            return expr
        expr = flatten(expr, bracketed=posix and bool(groups))
        if type(expr) is not form.Seq and not assertions.is_simple(expr):
            return expr
        items: list[Expr] = []
        for run, context in assertions.runs(expr.items if type(expr) is form.Seq else [expr]):
            if context:
                made = assertions.as_lookarounds(
                    assertions.condition(form.seq(run), context), context
                )
                run = list(made.items) if type(made) is form.Seq else [made]
            items += run
        return form.seq(items)

    return tuple(
        places[expr.group] if type(expr) is form.Capture else _label(expr)
        for expr in walk(rewrite(root, rule, leaves=True))
    )


def as_peek(expr: Expr) -> Expr:
    """Return `(?=a|$)` as `(?![^a])`, its like behind, and anything else as it is."""
    if type(expr) is not form.Look or type(expr.body) is not form.Alt:
        return expr
    edge = _label(TEXT_END if expr.ahead else TEXT_START)
    sets = [item.set for item in expr.body.items if type(item) is form.Chars]
    if [_label(item) for item in expr.body.items if type(item) is not form.Chars] != [edge]:
        return expr
    return form.Peek(CODE_POINTS - CharSet.union(sets), expr.ahead, not expr.negated)


def is_last_line_end(expr: Expr) -> bool:
    return (
        expr.size == len(_LAST_LINE_ENDS[type(expr) is form.Alt])
        and _labels(expr) in _LAST_LINE_ENDS
    )


def _label(expr: Expr) -> object:
    match expr:
        case form.Chars():
            return expr.set
        case form.Repeat():
            return form.Repeat, expr.min, expr.max, expr.greedy or expr.min == expr.max
    details = (
        getattr(expr, name, None)
        for name in ("set", "ahead", "negated", "numbers", "folding", "strict")
    )
    return type(expr), len(expr.parts), tuple(details)


def _labels(root: Expr) -> Outline:
    return tuple(map(_label, walk(root)))


_LAST_LINE_ENDS = (
    _labels(LAST_LINE_END),
    _labels(form.Alt([TEXT_END, form.Look(form.Seq([_LINE_FEED, TEXT_END]), True, False)])),
)
