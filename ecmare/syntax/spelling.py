"""Spelling counts and sets: what the dialects' printers share with the labels of traces and drawings."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ecmare.support.display import visible
from ecmare.unicode import charset
from ecmare.unicode.charset import CharSet

#: The first and last character of a range.
Range = tuple[int, int]

_SIGNS = {(0, None): "*", (1, None): "+", (0, 1): "?"}
_SHORTHANDS = {r"\d": charset.DIGITS, r"\w": charset.WORD, r"\s": charset.SPACES}


def quantifier(least: int, most: int | None) -> str:
    counts = f"{least}" if least == most else f"{least},{'' if most is None else most}"
    return _SIGNS.get((least, most), f"{{{counts}}}")


def class_items(ranges: Iterable[Range], spell: Callable[[int], str] = chr) -> list[str]:
    """Spell each range as it stands inside brackets. One of just two characters needs no dash."""
    return [
        spell(first) + "-" * (last > first + 1) + (spell(last) if last > first else "")
        for first, last in ranges
    ]


def show_set(characters: CharSet, most_ranges: int | None = 8) -> str:
    """Return a short class that reads as `characters`, cut with an ellipsis if it is long."""
    universe = charset.CODE_UNITS if characters <= charset.CODE_UNITS else charset.CODE_POINTS
    others = universe - characters
    if len(characters) == 1:
        return _shown(characters.bounds[0], "^$\\.*+?()[]{}|&~")
    if others == charset.LINE_TERMINATORS:
        return "."
    for name, members in _SHORTHANDS.items():
        if members in (characters, others):
            return name if members == characters else name.upper()
    negated = len(others.bounds) < len(characters.bounds)
    ranges = [(low, high - 1) for low, high in (others if negated else characters).intervals()]
    items = class_items(ranges[:most_ranges], _shown)
    return f"[{'^' * negated}{''.join(items)}{'…' * (len(items) < len(ranges))}]"


def _shown(point: int, special: str = "\\]^-") -> str:
    character = chr(point)
    return "\\" + character if character in special else visible(character)
