"""Shapes that the optimiser and the engines look for in the core form."""

from __future__ import annotations

from collections.abc import Sequence

from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.rules import EmptyIteration
from ecmare.support import limits
from ecmare.support.walks import leaves
from ecmare.unicode.charset import CODE_POINTS, CharSet


def is_anchored(root: Expr) -> bool:
    """Tell whether every match plainly begins with a `^` that means the start of the text."""
    return _is_at_edge(root, ahead=False)


def ends_with_text(root: Expr) -> bool:
    """Tell whether every match plainly ends at the end of the text, or before its last line feed."""
    return _is_at_edge(root, ahead=True)


def _is_at_edge(root: Expr, ahead: bool) -> bool:
    pending = [root]
    while pending:
        expr = pending.pop()
        if type(expr) is form.Seq and expr.items:
            pending.append(expr.items[-ahead])
        elif type(expr) is form.Capture or type(expr) is form.Alt:
            pending += expr.parts
            limits.check_deadline()
        elif not _is_edge(expr, ahead):
            return False
    return True


def _is_edge(expr: Expr, ahead: bool) -> bool:
    if type(expr) is not form.Peek:
        return ahead and type(expr) is form.LastLineEnd
    return expr.negated and expr.ahead == ahead and expr.set.bounds == CODE_POINTS.bounds


def top_level_items(root: Expr) -> list[Expr]:
    """Return the items that every match goes through in turn, with groups opened up."""
    if type(root) is form.Seq and root.is_word:
        return list(root.items)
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
    """Tell whether `body` can always match the empty text, but tries that last, as `a*` and `a|` do."""

    def last_resort(expr: Expr) -> Sequence[Expr] | None:
        if isinstance(expr, form.Alt) and all(item.shortest for item in expr.items[:-1]):
            return expr.items[-1:]
        if isinstance(expr, form.Repeat) and expr.takes_empty and expr.greedy:
            return expr.parts  # It is empty as soon as its body is.
        return _items_in_turn(expr)

    return all(
        isinstance(expr, form.Repeat) and expr.greedy and expr.min == 0
        for expr in leaves(body, last_resort)
    )


def may_skip_a_group(body: Expr) -> bool:
    """Tell whether some match of `body` may leave one of its groups as it was."""

    def certain_parts(expr: Expr) -> Sequence[Expr] | None:
        is_optional = type(expr) is form.Repeat and expr.min == 0
        if expr.groups and (is_optional or isinstance(expr, form.Alt | form.Conditional)):
            return None
        return expr.parts if expr.groups else ()

    return any(leaves(body, certain_parts))


def first_path_is_posix(root: Expr) -> bool:
    """Tell whether, of a backtracker's paths over one span, the first always has POSIX's groups.

    Both take the first branch that fits. In a sequence POSIX gives each item its longest text, and
    so does a backtracker if it tries the longest first, or if the other items leave no choice.
    """
    for expr in _holding_groups(root):
        if type(expr) is form.Seq and not all(map(tries_longest_first, _varying(expr.items)[:-1])):
            return False
        if type(expr) is form.Repeat:
            body = expr.body
            if body.shortest == 0 or (expr.max > 1 and body.shortest < body.longest):
                return False
    return True


def _varying(items: Sequence[Expr]) -> list[Expr]:
    return [item for item in items if item.shortest < item.longest]


def tries_longest_first(expr: Expr) -> bool:
    """Tell whether `expr` varies in length only by one greedy repeat of something that does not."""
    while type(expr) is not form.Repeat:
        if type(expr) is form.Capture:
            expr = expr.body
        elif type(expr) is form.Seq and len(inner := _varying(expr.items)) == 1:
            expr = inner[0]
        else:
            return False
    return expr.greedy and expr.body.shortest == expr.body.longest


def reports_empty_iteration(expr: form.Repeat) -> bool:
    """Tell whether a repeat that is given the empty text takes an optional iteration, for its groups."""
    is_posix = expr.rules.empty_iteration is EmptyIteration.ONLY_ALONE
    return is_posix and expr.min == 0 < expr.max and bool(expr.groups)


def has_group_in_empty_repeat(root: Expr) -> bool:
    """Tell whether an empty iteration can hold a group. POSIX has its own rules for those."""
    return any(
        isinstance(expr, form.Repeat) and expr.body.shortest == 0 for expr in _holding_groups(root)
    )


def _holding_groups(root: Expr) -> list[Expr]:
    """Return the expressions that hold a group, but for the groups that hold no other."""
    found = [root] if root.groups else []
    for expr in found:
        found += [part for part in expr.parts if len(part.groups) > (type(part) is form.Capture)]
    return found


def consumable(root: Expr) -> CharSet:
    """Return every character that `root` can consume."""
    sets: list[CharSet] = []
    level, timed = {root}, limits.timer_for(root.size)
    while level:  # Leaves are shared, so a set of each depth's expressions is far smaller.
        below: set[Expr] = set()
        for expr in timed(list(level)):
            if type(expr) is form.Chars:
                sets.append(expr.set)
            elif type(expr) is form.Backreference:
                return CODE_POINTS
            elif expr.longest:
                below.update(expr.parts)
        level = below
    return CharSet.union(sets)
