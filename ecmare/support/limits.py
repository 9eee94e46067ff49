"""The size limits, and the deadlines and budgets that long-running Python code checks."""

from __future__ import annotations

import gc
from collections.abc import Callable, Collection, Iterable, Iterator
from contextvars import ContextVar
from math import inf
from time import monotonic
from typing import TypeVar

from ecmare.support.errors import Error, LimitError, MatchTimeout

T = TypeVar("T")

PATTERN_LENGTH = 16_000_000
NESTING = 1_000
GROUPS = 65_535
#: The nodes and intervals that expanding classes and names may add. One `\p{RGI_Emoji}` is about 30,000.
EXPANDED_SIZE = 4_000_000
#: Suspended calls in the `spec` engine, which needs one or two for each character of a repeat.
FRAMES = 4_000_000
#: Alternatives that one derivative may have to consider.
DERIVATIVE_SIZE = 500_000
#: What one lazy automaton keeps before it is flushed, counted in transitions and threads.
AUTOMATON_CACHE = 200_000
#: What one search for a witness may explore, in the same units.
ANALYSIS_BUDGET = 600_000

_innermost: ContextVar[_Allowance | None] = ContextVar("ecmare allowance", default=None)


def exceeded(what: str, limit: int) -> LimitError:
    """Return the error for passing a limit, such as 1000 "levels of nesting"."""
    return LimitError(f"the limit of {limit:,} {what} was passed")


def checked_timeout(timeout: float | None) -> float | None:
    """Return `timeout` if it is None or a positive number of seconds."""
    if timeout is None:
        return None
    if isinstance(timeout, bool) or not isinstance(timeout, int | float):
        raise TypeError(
            f"timeout must be a number of seconds or None, not {type(timeout).__name__}"
        )
    if not timeout > 0:
        raise Error(f"timeout must be above 0 seconds, not {timeout}")
    return timeout if timeout < 1e300 else float("inf")


class _Allowance:
    """A context within which `check_deadline` calls `check`, here and in those that enclose it."""

    __slots__ = ("_token", "end", "outer")

    def _begin(self, seconds: float) -> None:
        self.outer = _innermost.get()
        self.end: float = min(self.outer.end if self.outer else inf, monotonic() + seconds)
        self._token = _innermost.set(self)

    def check(self) -> None:
        if monotonic() > self.end:
            raise MatchTimeout


class Deadline(_Allowance):
    """Within this context, `check_deadline` raises once `seconds` have passed."""

    __slots__ = ("_seconds",)

    def __init__(self, seconds: float | None) -> None:
        self._seconds = seconds

    def __enter__(self) -> None:
        if self._seconds is not None:
            self._begin(self._seconds)

    def __exit__(self, *_: object) -> None:
        if self._seconds is not None:
            _innermost.reset(self._token)


class Budget(_Allowance):
    """Within this context, `check_deadline` raises `LimitError` once it has been called too often.

    The engines in Python check every few dozen microseconds of work, so this bounds their time
    too, but with a result that does not depend on how busy the machine is.
    """

    __slots__ = ("_checks", "_left")

    def __init__(self, checks: int) -> None:
        self._checks = self._left = checks

    def __enter__(self) -> None:
        self._begin(inf)

    def __exit__(self, *_: object) -> None:
        _innermost.reset(self._token)

    def check(self) -> None:
        super().check()
        self._left -= 1
        if self._left < 0:
            raise exceeded("units of work", self._checks)


class Building(Deadline):
    """A deadline for building something of a given size. If that is large, the collector waits.

    Millions of new nodes would have it scan them all again and again, and its pauses would
    overrun any deadline. They hold no cycles, so it has nothing to find.
    """

    __slots__ = ("_pauses",)

    def __init__(self, seconds: float | None, size: int) -> None:
        self._seconds = seconds
        self._pauses = size > 2_000 and gc.isenabled()

    def __enter__(self) -> None:
        if self._seconds is not None:
            super().__enter__()
        if self._pauses:
            gc.disable()

    def __exit__(self, *_: object) -> None:
        if self._pauses:
            gc.enable()
        if self._seconds is not None:
            super().__exit__()


def check_deadline() -> None:
    """Raise `MatchTimeout` if the current deadline has passed, or `LimitError` if a budget has."""
    allowance = _innermost.get()
    while allowance is not None:
        allowance.check()
        allowance = allowance.outer


def seconds_left() -> float | None:
    """Return a `timeout` that ends with the current deadline."""
    allowance = _innermost.get()
    if allowance is None or allowance.end == inf:
        return None
    return max(allowance.end - monotonic(), 1e-6)


def timed(items: Collection[T]) -> Iterable[T]:
    """Return `items` to loop over, with the deadline checked on the way if they are many."""
    return items if len(items) < 64 else _checking(items)


def timer_for(size: int) -> Callable[[Collection[T]], Iterable[T]]:
    """Return `timed`, or something quicker for a job too small to have a long loop."""
    return timed if size >= 256 else iter


def _checking(items: Iterable[T]) -> Iterator[T]:
    for index, item in enumerate(items):
        if index % 32 == 0:
            check_deadline()
        yield item
