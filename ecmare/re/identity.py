"""How ecmare's objects pass for `re`'s, and `re`'s for them.

`re`'s two classes cannot be derived from. But `isinstance` also asks an object for its `__class__`,
so ours name `re`'s there, and any code that tests for one of `re`'s takes them.
"""

from __future__ import annotations

import copyreg
import re
from collections.abc import Callable
from types import GenericAlias

from ecmare.api import objects
from ecmare.re import stdlib
from ecmare.support.importing import imports_once
from ecmare.support.limits import in_time
from ecmare.support.typing import Any, NoReturn


class OrRes(type):
    """The type of a class that counts `re`'s objects among its own."""

    @property
    def _namesake(cls) -> type:
        return re.Match if type.__subclasscheck__(objects.Match, cls) else re.Pattern

    def __instancecheck__(cls, instance: object) -> bool:
        return isinstance(instance, cls._namesake)

    def __subclasscheck__(cls, other: type) -> bool:
        return other is cls._namesake or super().__subclasscheck__(other)

    @property
    def __get_pydantic_core_schema__(cls) -> Callable[[Any, Any], Any]:
        """pydantic knows a field of type `re.Pattern` by that very class."""

        def schema(annotation: Any, handler: Any) -> Any:
            own = cls._namesake
            arguments = getattr(annotation, "__args__", ())
            return handler.generate_schema(GenericAlias(own, arguments) if arguments else own)

        return schema


@imports_once
def _resolve_name() -> Callable[[str], Any]:
    from pkgutil import resolve_name

    return resolve_name


# These classes say that their module is `re`, where pickle would find others of their names.
copyreg.pickle(OrRes, lambda cls: (_resolve_name(), (f"ecmare.re:{cls.__name__}",)))


class AsMatch(objects.Match[Any], metaclass=OrRes):
    __slots__ = ()
    __class__ = re.Match  # type: ignore[assignment]
    __iter__ = None

    def expand(self, template: Any) -> Any:
        parsed = self.re._template(template)
        if callable(parsed):  # Its type is wrong.
            raise stdlib.wrong_piece(0, template, self.re._arguments.is_bytes)
        return in_time(self.re.timeout, self._expand, parsed)

    def __repr__(self) -> str:
        return f"<re.Match object; span={self.span()}, match={self.group()!r:.50}>"

    def __reduce__(self) -> NoReturn:
        raise TypeError("cannot pickle 're.Match' object")
