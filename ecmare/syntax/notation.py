"""A syntax tree as JSON data, or as an outline for people to read."""

from __future__ import annotations

from typing import Any

from ecmare.support.display import quoted, shortened, visible
from ecmare.support.trampoline import Step, Task, each, run
from ecmare.support.walks import preorder
from ecmare.syntax import tree
from ecmare.syntax.spelling import show_set
from ecmare.unicode.charset import CharSet

#: A count that JSON readers would round, or Python refuse to print, is given in hexadecimal.
_EXACT_INTEGERS = 2**53


def as_data(root: tree.Node, *, spans: bool = True) -> dict[str, Any]:
    """Return a tree as dictionaries and lists."""

    def convert(value: Any) -> Step[Any]:
        if isinstance(value, CharSet):
            return show_set(value, None) if value else None
        if isinstance(value, tuple):
            return each(convert, value)
        if isinstance(value, tree.Node):
            return fields_of(value)
        return hex(value) if isinstance(value, int) and value > _EXACT_INTEGERS else value

    def fields_of(node: Any) -> Task[Any]:
        fields = [name for name in node.__match_args__[0 if spans else 2 :] if name != "written"]
        given = [getattr(node, field) for field in fields]
        if isinstance(node, tree.Set):
            given[fields.index("members")] = CharSet.union(node.members)
        values = yield from each(convert, given)
        return {"type": type(node).__name__} | dict(zip(fields, values, strict=True))

    data: dict[str, Any] = run(convert(root))
    return data


def outline(root: tree.Node) -> str:
    """Return a tree as indented lines, one for each node."""

    def below(line: tuple[int, Any]) -> list[tuple[int, Any]]:
        depth, data = line
        values = data.values() if isinstance(data, dict) else [data]
        lists = ([value] if isinstance(value, dict) else value for value in values)
        return [(depth + 1, part) for each in lists if isinstance(each, list) for part in each]

    lines = preorder((0, as_data(root, spans=False)), below)
    return "\n".join("  " * depth + _heading(data) for depth, data in lines)


def _heading(data: dict[str, Any] | list[Any]) -> str:
    """Return a node's kind and its plain fields. A bare list is one string of a `\\q{...}`."""
    if isinstance(data, list):
        return "String"
    words = [data["type"]]
    for field, value in list(data.items())[1:]:
        if (data["type"], field) == ("Character", "value"):
            words.append(quoted(chr(value)))
        elif not isinstance(value, dict | list) and value not in (None, "", "plain"):
            words.append(
                f"{field}={visible(shortened(value) if field in ('members', 'word') else str(value))}"
            )
    return " ".join(words)
