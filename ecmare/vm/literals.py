"""Required literals: the few ways in which a piece of pattern can begin.

A literal here is a string of sets, so that one stands for all the cases of a word.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.unicode.charset import CharSet

Literal = tuple[CharSet, ...]
#: What is left to match: a list of expressions from an index on, and then the rest.
_Rest: TypeAlias = "tuple[Sequence[Expr], int, _Rest] | None"

#: Literals stop growing at this length, at this number, or when one more character takes this many steps.
_LONGEST = 16
_MOST = 48
_EFFORT = 600


def prefix_literals(items: Sequence[Expr], start: int) -> list[Literal]:
    """Return literals of one length such that every match of `items[start:]` begins with one."""
    frontier: list[tuple[Literal, _Rest]] = [((), (items, start, None))]
    for _ in range(_LONGEST):
        longer = _extend(frontier)
        if not longer:
            break
        frontier = longer
    return list(dict.fromkeys(literal for literal, _ in frontier))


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
            longer.append(((*literal, expr.set), after))
        elif expr.longest == 0:
            pending.append((literal, after))
        elif isinstance(expr, form.Seq | form.Capture):
            pending.append((literal, (expr.parts, 0, after)))
        elif isinstance(expr, form.Alt) and len(expr.items) <= _MOST:
            pending += [(literal, ([item], 0, after)) for item in reversed(expr.items)]
        elif isinstance(expr, form.Repeat):
            lowered = form.Repeat(expr.body, max(expr.min - 1, 0), expr.max - 1)
            pending.append((literal, ([expr.body, lowered], 0, after)))
            pending += [(literal, after)] if expr.min == 0 else []
        else:
            break
    return None
