"""JavaScript's regular expression literals, such as `/a+/i`."""

from __future__ import annotations

from collections.abc import Iterator

from ecmare.support.errors import PatternError

_LINE_TERMINATORS = {"\n": "n", "\r": "r", "\u2028": "u2028", "\u2029": "u2029"}


def split_literal(literal: str) -> tuple[str, str]:
    """Return the pattern and the flags of a literal."""
    if not literal.startswith("/"):
        raise PatternError("a literal must start with /", literal, 0, hint="write /pattern/flags")
    if literal.startswith("//"):
        raise PatternError("empty literal", literal, 0, 2, "the empty pattern is written /(?:)/")
    for pos, character, quoted, in_class in _scan(literal):
        if character in _LINE_TERMINATORS:
            raise PatternError("line break in a literal", literal, pos)
        if character == "/" and pos and not quoted and not in_class:
            return literal[1:pos], literal[pos + 1 :]
    raise PatternError("unterminated literal", literal, len(literal), hint="write /pattern/flags")


def literal_body(pattern: str) -> str:
    """Return a pattern with the same meaning that can stand between slashes (22.2.6.13.1)."""
    pieces = []
    for _, character, quoted, in_class in _scan(pattern):
        escapes = character in _LINE_TERMINATORS or (character == "/" and not in_class)
        pieces.append("\\" * (escapes and not quoted) + _LINE_TERMINATORS.get(character, character))
    return "".join(pieces) or "(?:)"


def _scan(text: str) -> Iterator[tuple[int, str, bool, bool]]:
    """Yield each character with its position, whether a backslash quotes it, and if it is in a class."""
    quoted = in_class = False
    for pos, character in enumerate(text):
        if character in "[]" and not quoted:
            in_class = character == "["
        yield pos, character, quoted, in_class
        quoted = character == "\\" and not quoted
