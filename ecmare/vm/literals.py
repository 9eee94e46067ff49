"""The few ways in which a piece of pattern can begin, each spelt out as a string of sets."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from ecmare.core import form
from ecmare.core.form import Node
from ecmare.unicode.charset import CharSet

Strand = tuple[CharSet, ...]
#: What is left to match: a list of nodes from an index on, and then the rest.
_Rest: TypeAlias = "tuple[Sequence[Node], int, _Rest] | None"

_LONGEST = 16
_MOST = 48
_EFFORT = 600


def strands(items: Sequence[Node], start: int) -> list[Strand]:
    """Return strands of one length such that every match of `items[start:]` begins with one."""
    frontier: list[tuple[Strand, _Rest]] = [((), (items, start, None))]
    for _ in range(_LONGEST):
        longer = _extend(frontier)
        if not longer:
            break
        frontier = longer
    return list(dict.fromkeys(strand for strand, _ in frontier))


def _extend(frontier: list[tuple[Strand, _Rest]]) -> list[tuple[Strand, _Rest]] | None:
    """Add one character to each strand. Give up if a match may end first, or they grow too many."""
    longer: list[tuple[Strand, _Rest]] = []
    pending = frontier[::-1]
    for _ in range(_EFFORT):
        if not pending:
            return longer
        strand, rest = pending.pop()
        if rest is None or len(longer) > _MOST:
            break
        nodes, index, after = rest
        if index == len(nodes):
            pending.append((strand, after))
            continue
        node = nodes[index]
        after = (nodes, index + 1, after) if index + 1 < len(nodes) else after
        if isinstance(node, form.Chars):
            longer.append(((*strand, node.set), after))
        elif node.longest == 0:
            pending.append((strand, after))
        elif isinstance(node, form.Seq | form.Capture):
            pending.append((strand, (node.parts, 0, after)))
        elif isinstance(node, form.Alt) and len(node.items) <= _MOST:
            pending += [(strand, ([item], 0, after)) for item in reversed(node.items)]
        elif isinstance(node, form.Repeat):
            lowered = form.Repeat(node.body, max(node.min - 1, 0), node.max - 1)
            pending.append((strand, ([node.body, lowered], 0, after)))
            pending += [(strand, after)] if node.min == 0 else []
        else:
            break
    return None
