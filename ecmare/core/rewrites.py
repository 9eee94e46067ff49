"""Rewrites that keep every match and every group, whatever rules are on the nodes."""

from __future__ import annotations

from itertools import groupby

from ecmare.core import form
from ecmare.core.form import Alt, Chars, Core, Expr, Repeat, Seq
from ecmare.core.rules import EmptyIteration
from ecmare.core.shapes import is_empty_last, reports_empty_iteration
from ecmare.core.traversal import rewrite
from ecmare.core.trie import factor_prefixes
from ecmare.core.tuning import Tuning
from ecmare.support import limits
from ecmare.support.trampoline import Step
from ecmare.unicode.charset import CharSet


def optimise(pattern: Core, tuning: Tuning) -> Core:
    # POSIX shares the text out among groups by how the items are bracketed.
    bracketed = pattern.prefers_longest and bool(pattern.root.groups)

    def rule(expr: Expr, backward: bool) -> Step[Expr]:
        if tuning.drop_empty_repeats:
            expr = drop_empty_repeat(expr)
        if tuning.flatten:
            expr = flatten(expr, bracketed)
        if tuning.merge_sets:
            expr = merge_sets(expr)
        if tuning.merge_repeats:
            expr = merge_adjacent_repeats(merge_nested_repeats(expr))
        if tuning.drop_minimums:
            expr = drop_minimum(expr)
        if tuning.factor_prefixes and isinstance(expr, Alt) and not backward:
            return factor_prefixes(expr.items)
        return expr

    return pattern.with_root(rewrite(pattern.root, rule))


def with_empty_iterations(root: Expr) -> Expr:
    """Write `(a*)*` as `(a*)+|`, so that a backtracker takes the one empty iteration that POSIX does.

    Only a backreference can tell that from none, by the groups that it sets.
    """

    def rule(expr: Expr, _: bool) -> Expr:
        if isinstance(expr, Repeat) and reports_empty_iteration(expr) and not expr.body.shortest:
            return Alt([expr.with_counts(1, expr.max), form.EMPTY])
        return expr

    return rewrite(root, rule)


def drop_empty_repeat(expr: Expr) -> Expr:
    """`r*` is empty if `r` never consumes: JavaScript rejects each iteration of it.

    This is the rewrite proved in De Santo, Barrière and Pit-Claudel, section 5. Where an empty
    iteration can be taken it sets its groups, so there `r` must have none.
    """
    if not isinstance(expr, Repeat) or expr.min or expr.longest:
        return expr
    is_seen = expr.groups and expr.rules.empty_iteration is not EmptyIteration.FAILS
    return expr if is_seen else form.EMPTY


def drop_minimum(expr: Expr) -> Expr:
    """`(?:a|){5}` is `(?:a|){0,5}`, which needs no empty iterations to make up its count."""
    if not isinstance(expr, Repeat) or expr.min == 0 or expr.groups:
        return expr
    if (expr.greedy or expr.min == expr.max) and is_empty_last(expr.body):
        return Repeat(expr.body, 0, expr.max, True, expr.rules)
    return expr


def flatten(expr: Expr, bracketed: bool) -> Expr:
    """`a(?:bc)` is `abc`, and `a|(?:b|c)` is `a|b|c`."""
    kind = type(expr)
    if kind not in (Seq, Alt) or kind not in map(type, expr.parts):
        return expr
    items: list[Expr] = []
    for part in limits.timed(expr.parts):
        must_stay = bracketed and kind is Seq and part.shortest < part.longest
        items += part.parts if type(part) is kind and not must_stay else [part]
    return form.seq(items) if kind is Seq else form.alt(items)


def merge_sets(expr: Expr) -> Expr:
    """`a|b` is `[ab]`."""
    if not isinstance(expr, Alt):
        return expr
    items: list[Expr] = []
    for are_sets, run in groupby(limits.timed(expr.items), lambda item: isinstance(item, Chars)):
        if are_sets:
            items.append(Chars(CharSet.union(item.set for item in run if isinstance(item, Chars))))
        else:
            items += run
    return form.alt(items) if len(items) < len(expr.items) else expr


def merge_nested_repeats(expr: Expr) -> Expr:
    """For a set `x`, `(?:x{2}){3}` is `x{6}`, and `(?:x{1,2}){0,3}` is `x{0,6}`."""
    match expr:
        case Repeat(body=Repeat(body=Chars()) as inner):
            is_fixed = expr.min == expr.max and inner.min == inner.max
            if is_fixed or (expr.greedy and inner.greedy and inner.min <= 1):
                return form.repeat(inner.body, expr.shortest, expr.longest)
    return expr


def merge_adjacent_repeats(expr: Expr) -> Expr:
    """For a set `x`, `x+x*` is `x+` and `xx*` is `x+`: both try the same totals, largest first."""
    if not isinstance(expr, Seq) or not any(type(item) is Repeat for item in expr.items):
        return expr
    items: list[Expr] = []
    for item in limits.timed(expr.items):
        body = item.body if isinstance(item, Repeat) and item.greedy else None
        if items and isinstance(body, Chars) and _greedy_set(items[-1]) == body.set:
            last = items.pop()
            counts = last.shortest + item.shortest, last.longest + item.longest
            items.append(form.repeat(body, *counts))
        else:
            items.append(item)
    return form.seq(items) if len(items) < len(expr.items) else expr


def _greedy_set(expr: Expr) -> CharSet | None:
    body = expr.body if isinstance(expr, Repeat) and expr.greedy else expr
    return body.set if isinstance(body, Chars) else None
