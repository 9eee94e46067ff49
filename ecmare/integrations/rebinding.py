"""Copying a function so that it, and whatever it calls, use stand-ins for some objects.

Nothing is patched: the originals stay as they are. A function leads to the globals that it names,
to its closure and its defaults, and from those to the attributes and the keys that it names. For
`lambda *args: TABLE["pattern"](*args)`, the lambda, `TABLE` and that one item may all be copied.
"""

from __future__ import annotations

import ast
import sys
from collections.abc import Callable, Iterator
from functools import partial
from inspect import CO_OPTIMIZED, getattr_static
from types import CellType, FunctionType, MethodType, ModuleType
from typing import Any, NamedTuple

from ecmare.integrations.inspecting import globals_and_imports, nested_code, source_nodes

#: The attribute in which a copy keeps its original, from which any later copy is made.
_ORIGINAL = "ecmare_original"
_PLAIN_DATA = (str, bytes, int, float, type(None))
#: The built-in wrappers of a function, each with the attributes that make one.
_WRAPPERS: dict[type, tuple[str, ...]] = {
    partial: ("func", "args", "keywords"),
    MethodType: ("__func__", "__self__"),
    classmethod: ("__func__",),
    staticmethod: ("__func__",),
}


class CannotRebindError(Exception):
    """Something to be replaced is held where no copy can change it. The argument says by what."""


class Use(NamedTuple):
    """An object, and the function through which it is reached."""

    value: Any
    user: FunctionType | None = None


class Rebinder:
    def __init__(self, stand_in: Callable[[Use], Callable[[], Any] | None]) -> None:
        """`stand_in` returns a function that makes an object's stand-in, or None if it needs none."""
        self._stand_in = stand_in
        self._copies: dict[FunctionType, FunctionType] = {}

    def reach(self, start: Use) -> Iterator[Use]:
        """Yield all that `start` leads to, without looking inside an object that has a stand-in."""
        pending, seen = [start], {}
        while pending:
            use = _original(pending.pop())
            key = id(use.value), None if isinstance(use.value, FunctionType) else use.user
            if key not in seen:
                seen[key] = use
                yield use
                pending += () if self._stand_in(use) else _parts(use).values()

    def rebound(self, use: Use) -> Any:
        """Return an object's stand-in, or a copy if it leads to one, or else the object itself."""
        value, _ = use = _original(use)
        if make := self._stand_in(use):
            return make()
        parts = _parts(use).items()
        changing = {key: part for key, part in parts if any(map(self._stand_in, self.reach(part)))}
        if not changing:
            return value
        if isinstance(value, FunctionType):
            return self._copies.get(value) or self._copy(value, changing)
        return _replaced(value, {key: self.rebound(part) for key, part in changing.items()})

    def _copy(self, function: FunctionType, changing: dict[tuple[str, Any], Use]) -> FunctionType:
        """Copy a function. The copy exists before its parts do, since they may lead back to it."""
        kinds, through = {kind for kind, _ in changing}, f"it goes through {function.__qualname__}"
        if "import" in kinds:
            raise CannotRebindError(f"{through}, which imports it in its body")
        if "global" in kinds and _assigns_to_a_global(function):
            raise CannotRebindError(f"{through}, which assigns to a global")
        namespace = _Globals(function) if "global" in kinds else function.__globals__
        closure = enumerate(function.__closure__ or ())
        cells = tuple(CellType() if ("cell", i) in changing else cell for i, cell in closure)
        copy = FunctionType(function.__code__, namespace, None, function.__defaults__, cells)
        copy.__kwdefaults__ = function.__kwdefaults__
        vars(copy).update(vars(function) | {_ORIGINAL: function})
        self._copies[function] = copy
        for (kind, key), part in changing.items():
            if kind == "global":
                namespace[key] = self.rebound(part)
            elif kind == "cell":
                cells[key].cell_contents = self.rebound(part)
            else:
                setattr(copy, key, self.rebound(part))
        return copy


