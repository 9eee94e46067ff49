"""`RegExp.escape` (22.2.5.1)."""

from __future__ import annotations

from ecmare.support.limits import timed
from ecmare.syntax.ecma.escapes import CONTROL_ESCAPES, SYNTAX_CHARACTERS
from ecmare.unicode import charset, utf16

_BY_LETTER = {point: "\\" + letter for letter, point in CONTROL_ESCAPES.items()}
_BY_NUMBER = (
    charset.CharSet.of(",-=<>#&!%:;@~'`\"") | charset.SPACES | charset.LEADS | charset.TRAILS
)


def escape(text: str) -> str:
    """Return an ECMAScript pattern that matches exactly `text`, wherever in a pattern it is put."""
    characters = utf16.joined(text)
    pieces = [_escaped(character) for character in timed(characters)]
    # A first letter or digit could otherwise run into an escape before it.
    if characters[:1].isascii() and characters[:1].isalnum():
        pieces[0] = f"\\x{ord(characters[0]):02x}"
    return "".join(pieces)


def _escaped(character: str) -> str:
    point = ord(character)
    if character in SYNTAX_CHARACTERS or character == "/":
        return "\\" + character
    if point in _BY_NUMBER:
        return _BY_LETTER.get(point) or (f"\\x{point:02x}" if point <= 0xFF else f"\\u{point:04x}")
    return character
