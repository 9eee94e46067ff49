"""What every engine written in Python offers to the layers above it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import IntEnum
from typing import Protocol

from ecmare.support.buffers import Characters
from ecmare.support.interface import Span
from ecmare.support.record import record

#: The span of each group from the first on, or None for one that did not take part.
Captures = Sequence[Span | None]


class Anchoring(IntEnum):
    """Where a match may lie. The kernel uses the same numbers."""

    SEARCH = 0
    START = 1
    FULL = 2


@record
class Found:
    """A match. Its groups are worked out only if someone asks."""

    start: int
    end: int
    captures: Callable[[], Captures]


class Search(Protocol):
    """An engine at work on one text. It may keep what one search learns for the next."""

    def find(self, start: int, anchoring: Anchoring) -> Found | None: ...


class Engine(Protocol):
    def read(self, text: Characters) -> Search:
        """Return a search of `text`, which is already in code points or units, as the pattern needs."""
