"""Locations in a text, and the table that memoises the papers' functions during one search."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, TypeVar

from ecmare.papers.expressions import RE, Reach
from ecmare.support import limits
from ecmare.support.buffers import Characters
from ecmare.support.trampoline import Step, Task
from ecmare.unicode.charset import EDGE

T = TypeVar("T")
Table = dict[Hashable, Any]


class Location:
    """A position between two characters, and the direction of reading: 1, or -1 for backwards."""

    __slots__ = ("direction", "index", "table", "text")

    def __init__(
        self, text: Characters, index: int, direction: int = 1, table: Table | None = None
    ) -> None:
        self.text, self.index, self.direction = text, index, direction
        self.table: Table = {} if table is None else table

    def at(self, index: int) -> Location:
        return Location(self.text, index, self.direction, self.table)

    def advanced(self) -> Location:
        return self.at(self.index + self.direction)

    def reversed(self) -> Location:
        return Location(self.text, self.index, -self.direction, self.table)

    def next(self) -> int:
        """Return the character to be read, or `EDGE` at the final location."""
        index = self.index - (self.direction < 0)
        return ord(self.text[index]) if 0 <= index < len(self.text) else EDGE

    def seen_with(self, context: Reach) -> Hashable:
        """Return all that an expression can see of this location, if it looks as far as `context`."""
        if context is Reach.NONE:
            return self.next()
        if context is Reach.NEIGHBOURS:
            return self.reversed().next(), self.next()
        return self.index, self.direction


def recall(table: Table, key: Hashable, compute: Callable[[], Step[T]]) -> Step[T]:
    """Return what `compute` gives, from the table if it is there."""
    known: T | None = table.get(key)
    return _record(table, key, compute) if known is None else known


def _record(table: Table, key: Hashable, compute: Callable[[], Step[T]]) -> Task[T]:
    result: T = yield compute()
    if len(table) > limits.AUTOMATON_CACHE:
        table.clear()
    table[key] = result
    return result


Definition = Callable[[RE, Location], Task[T]]


def tabled(context: Reach) -> Callable[[Definition[T]], Callable[[RE, Location], Step[T]]]:
    """Memoise a function of an expression and a location, which itself looks as far as `context`."""

    def decorate(function: Definition[T]) -> Callable[[RE, Location], Step[T]]:
        @wraps(function)
        def look_up(r: RE, x: Location) -> Step[T]:
            key = function, r, x.seen_with(max(context, r.context))
            return recall(x.table, key, lambda: function(r, x))

        return look_up

    return decorate
