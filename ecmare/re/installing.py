"""Putting a whole process on `ecmare.re`.

Each function of `re` looks up `_compile` in its module as it runs. So to replace that one name
reaches even the code that has already said `from re import search`.
"""

from __future__ import annotations

import re
from types import FunctionType

from ecmare.re import stdlib
from ecmare.re.compiling import Defaults, compiled, purge
from ecmare.re.scanner import initialise
from ecmare.support.limits import checked_timeout
from ecmare.support.typing import Any

#: A pattern that `re` compiled earlier pickles as a call of `re._compile`, so this bears that name.
#: It is a copy and not a wrapper, as one more frame would move `re`'s warnings off the user's line.
_hook = FunctionType(compiled.__code__, compiled.__globals__, "_compile", compiled.__defaults__)
_hook.__module__, _hook.__qualname__ = "re", "_compile"

#: An owner, the name of its attribute, and what `install` puts there.
_PATCHES: list[tuple[Any, str, object]] = [
    (re, "_compile", _hook),
    (re, "purge", purge),
    (stdlib.module.Scanner, "__init__", initialise),
]
_replaced: list[tuple[Any, str, object]] = []


def install(timeout: float | None = None) -> None:
    """From now on, give ecmare's patterns to all code that compiles through `re`.

    `timeout` is for each pattern that is given none. A second call only changes that.
    """
    Defaults.timeout = checked_timeout(timeout)
    if not _replaced:
        for owner, name, ours in _PATCHES:
            _replaced.append((owner, name, getattr(owner, name)))
            setattr(owner, name, ours)
    purge()


def uninstall() -> None:
    """Undo `install`. The patterns that were compiled meanwhile stay ecmare's."""
    while _replaced:
        setattr(*_replaced.pop())
    Defaults.timeout = None
    purge()
