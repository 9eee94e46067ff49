"""The size limits, and the deadlines and budgets that long-running Python code checks."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from contextvars import ContextVar
from io import IOBase
from time import monotonic

from ecmare.support.errors import Error, LimitError, MatchTimeout
from ecmare.support.typing import Any, TypeVar

T = TypeVar("T")
_NEVER = float("inf")

PATTERN_LENGTH = 16_000_000
NESTING = 1_000
GROUPS = 65_535
#: The nodes and intervals that expanding classes may add. One `\p{RGI_Emoji}` is about 30,000.
EXPANDED_SIZE = 4_000_000
#: Suspended calls in the `spec` engine, which needs one or two for each character of a repeat.
FRAMES = 4_000_000
#: Alternatives that one derivative may have to consider.
DERIVATIVE_SIZE = 500_000
#: The transitions and threads that one lazy automaton keeps before it is flushed.
AUTOMATON_CACHE = 200_000
#: The transitions and threads that one search for a witness may explore.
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
        kind = type(timeout).__name__
        raise TypeError(f"timeout must be a number of seconds or None, not {kind}")
    if not timeout > 0:
        raise Error(f"timeout must be above 0 seconds, not {timeout}")
    return timeout if timeout < 1e300 else _NEVER


class _Allowance(IOBase):
    """A context that bounds the work done within it, wherever that calls `check_deadline`.

    It derives from `IOBase` only for `closed`, and for an `__exit__` written in C. Ctrl-C could stop
    a Python `__exit__` before its first line, and the allowance would then bound every later call.
    """

    __slots__ = ("budget", "end", "outer")

    outer: _Allowance | None
    end: float
    budget: Budget | None

    def _begin(self) -> None:
        try:
            _innermost.set(self)
        except BaseException:
            self.close()
            raise


class Deadline(_Allowance):
    """Within this context, `check_deadline` raises once `seconds` have passed.

    A nested deadline ends no later than the one outside it. But `Deadline(None)` lifts that one, so
    a call with no timeout is never timed, even if a signal handler makes it during a timed call.
    """

    __slots__ = ("_seconds",)

    def __init__(self, seconds: float | None) -> None:
        self._seconds = seconds

    def __enter__(self) -> None:  # type: ignore[override]
        outer = self.outer = _in_force()
        self.budget = outer.budget if outer else None
        if self._seconds is not None:
            self.end = min(outer.end if outer else _NEVER, monotonic() + self._seconds)
            self._begin()
        elif outer and outer.end < _NEVER:
            self.end = _NEVER
            self._begin()


def in_time(seconds: float | None, work: Callable[..., T], *arguments: object) -> T:
    """Return `work(*arguments)`, under `Deadline(seconds)`. That is skipped where it would do nothing,
    since it costs as much as to parse a short pattern."""
    if seconds is None and _innermost.get() is None:
        return work(*arguments)
    with Deadline(seconds):
        return work(*arguments)


class Budget(_Allowance):
    """Within this context, `check_deadline` raises `LimitError` once it has been called too often.

    The engines in Python check every few dozen microseconds of work, so this bounds their time
    too, but with a result that does not depend on how busy the machine is.
    """

    __slots__ = ("_checks", "_left")

    def __init__(self, checks: int) -> None:
        self._checks = self._left = checks

    def __enter__(self) -> None:  # type: ignore[override]
        outer = self.outer = _in_force()
        self.end, self.budget = outer.end if outer else _NEVER, self
        self._begin()

    def spend(self) -> None:
        self._left -= 1
        if self._left < 0:
            raise exceeded("units of work", self._checks)
        if self.outer and self.outer.budget:
            self.outer.budget.spend()


def _in_force() -> _Allowance | None:
    """Return the innermost allowance still open. `__exit__` only closes one, and this unlinks it."""
    allowance = _innermost.get()
    while allowance is not None and allowance.closed:
        _innermost.set(allowance := allowance.outer)
    return allowance


def check_deadline() -> None:
    """Raise `MatchTimeout` if the current deadline has passed, or `LimitError` if a budget has."""
    if _innermost.get() is not None and (allowance := _in_force()):
        if monotonic() > allowance.end:
            raise MatchTimeout
        if allowance.budget:
            allowance.budget.spend()


def seconds_left() -> float | None:
    """Return a `timeout` that ends with the current deadline."""
    allowance = _in_force()
    if allowance is None or allowance.end == _NEVER:
        return None
    return max(allowance.end - monotonic(), 1e-6)


def for_a_process(timeout: float | None) -> float | None:
    """Return a timeout that `subprocess` can take. One of weeks would overflow its clock."""
    return timeout if timeout is not None and timeout < 1e6 else None


def countdown(timeout: float | None) -> Callable[[], float | None]:
    """Return a function that gives the seconds left, or raises `MatchTimeout` once they are gone."""
    if timeout is None:
        return _no_limit
    end = monotonic() + timeout

    def left() -> float:
        if (seconds := end - monotonic()) <= 0:
            raise MatchTimeout
        return seconds

    return left


def _no_limit() -> None:
    return None


def call_unbounded(function: Callable[[Any], T], argument: object) -> T:
    """Call a user's function outside every deadline and budget, so that its own calls are free."""
    token = _innermost.set(None)
    try:
        return function(argument)
    finally:
        _innermost.reset(token)


def timed(items: Collection[T]) -> Iterable[T]:
    """Return `items` to loop over, with the deadline checked on the way if they are many."""
    return items if len(items) < 64 else _checking(items)


def timer_for(size: int) -> Callable[[Collection[T]], Iterable[T]]:
    """Return `timed`, or plain `iter` if a job of this `size` is too small to have a long loop."""
    return timed if size >= 256 else iter


def _checking(items: Iterable[T]) -> Iterator[T]:
    for index, item in enumerate(items):
        if index % 32 == 0:
            check_deadline()
        yield item
