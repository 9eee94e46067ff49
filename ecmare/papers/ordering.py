"""Okui and Suzuki's order, in which the POSIX value is the least (Ausaf, Dyckhoff and Urban, 4 and 6).

These enumerate and recurse, so they are for short texts, and patterns with no assertion, `&` or `~`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.values import Branch, Char, Empty, Group, Seq, Stars, Value

#: The way down to a part of a value: at each level, the index of a branch, an item or an iteration.
Position = tuple[int, ...]


def lexical_values(expr: Expr, text: str) -> Iterator[Value]:
    """Yield every value that inhabits `expr` and flattens to `text`."""
    match expr:
        case form.Chars() if len(text) == 1 and ord(text) in expr.set:
            yield Char(text)
        case form.Capture():
            yield from (Group(expr.group, v) for v in lexical_values(expr.body, text))
        case form.Alt():
            for index, item in enumerate(expr.items):
                yield from (Branch(index, v) for v in lexical_values(item, text))
        case form.Repeat():
            yield from map(Stars, _iterations(expr.body, expr.min, expr.max, text))
        case form.Seq():
            yield from (Seq(values) if values else Empty() for values in _in_turn(expr.items, text))


def _in_turn(items: Sequence[Expr], text: str) -> Iterator[tuple[Value, ...]]:
    if not items:
        yield from [] if text else [()]
        return
    for cut in range(len(text) + 1):
        for first in lexical_values(items[0], text[:cut]):
            yield from ((first, *rest) for rest in _in_turn(items[1:], text[cut:]))


def _iterations(body: Expr, least: int, most: int, text: str) -> Iterator[tuple[Value, ...]]:
    """Yield each way to read `text` as iterations. Empty ones come only last, to make up `least`."""
    if not text:
        yield from _in_turn([body] * least, "")
    for cut in range(1, len(text) + 1 if most else 0):
        for first in lexical_values(body, text[:cut]):
            others = _iterations(body, max(least - 1, 0), most - 1, text[cut:])
            yield from ((first, *rest) for rest in others)


def norms(value: Value, position: Position = ()) -> dict[Position, int]:
    """Map each position inside a value to the length of the text there."""
    indexes = [value.index] if isinstance(value, Branch) else range(len(value.parts))
    found = {position: len(value.flatten())}
    for index, part in zip(indexes, value.parts, strict=True):
        found |= norms(part, (*position, index))
    return found


def precedes(a: Value, b: Value) -> bool:
    """Tell whether `a` has the greater norm at the first position where the two differ.

    Outside a value the norm is -1, which is what puts an earlier branch first.
    """
    ours, theirs = norms(a), norms(b)
    for position in sorted(ours | theirs):
        if ours.get(position, -1) != theirs.get(position, -1):
            return ours.get(position, -1) > theirs.get(position, -1)
    return False
