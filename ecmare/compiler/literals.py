"""Required literals: the few ways in which a piece of pattern can begin.

A literal here is a string of sets, so that one stands for all the cases of a word.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import takewhile

from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.support.typing import TypeAlias, cast

Literal = tuple[form.Chars, ...]
#: What is left to match: a list of expressions from an index on, and then the rest.
_Rest: TypeAlias = "tuple[Sequence[Expr], int, _Rest] | None"

#: Literals stop growing at this length, at this number, or when one more character takes this many steps.
_LONGEST = 16
_MOST = 48
_EFFORT = 300


def prefix_literals(items: Sequence[Expr], start: int) -> list[Literal]:
    """Return literals of one length such that every match of `items[start:]` begins with one."""
    frontier: list[tuple[Literal, _Rest]] = [((), (items, start, None))]
    while (room := _LONGEST - len(frontier[0][0])) > 0:
        longer = _extend_by_runs(frontier, room) or _extend(frontier)
        if not longer:
            break
        frontier = longer
    return list(dict.fromkeys(literal for literal, _ in frontier))


def _extend_by_runs(
    frontier: list[tuple[Literal, _Rest]], most: int
) -> list[tuple[Literal, _Rest]]:
    """Add at once the characters that plainly come next in every literal, if there are any."""
    rests = []
    for literal, rest in frontier:
        if rest is None:
            return []
        run = cast("Literal", tuple(takewhile(_is_chars, rest[0][rest[1] : rest[1] + most])))
        if not (most := len(run)):
            return []
        rests.append((literal, run, *rest))
    return [
        (literal + run[:most], (exprs, index + most, after))
        for literal, run, exprs, index, after in rests
    ]


def _is_chars(expr: Expr) -> bool:
    return type(expr) is form.Chars


def _extend(frontier: list[tuple[Literal, _Rest]]) -> list[tuple[Literal, _Rest]] | None:
    """Add one character to each literal. Give up if a match may end first, or they grow too many."""
    longer: list[tuple[Literal, _Rest]] = []
    pending = frontier[::-1]
    for _ in range(_EFFORT):
        if not pending:
            return longer
        literal, rest = pending.pop()
        if rest is None or len(longer) > _MOST:
            break
        exprs, index, after = rest
        if index == len(exprs):
            pending.append((literal, after))
            continue
        expr = exprs[index]
        after = (exprs, index + 1, after) if index + 1 < len(exprs) else after
        if isinstance(expr, form.Chars):
            longer.append(((*literal, expr), after))
        elif expr.longest == 0:
            pending.append((literal, after))
        elif isinstance(expr, (form.Seq, form.Capture)):
            pending.append((literal, (expr.parts, 0, after)))
        elif isinstance(expr, form.Alt) and len(expr.items) <= _MOST:
            pending += [(literal, ([item], 0, after)) for item in reversed(expr.items)]
        elif isinstance(expr, form.Repeat):
            lowered = expr.with_counts(max(expr.min - 1, 0), expr.max - 1)
            pending.append((literal, ([expr.body, lowered], 0, after)))
            pending += [(literal, after)] if expr.min == 0 else []
        else:
            break
    return None
