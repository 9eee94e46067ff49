"""Making any text safe to print: no control character or lone surrogate reaches a terminal."""

from __future__ import annotations

from itertools import accumulate

from ecmare.support.importing import IMPORTING
from ecmare.support.typing import AnyStr

#: With an indent and two ellipses, an excerpt this wide fits 80 columns.
_COLUMNS = 72
_NAMED = {"\t": r"\t", "\n": r"\n", "\r": r"\r"}


def visible(text: str) -> str:
    """Return `text` with each unprintable character spelt as a JavaScript escape."""
    return text if text.isprintable() else "".join(map(_visible_character, text))


def _visible_character(character: str) -> str:
    if character.isprintable():
        return character
    point = ord(character)
    if point < 0x100:
        return _NAMED.get(character) or f"\\x{point:02x}"
    return f"\\u{point:04x}" if point < 0x10000 else f"\\u{{{point:x}}}"


def quoted(text: str) -> str:
    """Return `text` as a JavaScript string literal."""
    return '"' + visible(text.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def shortened(text: AnyStr, length: int = 60) -> AnyStr:
    """Return `text`, cut to `length` characters with an ellipsis."""
    if len(text) <= length:
        return text
    return text[: length - 1] + "…" if isinstance(text, str) else text[: length - 3] + b"..."


def width(text: str) -> int:
    """Return the number of terminal columns that `visible(text)` fills."""
    with IMPORTING:
        import unicodedata
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in visible(text)
    )


def underlined(text: str, start: int, end: int) -> tuple[str, str]:
    """Return the part of `text` around a span, and a line of carets for it. Both fit a terminal."""

    def fitting(characters: str, room: int) -> int:
        return sum(used <= room for used in accumulate(map(width, characters[:_COLUMNS])))

    end = start + fitting(text[start:end], _COLUMNS // 2)
    room = _COLUMNS - width(text[start:end])
    kept_after = min(width(text[end : end + room]), room // 2)
    first = start - fitting(text[max(0, start - room) : start][::-1], room - kept_after)
    last = end + fitting(text[end : end + room], room - width(text[first:start]))
    before = "…" * (first > 0) + text[first:start]
    excerpt = before + text[start:last] + "…" * (last < len(text))
    return visible(excerpt), " " * width(before) + "^" * max(1, width(text[start:end]))
