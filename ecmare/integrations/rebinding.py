"""Copying a function so that it, and whatever it calls, use other objects in place of some.

Nothing is patched: the originals stay as they are. A function leads to the globals that it names,
to its closure and its defaults, and from those to the attributes and the keys that it names.
"""

from __future__ import annotations

import dis
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from inspect import getattr_static
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any, NamedTuple

_ORIGINAL = "ecmare_original"
_PLAIN_DATA = (str, bytes, int, float, type(None))


class CannotRebindError(Exception):
    """Something to be replaced is held where no copy can change it. The argument says by what."""


class Use(NamedTuple):
    """An object, and the function through which it is reached."""

    value: Any
    user: FunctionType | None = None


class Rebinder:
    def __init__(self, stand_in: Callable[[Use], Callable[[], Any] | None]) -> None:
        """`stand_in` returns what makes an object's replacement, or None if it needs none."""
        self._stand_in = stand_in
        self._copies: dict[FunctionType, FunctionType] = {}

    def reach(self, start: Use) -> Iterator[Use]:
        """Yield all that `start` leads to, going no further than what is to be replaced."""
        pending, seen = [start], {}
        while pending:
            use = _original(pending.pop())
            key = id(use.value), None if isinstance(use.value, FunctionType) else use.user
            if key not in seen:
                seen[key] = use
                yield use
                pending += () if self._stand_in(use) else _parts(use).values()

    def rebound(self, use: Use) -> Any:
        """Return the object, or a copy of it if it leads to something to be replaced."""
        value, _ = use = _original(use)
        if make := self._stand_in(use):
            return make()
        if not self._must_change(use):
            return value
        if isinstance(value, FunctionType):
            return self._copies.get(value) or self._copy(value)
        parts = self._changed_parts(use)
        if type(value) is dict:
            return value | parts
        if type(value) in (list, tuple):
            return type(value)(parts.get(index, item) for index, item in enumerate(value))
        if type(value) in (classmethod, staticmethod):
            return type(value)(parts["__func__"])
        if isinstance(value, ModuleType):
            return _Module(value, parts)
        if type(value) is partial:
            fields = {name: parts.get(name, getattr(value, name)) for name in _FIELDS[partial]}
            copy = partial(fields["func"], *fields["args"], **fields["keywords"])
            vars(copy)[_ORIGINAL] = value
            return copy
        if type(value) is MethodType:
            return MethodType(*(parts.get(n, getattr(value, n)) for n in _FIELDS[MethodType]))
        raise CannotRebindError(f"it goes through {value!r}, which cannot be copied")

    def _must_change(self, use: Use) -> bool:
        return any(map(self._stand_in, self.reach(use)))

    def _changed_parts(self, use: Use) -> dict[Any, Any]:
        parts = _parts(use).items()
        return {place: self.rebound(part) for place, part in parts if self._must_change(part)}

    def _copy(self, function: FunctionType) -> FunctionType:
        """The copy exists before its parts do, since they may lead back to it."""
        changing = {
            place: part for place, part in _parts(Use(function)).items() if self._must_change(part)
        }
        kinds, opcodes = {kind for kind, _ in changing}, {i.opname for i in instructions(function)}
        if "import" in kinds or ("global" in kinds and "STORE_GLOBAL" in opcodes):
            problem = "imports it in its body" if "import" in kinds else "assigns to a global"
            raise CannotRebindError(f"it goes through {function.__qualname__}, which {problem}")
        namespace = function.__globals__
        if "global" in kinds:  # The body of a class would not ask `__missing__`.
            namespace = dict(namespace) if "LOAD_NAME" in opcodes else _Globals(namespace)
        cells = [
            CellType() if ("cell", index) in changing else cell
            for index, cell in enumerate(function.__closure__ or ())
        ]
        copy = FunctionType(function.__code__, namespace, None, function.__defaults__, tuple(cells))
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
    """Some names bound anew, in front of a module's own, which stay live."""

    def __init__(self, module: dict[str, Any]) -> None:
        # The interpreter reads such names as `__builtins__` without asking `__missing__`.
        super().__init__({name: module[name] for name in list(module) if name.startswith("__")})
        self._module = module

    def __missing__(self, name: str) -> Any:
        return self._module[name]


class _Module:
    """Likewise for a module's attributes."""

    def __init__(self, module: ModuleType, changed: dict[str, Any]) -> None:
        vars(self).update(changed)
        self.__module = module

    def __getattr__(self, name: str) -> Any:
        return getattr(self.__module, name)


_FIELDS: dict[type, tuple[str, ...]] = {
    partial: ("func", "args", "keywords"),
    MethodType: ("__func__", "__self__"),
    classmethod: ("__func__",),
    staticmethod: ("__func__",),
}


def module_of(function: FunctionType) -> str:
    """Return where a function was written. A decorator may have changed its `__module__`."""
    return str(function.__globals__.get("__name__"))


def instructions(function: FunctionType) -> Sequence[dis.Instruction]:
    """Return a function's bytecode, or none if it is the standard library's or ecmare's own."""
    package = module_of(function).partition(".")[0]
    is_trusted = package in sys.stdlib_module_names or package == "ecmare"
    return () if is_trusted else _disassembled(function.__code__)


@lru_cache(maxsize=256)
def _disassembled(outermost: CodeType) -> Sequence[dis.Instruction]:
    return [each for code in _codes(outermost) for each in dis.get_instructions(code)]


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        yield from _codes(constant) if isinstance(constant, CodeType) else ()


def _words(function: FunctionType | None) -> set[str]:
    """Return the names and the strings in a function."""
    codes = _codes(function.__code__) if function else ()
    return {w for code in codes for w in code.co_names + code.co_consts if isinstance(w, str)}


def _original(use: Use) -> Use:
    is_copy = type(use.value) in (FunctionType, partial) and _ORIGINAL in vars(use.value)
    return use._replace(value=vars(use.value)[_ORIGINAL]) if is_copy else use


def _parts(use: Use) -> dict[Any, Use]:
    """Return what an object leads to directly, each by its place there."""
    value, user = use
    parts: dict[Any, Any]
    if isinstance(value, FunctionType):
        parts, user = _parts_of_function(value), value
    elif type(value) in _FIELDS:
        parts = {name: getattr(value, name) for name in _FIELDS[type(value)]}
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


def _parts_of_function(function: FunctionType) -> dict[tuple[str, Any], Any]:
    parts: dict[tuple[str, Any], Any] = {
        ("attribute", name): getattr(function, name) for name in ("__defaults__", "__kwdefaults__")
    }
    for index, cell in enumerate(function.__closure__ or ()):
        if cell != CellType():
            parts["cell", index] = cell.cell_contents
    for each in instructions(function):
        if each.opname == "LOAD_GLOBAL":
            builtin = super if each.argval == "super" else None  # No other leads anywhere.
            parts["global", each.argval] = function.__globals__.get(each.argval, builtin)
        elif each.opname == "IMPORT_NAME":
            parts["import", each.argval] = sys.modules.get(each.argval)
    return parts
