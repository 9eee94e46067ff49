"""What pydantic asks of a pattern in `Annotated[str, ...]`. Only pydantic's own calls load this."""

from __future__ import annotations

from typing import Any

from pydantic_core import PydanticKnownError, core_schema

from ecmare.api.objects import Pattern
from ecmare.porting.schemas import schema_pattern


def get_pydantic_core_schema(pattern: Pattern[Any], source: Any, handler: Any) -> Any:
    def validate(value: Any) -> Any:
        if value is not None and pattern.search(value) is None:
            raise PydanticKnownError(
                "string_pattern_mismatch", {"pattern": pattern._arguments.pattern}
            )
        return value

    return core_schema.no_info_after_validator_function(validate, handler(source))


def get_pydantic_json_schema(pattern: Pattern[Any], schema: Any, handler: Any) -> Any:
    result, own = handler(schema), {"pattern": schema_pattern(pattern)}
    return result | ({"allOf": [*result.get("allOf", ()), own]} if "pattern" in result else own)
