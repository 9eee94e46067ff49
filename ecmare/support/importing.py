"""Importing on demand, safely, the parts of ecmare that few programs use."""

from __future__ import annotations

import os
import sys
from _thread import RLock
from collections.abc import Callable
from functools import cache

from ecmare.support.typing import Any, ParamSpec, TypeVar, cast

P = ParamSpec("P")
T = TypeVar("T")

#: Held during an import. A fork waits for it, since a child forked in mid-import would hang.
IMPORTING = RLock()
if hasattr(os, "register_at_fork"):
    _release = IMPORTING.release
    os.register_at_fork(before=IMPORTING.acquire, after_in_parent=_release, after_in_child=_release)


def module_named(name: str) -> Any:
    """Import a module, as `importlib.import_module` does, which is itself slow to import."""
    with IMPORTING:
        __import__(name)
    return sys.modules[name]


def imports_once(function: Callable[P, T]) -> Callable[P, T]:
    """Decorate a function that imports something, so that later calls return what the first did.

    By then `sys.modules` may hold a second copy of ecmare, as after `mock.patch.dict(sys.modules)`.
    An `import` statement that ran again would mix the classes of the two copies.
    """

    def locked(*arguments: P.args, **keywords: P.kwargs) -> T:
        with IMPORTING:
            return function(*arguments, **keywords)

    return cast("Callable[P, T]", cache(locked))
