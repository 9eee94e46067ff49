"""Writing trees and character sets for people to read."""

from __future__ import annotations

from typing import Any

from ecmare.support.display import quoted, visible
from ecmare.support.trampoline import Step, Task, each, run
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
        fields = node.__slots__[0 if spans else 2 :]
        values = yield from each(convert, [getattr(node, field) for field in fields])
        return {"type": type(node).__name__} | dict(zip(fields, values, strict=True))

    data: dict[str, Any] = run(convert(root))
    return data


def outline(root: tree.Node) -> str:
    """Return a tree as indented lines, one for each node."""
    lines = []
    pending: list[tuple[int, Any]] = [(0, as_data(root, spans=False))]
    while pending:
        depth, data = pending.pop()
        if isinstance(data, list):
            data = {"type": "String", "items": data}
        words = [data.pop("type")]
        below: list[Any] = []
        for field, value in data.items():
            if isinstance(value, dict | list):
                below += value if isinstance(value, list) else [value]
            elif (words[0], field) == ("Character", "value"):
                words.append(quoted(chr(value)))
            elif value not in (None, "", "plain"):
                words.append(f"{field}={visible(str(value))}")
        lines.append("  " * depth + " ".join(words))
        pending += [(depth + 1, part) for part in reversed(below)]
    return "\n".join(lines)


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
