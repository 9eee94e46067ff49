"""Writing trees and character sets for people to read."""

from __future__ import annotations

from typing import Any

from ecmare.support.display import quoted, visible
from ecmare.support.trampoline import Step, Task, each, run
from ecmare.support.walks import preorder
from ecmare.syntax import tree
from ecmare.unicode import charset
from ecmare.unicode.charset import CharSet

_SHORTHANDS = {r"\d": charset.DIGITS, r"\w": charset.WORD, r"\s": charset.SPACES}
#: A count that JSON readers would round, or Python refuse to print, is given in hexadecimal.
_EXACT_INTEGERS = 2**53


def as_data(root: tree.Node, *, spans: bool = True) -> dict[str, Any]:
    """Return a tree as dictionaries and lists."""

    def convert(value: Any) -> Step[Any]:
        if isinstance(value, tuple):
            return each(convert, value)
        if isinstance(value, tree.Node):
            return fields_of(value)
        return hex(value) if isinstance(value, int) and value > _EXACT_INTEGERS else value

    def fields_of(node: Any) -> Task[Any]:
        fields = [name for name in node.__match_args__[0 if spans else 2 :] if name != "written"]
        values = yield from each(convert, [getattr(node, field) for field in fields])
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
            words.append(f"{field}={visible(str(value))}")
    return " ".join(words)


def show_set(characters: CharSet, most_intervals: int = 8) -> str:
    """Return a short class that reads as `characters`, cut with an ellipsis if it is long."""
    universe = charset.CODE_UNITS if characters <= charset.CODE_UNITS else charset.CODE_POINTS
    others = universe - characters
    if len(characters) == 1:
        return _show_character(characters.bounds[0], "^$\\.*+?()[]{}|&~")
    if others == charset.LINE_TERMINATORS:
        return "."
    for name, members in _SHORTHANDS.items():
        if members in (characters, others):
            return name if members == characters else name.upper()
    negated = len(others.bounds) < len(characters.bounds)
    ranges = [
        _show_range(low, high - 1) for low, high in (others if negated else characters).intervals()
    ]
    cut = "…" if len(ranges) > most_intervals else ""
    return f"[{'^' * negated}{''.join(ranges[:most_intervals])}{cut}]"


def _show_range(first: int, last: int) -> str:
    ends = [_show_character(point, "\\]^-") for point in sorted({first, last})]
    return ("-" if last - first > 1 else "").join(ends)


def _show_character(point: int, special: str) -> str:
    character = chr(point)
    return "\\" + character if character in special else visible(character)
