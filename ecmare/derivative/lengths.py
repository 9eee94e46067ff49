"""Sharing out a matched span by lengths alone, where they leave POSIX no choice.

That spares the tagged automaton its worst cases: `(a|b)*a(a|b){20}` has millions of states, but
its groups lie at fixed distances from the end.
"""

from __future__ import annotations

from ecmare.core import form
from ecmare.core.form import Expr

Share = tuple[Expr, int, int]


def shared_by_length(
    expr: Expr, start: int, end: int, middles: dict[Expr, Expr]
) -> list[Share] | None:
    """Return the span of each part of `expr`, or None if it takes matching to tell.

    `middles` keeps what is left of each sequence, so that its automaton is found again.
    """
    match expr:
        case form.Capture() | form.And():
            return [(part, start, end) for part in expr.parts]
        case form.Repeat() if 0 < expr.body.shortest == expr.body.longest:
            return [(expr.body, end - expr.body.longest, end)] if start < end else []
        case form.Seq():
            free = [i for i, item in enumerate(expr.items) if item.shortest != item.longest] or [0]
            shares = []
            for item in expr.items[: free[0]]:
                shares.append((item, start, start + item.longest))
                start += item.longest
            for item in expr.items[: free[-1] : -1]:
                shares.append((item, end - item.longest, end))
                end -= item.longest
            if expr not in middles:
                middles[expr] = form.seq(expr.items[free[0] : free[-1] + 1])
            return [*shares, (middles[expr], start, end)] if shares else None
    return None
