"""Patterns in JSON Schema and OpenAPI. JSON is put into the form of PyYAML's nodes, which have positions."""

from __future__ import annotations

import json
from collections.abc import Generator, Iterator
from typing import Any

import tree_sitter_json
import yaml
from tree_sitter import Node

from ecmare.audit.code.js_syntax import first_error, parser_for
from ecmare.audit.sites import Place, Reading, Site, Source, Unreadable, Use, Written
from ecmare.support.trampoline import each, run

_TYPES = {"string", "object", "array", "number", "integer", "boolean", "null"}
#: Keywords whose value is a schema or a list of them; maps names to schemas; or is data.
_APPLICATORS = {"allOf", "anyOf", "oneOf", "not", "if", "then", "else", "items", "prefixItems"}
_APPLICATORS |= {"contains", "propertyNames", "contentSchema", "additionalItems"}
_APPLICATORS |= {"additionalProperties", "unevaluatedItems", "unevaluatedProperties"}
_MAPS = {
    "properties",
    "patternProperties",
    "$defs",
    "definitions",
    "dependentSchemas",
    "dependencies",
}
_EXAMPLES = {"example", "examples"}
_DATA = {"const", "enum", "default", *_EXAMPLES}
#: A mapping with one of these is a schema, wherever it lies.
_TELLING = {"patternProperties", "$defs", "allOf", "anyOf", "oneOf", "minLength", "maxLength"}
_ANNOTATIONS = {"pattern", "title", "description", "$id", "$comment", "properties", "definitions"}
_SEARCH = Use("search", "validation")
#: libyaml's composer recurses in C, where a deep document would crash the process.
_DEEPEST = 200


def read_schema(source: Source, language: str, reading: Reading) -> None:
    documents = _from_json(source) if language == "json" else _from_yaml(source)
    for node in (node for document in documents for node in _patterns(document)):
        start, end = node.start_mark, node.end_mark
        if language == "json":
            place: Place = source.place_of_bytes(start, end)
        else:
            last = end.column if end.line == start.line else None
            place = source.place(min(start.line + 1, len(source.lines)), start.column, last)
        # Many published schemas have an escape such as `\_`, which only a validator without `u` takes.
        flags = (
            ""
            if reading.is_invalid(node.value, "u") and not reading.is_invalid(node.value)
            else "u"
        )
        reading.add(Site(place, Written(node.value, flags, "ecma")), _SEARCH)


def _from_yaml(source: Source) -> list[Any]:
    loader, depth = getattr(yaml, "CSafeLoader", yaml.SafeLoader), 0
    try:
        for event in yaml.parse(source.text, loader):
            depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(
                event, yaml.CollectionEndEvent
            )
            if depth > _DEEPEST:
                raise Unreadable("it is nested too deeply")
        return list(yaml.compose_all(source.text, loader)) if "pattern" in source.text else []
    except yaml.YAMLError as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", None)
        reason = f"it is not valid YAML: {problem or 'it has a control character'}"
        raise Unreadable(reason, mark.line + 1 if mark else 0) from None


def _from_json(source: Source) -> list[Any]:
    root = (
        parser_for(tree_sitter_json.language).parse(source.text.encode(errors="replace")).root_node
    )
    if root.has_error:
        raise Unreadable("it is not valid JSON", first_error(root))
    return run(each(_as_yaml, root.named_children)) if "pattern" in source.text else []


def _as_yaml(node: Node) -> Generator[Any, Any, Any]:
    if node.type == "string":
        marks: Any = [(row + 1, offset) for row, offset in (node.start_point, node.end_point)]
        try:
            return yaml.ScalarNode("str", json.loads(node.text or b"", strict=False), *marks)
        except ValueError:
            raise Unreadable("it is not valid JSON", marks[0][0]) from None
    parts = yield from each(
        _as_yaml, [part for part in node.named_children if part.type != "comment"]
    )
    if node.type == "pair":
        return tuple(parts)
    return (
        yaml.MappingNode("map", parts) if node.type == "object" else yaml.SequenceNode("seq", parts)
    )


def _patterns(document: Any) -> Iterator[Any]:
    """Yield the nodes that are patterns. Outside a schema, a key named "pattern" may be anything."""
    pending, seen = [(document, _entries(document).keys() <= _ANNOTATIONS)], set()
    while pending:
        node, is_schema = item = pending.pop()
        if item in seen:  # An alias of YAML's.
            continue
        seen.add(item)
        if isinstance(node, yaml.SequenceNode):
            pending += [(each, is_schema and node is not document) for each in node.value]
        entries = _entries(node)
        is_schema = is_schema or _looks_like_a_schema(entries)
        for key, value in entries.items():
            if key in (_DATA if is_schema else _EXAMPLES):
                continue
            if is_schema and key == "pattern" and _is_text(value):
                yield value
            if is_schema and key == "patternProperties" and isinstance(value, yaml.MappingNode):
                yield from (name for name, _ in value.value if _is_text(name))
            if (is_schema and key in _MAPS) or key in ("schemas", "definitions"):
                pending += [(each, True) for each in _entries(value).values()]
            else:
                pending.append(
                    (value, key == "schema" or (is_schema and key in (*_APPLICATORS, "<<")))
                )


def _entries(node: Any) -> dict[str, Any]:
    pairs = node.value if isinstance(node, yaml.MappingNode) else []
    return {key.value: value for key, value in pairs if isinstance(key, yaml.ScalarNode)}


def _is_text(node: Any) -> bool:
    return isinstance(node, yaml.ScalarNode) and node.tag.endswith("str")


def _looks_like_a_schema(entries: dict[str, Any]) -> bool:
    kind, dialect = entries.get("type"), entries.get("$schema")
    kinds = kind.value if isinstance(kind, yaml.SequenceNode) else [kind]
    has_type = any(each and _is_text(each) and each.value in _TYPES for each in kinds)
    is_declared = dialect is not None and _is_text(dialect) and "json-schema.org" in dialect.value
    return has_type or is_declared or not _TELLING.isdisjoint(entries)
