"""Depth-first walks of any tree, from left to right and without recursion. Both check the deadline."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from ecmare.support.limits import check_deadline
from ecmare.support.typing import TypeVar

T = TypeVar("T")

_ITEMS_PER_CHECK = 32


def preorder(root: T, children: Callable[[T], Sequence[T]]) -> Iterator[T]:
    """Yield `root` and everything below it, each item before its children are asked for."""
    pending, count = [root], 0
    while pending:
        item = pending.pop()
        yield item
        pending += children(item)[::-1]
        if (count := count + 1) % _ITEMS_PER_CHECK == 0:
            check_deadline()


def leaves(root: T, children: Callable[[T], Sequence[T] | None]) -> Iterator[T]:
    """Yield the items for which `children` gives None. One that has no children yields nothing."""
    pending, count = [root], 0
    while pending:
        item = pending.pop()
        below = children(item)
        if below is None:
            yield item
        else:
            pending += below[::-1]
        if (count := count + 1) % _ITEMS_PER_CHECK == 0:
            check_deadline()
