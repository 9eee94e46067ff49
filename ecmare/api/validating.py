"""Patterns in validators: pydantic's hooks for `Annotated[str, pattern]`, and a guard for Django."""

from __future__ import annotations

from collections.abc import Callable
from types import DynamicClassAttribute, FrameType

from ecmare.support.importing import imports_once
from ecmare.support.typing import Any


class PydanticHooks:
    """pydantic's hooks. The class hides them, or pydantic would call them for a `Pattern` field."""

    __slots__ = ()

    @DynamicClassAttribute
    def __get_pydantic_core_schema__(self) -> Callable[..., Any]:
        return lambda *given: _hooks()[0](self, *given)

    @DynamicClassAttribute
    def __get_pydantic_json_schema__(self) -> Callable[..., Any]:
        return lambda *given: _hooks()[1](self, *given)


def refuse_django(caller: FrameType | None) -> None:
    """Raise if Django's validators are calling `RegExp.search`, whose offset they would take for a verdict.

    They call nothing else of a pattern, so only the caller tells them from a program that wants it.
    """
    if caller and caller.f_globals.get("__name__") == "django.core.validators":
        problem = "Django's RegexValidator cannot use a RegExp, whose search returns an offset"
        raise TypeError(f"{problem}; give it ecmare.compile(source, flags)")


@imports_once
def _hooks() -> tuple[Callable[..., Any], Callable[..., Any]]:
    # The package's one upward import, which pyproject.toml declares: a schema needs a translation.
    from ecmare.integrations.pydantic import get_pydantic_core_schema, get_pydantic_json_schema

    return get_pydantic_core_schema, get_pydantic_json_schema
