"""Python's replacement templates, such as `\\1` and `\\g<name>`."""

from __future__ import annotations

from collections.abc import Callable
from enum import IntEnum

from ecmare.support.errors import PatternError
from ecmare.support.limits import check_deadline
from ecmare.syntax.tree import Groups


class Surrounding(IntEnum):
    """The text on one side of a match, which JavaScript's templates can name."""

    BEFORE = 0
    AFTER = 1


#: Literal text, a `Surrounding`, or a reference: the numbers of all the groups with some name.
Piece = str | Surrounding | tuple[int, ...]
Template = tuple[Piece, ...]
TemplateParser = Callable[[str, Groups], Template]

_ESCAPES = {"a": "\a", "b": "\b", "f": "\f", "n": "\n", "r": "\r", "t": "\t", "v": "\v", "\\": "\\"}


def parse_template(source: str, groups: Groups, *, is_lax: bool = False) -> Template:
    """If it `is_lax`, the number of a group is whatever `int` reads, such as `+1`."""
    pieces: list[str | tuple[int, ...]] = []
    pos = 0
    while (backslash := source.find("\\", pos)) >= 0:
        check_deadline()
        pieces.append(source[pos:backslash])
        piece, pos = _escape(source, backslash, groups, is_lax)
        pieces.append(piece)
    return tuple(filter(None, [*pieces, source[pos:]]))


def _escape(
    source: str, start: int, groups: Groups, is_lax: bool
) -> tuple[str | tuple[int, ...], int]:
    """Read the escape at `start`, and return what it stands for and where it ends."""
    coming = source[start + 1 : start + 4]
    letter, octal = coming[:1], _prefix(coming, "01234567")
    decimal = _prefix(coming[:2], "0123456789")
    if letter == "0" or len(octal) == 3:
        if int(octal, 8) > 0xFF:
            raise PatternError("octal escape above \\377 in template", source, start, start + 4)
        return chr(int(octal, 8)), start + 1 + len(octal)
    if decimal:
        name, end = decimal, start + 1 + len(decimal)
    elif letter == "g":
        end = source.find(">", start) + 1
        if not coming.startswith("g<") or not end:
            problem, hint = "invalid group reference in template", r"write \g<name> or \g<1>"
            raise PatternError(problem, source, start, start + 2, hint)
        name = source[start + 3 : end - 1]
    elif letter in _ESCAPES or (letter and not (letter.isascii() and letter.isalpha())):
        return _ESCAPES.get(letter, "\\" + letter), start + 2
    else:
        hint = r"for a backslash, write \\"
        raise PatternError("invalid escape in template", source, start, start + 2, hint)
    if name in groups.names:
        return groups.names[name], end
    is_number = is_lax or (name.isascii() and name.isdigit() and len(name) < 10)
    if is_number and int(name) <= groups.count:
        return (int(name),), end
    raise PatternError("reference to a group that does not exist in template", source, start, end)


def _prefix(text: str, characters: str) -> str:
    return text[: len(text) - len(text.lstrip(characters))]
