"""Validating an `Annotated[str, pattern]` field. This is imported only when pydantic calls a hook."""

from __future__ import annotations

from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic_core import PydanticKnownError, core_schema

from ecmare.api.objects import Pattern
from ecmare.api.regexp import RegExp
from ecmare.integrations.schema_patterns import schema_pattern


def get_pydantic_core_schema(given: object, source: Any, handler: Any) -> Any:
    pattern = _pattern_of(given)
    _check_field(source, type(pattern.pattern))

    def validate(value: Any) -> Any:
        text = value.get_secret_value() if _is_secret(value) else value
        if text is not None and pattern.search(text) is None:
            context = {"pattern": pattern._arguments.pattern}
            raise PydanticKnownError("string_pattern_mismatch", context)
        return value

    return core_schema.no_info_after_validator_function(validate, handler(source))


def get_pydantic_json_schema(given: object, schema: Any, handler: Any) -> Any:
    result, own = handler(schema), {"pattern": schema_pattern(_pattern_of(given))}
    return result | ({"allOf": [*result.get("allOf", ()), own]} if "pattern" in result else own)


def _pattern_of(given: object) -> Pattern[Any]:
    """Return the pattern to validate with. Refuse a `PatternSet`, which pydantic would else ignore."""
    pattern = given._pattern if isinstance(given, RegExp) else given
    if not isinstance(pattern, Pattern):
        raise TypeError(f"{given!r} cannot validate a field; give one compiled pattern")
    return pattern


def _is_secret(value: object) -> bool:
    return hasattr(value, "get_secret_value")


def _check_field(source: Any, text: type) -> None:
    """Refuse a field that plainly can hold something other than a text."""
    origin = get_origin(source) or source
    if origin in (Union, UnionType, Annotated):
        for each in get_args(source)[: 1 if origin is Annotated else None]:
            _check_field(each, text)
    elif isinstance(origin, type) and not (
        origin is Any or issubclass(origin, text | NoneType) or _is_secret(origin)
    ):
        raise TypeError(
            f"this pattern validates {text.__name__}, not {origin.__name__}; "
            "for the items of a list, write list[Annotated[str, pattern]]"
        )
