"""`@record`: a slotted value class.

`dataclasses` would do, but importing it and decorating the syntax tree with it takes longer than
all the rest of `import ecmare`. Records are never changed once built, which mypy enforces.
"""

from __future__ import annotations

from functools import cache
from types import CodeType, FunctionType

from ecmare.support.typing import Any, TypeVar, cast, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True)
def record(cls: type[T]) -> type[T]:
    """Give `cls` slots, a constructor, equality and a repr, all from its annotations."""
    fields = tuple(vars(cls).get("__annotations__", ()))
    members = {k: v for k, v in vars(cls).items() if k not in ("__dict__", "__weakref__")}
    defaults = tuple(members.pop(field) for field in fields if field in members)
    code = _constructor(len(fields)).replace(co_varnames=("self", *fields), co_names=fields)
    members["__init__"] = FunctionType(code, {}, "__init__", defaults)
    generic = {"__eq__": _equal, "__hash__": _hash, "__repr__": _repr}
    layout = {"__slots__": fields, "__match_args__": fields, "__qualname__": cls.__qualname__}
    return cast("type[T]", type(cls.__name__, cls.__bases__, generic | members | layout))


def changed(original: T, **changes: object) -> T:
    """Return a record like `original`, but for some fields."""
    kind: Any = type(original)
    fields = {field: getattr(original, field) for field in kind.__slots__}
    return cast("T", kind(**fields | changes))


@cache
def _constructor(count: int) -> CodeType:
    """Return the code that assigns `count` fields. Renaming it is much quicker than compiling anew."""
    fields = [f"field{i}" for i in range(count)]
    assignments = "; ".join(f"self.{field} = {field}" for field in fields) or "pass"
    names: dict[str, FunctionType] = {}
    exec(f"def __init__(self, {', '.join(fields)}): {assignments}", {}, names)
    return names["__init__"].__code__


def _values(self: Any) -> tuple[object, ...]:
    return tuple(getattr(self, field) for field in self.__slots__)


def _equal(self: object, other: object) -> bool:
    return type(self) is type(other) and _values(self) == _values(other)


def _hash(self: object) -> int:
    return hash(_values(self))


def _repr(self: Any) -> str:
    fields = ", ".join(f"{field}={getattr(self, field)!r}" for field in self.__slots__)
    return f"{type(self).__name__}({fields})"
