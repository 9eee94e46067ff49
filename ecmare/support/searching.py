"""What every engine written in Python offers to the layers above it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from enum import IntEnum
from typing import Protocol

from ecmare.support.buffers import Characters
from ecmare.support.interface import Span
from ecmare.support.record import record

#: The span of each group that took part, by its number. Where a pattern `notes_last`, the group that
#: closed last comes first.
Captures = Mapping[int, Span]


def by_number(spans: Iterable[Span | None]) -> Captures:
    """Return the captures, given the span of each group from the first on, or None if it is unset."""
    return {number: span for number, span in enumerate(spans, 1) if span}


class Anchoring(IntEnum):
    """Where a match may lie. The kernel uses the same numbers."""

    SEARCH = 0
    START = 1
    FULL = 2
    #: At the start, and not empty. Only Python's semantics asks for this, after an empty match.
    NON_EMPTY = 3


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
