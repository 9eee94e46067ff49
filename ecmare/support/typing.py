"""The names of `typing`, for the modules that every program loads.

Importing `typing` takes about as long as importing `re`. So a type checker is given the real names,
and the interpreter these stand-ins, which do just enough for the modules to load.
"""

from __future__ import annotations

from collections import namedtuple
from types import GenericAlias

TYPE_CHECKING = False

if TYPE_CHECKING:
    from typing import (
        Any,
        AnyStr,
        Final,
        Generic,
        Literal,
        NamedTuple,
        NoReturn,
        ParamSpec,
        Protocol,
        Self,
        TypeAlias,
        TypedDict,
        TypeGuard,
        TypeVar,
        Unpack,
        cast,
        dataclass_transform,
        overload,
    )
else:
    Any = AnyStr = Final = NoReturn = Protocol = Self = TypeAlias = object

    class Generic:
        __slots__ = ()
        __class_getitem__ = classmethod(GenericAlias)

    TypeGuard = Unpack = Generic

    class Literal:
        def __class_getitem__(cls, _):
            return str

    class TypedDict(dict):
        def __init_subclass__(cls, total):
            pass

    class _NamedTuples(type):
        def __new__(cls, name, bases, members):
            if not bases:
                return super().__new__(cls, name, bases, members)
            fields = members["__annotations__"]
            defaults = [members.pop(field) for field in fields if field in members]
            plain = namedtuple(name, fields, defaults=defaults)
            return type(name, (plain,), members | {"__slots__": ()})

    class NamedTuple(metaclass=_NamedTuples):
        pass

    def TypeVar(*_, **__):
        return object

    ParamSpec = TypeVar

    def cast(_, value):
        return value

    def overload(function):
        return function

    def dataclass_transform(**_):
        return overload


__all__ = [
    "TYPE_CHECKING",
    "Any",
    "AnyStr",
    "Final",
    "Generic",
    "Literal",
    "NamedTuple",
    "NoReturn",
    "ParamSpec",
    "Protocol",
    "Self",
    "TypeAlias",
    "TypeGuard",
    "TypeVar",
    "TypedDict",
    "Unpack",
    "cast",
    "dataclass_transform",
    "overload",
]