class _Globals(dict[str, Any]):
    """The globals of a copied function. A name that is not bound anew is read from its module."""

    def __init__(self, function: FunctionType) -> None:
        self._module = function.__globals__
        # Python does not ask `__missing__` for names such as `__builtins__`, nor in a class's body.
        has_class = any(not code.co_flags & CO_OPTIMIZED for code in nested_code(function.__code__))
        self.update({k: v for k, v in self._module.copy().items() if has_class or k[:2] == "__"})

    def __missing__(self, name: str) -> Any:
        return self._module[name]


def _assigns_to_a_global(function: FunctionType) -> bool:
    """Tell whether a copy would write to its `_Globals`, where the module would not see it."""
    nodes = source_nodes(function)
    declared = {name for node in nodes if isinstance(node, ast.Global) for name in node.names}
    variables = (node for node in nodes if isinstance(node, ast.Name))
    return any(node.id in declared and isinstance(node.ctx, ast.Store) for node in variables)


def _original(use: Use) -> Use:
    is_copy = type(use.value) in (FunctionType, partial) and _ORIGINAL in vars(use.value)
    return use._replace(value=vars(use.value)[_ORIGINAL]) if is_copy else use


def _replaced(value: Any, parts: dict[Any, Any]) -> Any:
    """Return a copy of anything but a function, with new values for some of its `_parts`."""
    kind, fields = type(value), _WRAPPERS.get(type(value), ())
    arguments = [parts.get(name, getattr(value, name)) for name in fields]
    if kind is partial:
        copy = partial(arguments[0], *arguments[1], **arguments[2])
        vars(copy)[_ORIGINAL] = value
        return copy
    if fields:
        return kind(*arguments)
    if kind is dict:
        return value | parts
    if kind in (list, tuple):
        return kind(parts.get(index, item) for index, item in enumerate(value))
    if isinstance(value, ModuleType):
        module = ModuleType(value.__name__)
        vars(module).update(parts, __getattr__=partial(getattr, value))
        return module
    raise CannotRebindError(f"it goes through {value!r}, which cannot be copied")


def _parts(use: Use) -> dict[Any, Use]:
    """Return what an object leads to directly, by key, index or attribute name."""
    value, user = use
    parts: dict[Any, Any]
    if isinstance(value, FunctionType):
        parts, user = _parts_of_function(value), value
    elif type(value) in _WRAPPERS:
        parts = {name: getattr(value, name) for name in _WRAPPERS[type(value)]}
        user = next((part for part in parts.values() if isinstance(part, FunctionType)), user)
    elif isinstance(value, dict):
        parts = {key: value[key] for key in _words(user) if key in value} or value
    elif isinstance(value, list | tuple):
        parts = dict(enumerate(value))
    else:
        names = _words(user)
        if callable(value) and not isinstance(value, type):
            names |= {"__call__", *getattr(value, "__dict__", ())}
        parts = {name: getattr_static(value, name, None) for name in names}
    return {k: Use(part, user) for k, part in parts.items() if not isinstance(part, _PLAIN_DATA)}


def _words(function: FunctionType | None) -> set[str]:
    """Return the names and the strings in a function: the attributes and keys that it may read."""
    codes = nested_code(function.__code__) if function else ()
    return {w for code in codes for w in code.co_names + code.co_consts if isinstance(w, str)}


def _parts_of_function(function: FunctionType) -> dict[tuple[str, Any], Any]:
    names, imports = globals_and_imports(function)
    parts: dict[tuple[str, Any], Any] = {("import", n): sys.modules.get(n) for n in imports}
    for name in sorted(names):  # Of the built-in names, only `super` can lead to a validator.
        parts["global", name] = function.__globals__.get(name, super if name == "super" else None)
    for name in ("__defaults__", "__kwdefaults__"):
        parts["attribute", name] = getattr(function, name)
    for index, cell in enumerate(function.__closure__ or ()):
        if cell != CellType():
            parts["cell", index] = cell.cell_contents
    return parts
