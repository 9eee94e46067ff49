"""Quick guesses at texts that a pattern matches. They ignore its assertions, so each must be checked."""

from __future__ import annotations

from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.support.walks import leaves

_LONGEST = 200


def sample(root: Expr, variety: int) -> str:
    """Return a short text. Each `variety` makes other choices of branch, count and character."""

    def chosen(expr: Expr) -> list[Expr] | None:
        if type(expr) is form.Alt:
            return [expr.items[variety % len(expr.items)]]
        if type(expr) is form.Repeat:
            count = min(max(expr.min, 1 + variety % 3), expr.max, _LONGEST)
            return [expr.body] * count if expr.longest else []
        if type(expr) is form.And:
            return [expr.items[0]]
        return list(expr.items) if type(expr) is form.Seq else None

    characters = []
    for expr, _ in zip(leaves(root, chosen), range(_LONGEST), strict=False):
        if type(expr) is form.Chars and (bounds := expr.set.bounds):
            index = -1 - variety % len(bounds)  # The ends of its intervals, from the highest down.
            characters.append(chr(bounds[index] - index % 2))
    return "".join(characters)
