"""Sharing out a matched span by lengths alone, where they leave POSIX no choice.

That spares the marked automaton its worst cases: `(a|b)*a(a|b){20}` has millions of states, but
its groups lie at fixed distances from the end.
"""

from __future__ import annotations

from ecmare.core import form
from ecmare.core.form import Node

Share = tuple[Node, int, int]


def shared_by_length(
    node: Node, start: int, end: int, middles: dict[Node, Node]
) -> list[Share] | None:
    """Return the span of each part of `node`, or None if it takes matching to tell.

    `middles` keeps what is left of each sequence, so that its automaton is found again.
    """
    match node:
        case form.Capture() | form.And():
            return [(part, start, end) for part in node.parts]
        case form.Repeat() if 0 < node.body.shortest == node.body.longest:
            return [(node.body, end - node.body.longest, end)] if start < end else []
        case form.Seq():
            free = [i for i, item in enumerate(node.items) if item.shortest != item.longest] or [0]
            shares = []
            for item in node.items[: free[0]]:
                shares.append((item, start, start + item.longest))
                start += item.longest
            for item in node.items[: free[-1] : -1]:
                shares.append((item, end - item.longest, end))
                end -= item.longest
            if node not in middles:
                middles[node] = form.seq(node.items[free[0] : free[-1] + 1])
            return [*shares, (middles[node], start, end)] if shares else None
    return None
