"""Importing the parts of ecmare that few programs need, when one first does.

An `import` statement inside a function would not do. `sys.modules` may by then hold another copy of
ecmare, or lack some of this one, as after `mock.patch.dict(sys.modules)`. The classes of two copies
would then mix, and give wrong answers.
"""

from __future__ import annotations

import os
import sys
from _thread import RLock
from collections.abc import Callable, Iterator
from importlib import import_module
from types import ModuleType

_PACKAGE = sys.modules["ecmare"]
_lock = RLock()
if hasattr(os, "register_at_fork"):
    # A child that was forked in the middle of an import would wait for ever for it to end.
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )


def load(name: str) -> ModuleType:
    """Import a module for this copy of ecmare. Any other copy is left as it was."""
    with _lock:
        is_displaced = sys.modules.get("ecmare") is not _PACKAGE
        others = _take_modules() if is_displaced else {}
        try:
            sys.modules.update({each.__name__: each for each in _with_submodules(_PACKAGE)})
            return import_module(name)
        finally:
            if is_displaced:
                _take_modules()
                sys.modules.update(others)


class OnDemand:
    """Stands for a module, which is loaded when something is first read from it."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> object:
        if attribute.startswith("_"):  # Tools such as doctest probe every global.
            raise AttributeError(attribute)
        value = vars(self)[attribute] = getattr(load(self._name), attribute)
        return value


class Hook:
    """A method that another library looks for. It is the module's function of that name, less underscores.

    Only instances have it, or that library would take the class itself for something that it knows.
    """

    def __init__(self, module: str) -> None:
        self._module = module

    def __set_name__(self, _: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, _: type | None = None) -> Callable[..., object]:
        if instance is None:
            raise AttributeError(self._name)
        return lambda *given: getattr(load(self._module), self._name.strip("_"))(instance, *given)


def _with_submodules(module: ModuleType) -> Iterator[ModuleType]:
    """A package keeps each module that was imported into it, whatever becomes of `sys.modules`."""
    yield module
    for name, value in vars(module).copy().items() if hasattr(module, "__path__") else ():
        if isinstance(value, ModuleType) and value.__name__ == f"{module.__name__}.{name}":
            yield from _with_submodules(value)


def _take_modules() -> dict[str, ModuleType]:
    names = [name for name in list(sys.modules) if name.partition(".")[0] == "ecmare"]
    return {name: sys.modules.pop(name) for name in names}
