"""The methods by which pydantic lets a pattern validate a field: `Annotated[str, pattern]`."""

from __future__ import annotations

from collections.abc import Callable
from types import DynamicClassAttribute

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


@imports_once
def _hooks() -> tuple[Callable[..., Any], Callable[..., Any]]:
    # The package's one upward import, which pyproject.toml declares: a schema needs a translation.
    from ecmare.integrations.pydantic import get_pydantic_core_schema, get_pydantic_json_schema

    return get_pydantic_core_schema, get_pydantic_json_schema
