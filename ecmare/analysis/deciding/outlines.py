"""A canonical form that shows cheaply that two patterns are the same, however each was spelt."""

from __future__ import annotations

from collections.abc import Sequence

from ecmare.analysis.deciding import assertions
from ecmare.core import form
from ecmare.core.form import TEXT_END, TEXT_START, Expr
from ecmare.core.rewrites import flatten
from ecmare.core.shapes import is_empty_last, may_skip_a_group
from ecmare.core.traversal import rewrite, walk
from ecmare.support.limits import timed
from ecmare.unicode.charset import CODE_POINTS, LINE_FEED, CharSet

#: A label for each node, in preorder. If both or neither prefer the longest match, two patterns
#: with equal outlines give equal answers.
Outline = tuple[object, ...]


def outline(root: Expr, groups: Sequence[int] = (), *, longest: bool = False) -> Outline:
    """Return a pattern's outline, for the first match or the `longest`. Only `groups` count."""
    indices = {number: index for index, number in enumerate(groups)}

    def rule(expr: Expr, _: bool) -> Expr:
        if type(expr) is form.Capture and expr.group not in indices:
            return expr.body
        expr = as_peek(expr)
        if not (expr.parts or assertions.is_simple(expr)):
            return expr
        expr = flatten(expr, bracketed=longest and bool(groups))
        if type(expr) is not form.Seq and not assertions.is_simple(expr):
            return expr
        items: list[Expr] = []
        parts = _joined(expr.items) if type(expr) is form.Seq else [expr]
        for run, context in assertions.runs(parts):
            if context:
                made = assertions.as_lookarounds(
                    assertions.condition(form.seq(run), context), context
                )
                run = list(made.items) if type(made) is form.Seq else [made]
            items += run
        return form.seq(items)

    return tuple(
        indices[expr.group] if type(expr) is form.Capture else _label(expr)
        for expr in walk(rewrite(root, rule, leaves=True))
    )


def _joined(items: Sequence[Expr]) -> list[Expr]:
    """Undo two spellings that some dialects need: `$(?!\\n)` for the end, and `x{0,2}x{0,2}` for `x{0,4}`."""
    joined: list[Expr] = []
    for item in timed(items):
        last = joined[-1] if joined else form.EMPTY
        if (
            type(item) is form.Peek
            and _label(item) == (LINE_FEED, True, True)
            and is_last_line_end(last)
        ):
            joined[-1] = TEXT_END
        elif type(last) is form.Repeat and type(item) is form.Repeat and _go_on(last, item):
            counts = last.min + item.min, last.max + item.max
            joined[-1] = form.repeat(item.body, *counts, item.greedy, item.rules)
        else:
            joined.append(item)
    return joined


def _go_on(a: form.Repeat, b: form.Repeat) -> bool:
    """Tell whether two repeats try the same ways, in the same order, as one with the sum of their counts."""
    is_in_order = a.min == a.max or (not b.min and a.greedy and b.greedy)
    if not (is_in_order and a.body.shortest and a.size == b.size) or a.groups or b.groups:
        return False
    return list(map(_label, walk(a.body))) == list(map(_label, walk(b.body)))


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
    """Tell whether `expr` is Python's `$`, or `(?=\\n?$)`, as JavaScript's users write it."""
    labels = map(_label, walk(expr))
    return expr.size == len(_LAST_LINE_END) and list(labels) == _LAST_LINE_END


def _label(expr: Expr) -> object:
    match expr:
        case form.Chars():
            return expr.set
        case form.Peek():
            return expr.set, expr.ahead, expr.negated
        case form.Look():
            return form.Look, expr.ahead, expr.negated
        case form.Repeat():
            is_greedy = expr.greedy or expr.min == expr.max
            return form.Repeat, expr.min, expr.max, is_greedy, *_rules_that_matter(expr)
        case form.Conditional():
            return form.Conditional, expr.group
        case form.Backreference():
            return expr.numbers, expr.folding, expr.strict
    return type(expr), len(expr.parts)


def _rules_that_matter(expr: form.Repeat) -> tuple[bool, bool]:
    """Tell whether it takes an empty iteration, and keeps an earlier one's groups, where that can show."""
    shows_empty = bool(expr.groups) or (expr.greedy and not is_empty_last(expr.body))
    keeps = not expr.rules.clears_groups and expr.max > 1 and may_skip_a_group(expr.body)
    return expr.takes_empty and expr.min < expr.max and shows_empty, keeps


_LAST_LINE_END = list(map(_label, walk(form.LastLineEnd())))
