"""Making equal values one object, which lives only as long as something else needs it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar
from weakref import ref

T = TypeVar("T")

table: dict[tuple[Any, ...], ref[Any]] = {}


def intern(make: Callable[..., T], *fields: Any, identity: tuple[Any, ...] = ()) -> T:
    """Return `make(*fields)`, or what an earlier call with the same arguments returned.

    No Python code may run as a value is freed, since a Ctrl-C that arrived there would be lost. That
    rules out a `WeakValueDictionary`, and fields whose hash is written in Python. A caller with such
    fields passes `identity`, a tuple of built-in values that replaces them in the key.
    """
    key = (make, *(identity or fields))
    known = table.get(key)
    value: T | None = known() if known else None
    if value is None:
        value = make(*fields)
        table[key] = ref(value, partial(table.pop, key))
    return value
