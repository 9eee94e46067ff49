"""A `cached_property` that takes no lock.

In Python 3.11, `functools.cached_property` has one lock for all instances. A thread would wait past
its timeout while another worked on some other pattern, and a child forked meanwhile would hang.
"""

from __future__ import annotations

from collections.abc import Callable

from ecmare.support.typing import Any, Generic, TypeVar

T = TypeVar("T")


class cached_property(Generic[T]):
    """A property computed once. Racing threads may each compute it, but all get the first result."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: object, _: type | None = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        value: T = vars(instance).setdefault(self._compute.__name__, self._compute(instance))
        return value
