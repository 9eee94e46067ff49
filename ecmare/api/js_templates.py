"""JavaScript's replacement templates, such as `$1`, `$<name>` and `$&` (22.1.3.19.1)."""

from __future__ import annotations

from collections.abc import Callable, Collection
from operator import itemgetter

from ecmare.api.objects import Match

#: Literal text, or a way to get text from a match.
Piece = str | Callable[[Match], str | None]

_SIGNS: dict[str, Piece] = {
    "$": "$",
    "&": lambda match: match.group(),
    "`": lambda match: match.string[: match.start()],
    "'": lambda match: match.string[match.end() :],
}


def compile_template(
    template: str, group_count: int, names: Collection[str]
) -> Callable[[Match], str]:
    pieces: list[Piece] = []
    pos = 0
    while (dollar := template.find("$", pos)) >= 0:
        pieces.append(template[pos:dollar])
        piece, pos = _reference(template, dollar + 1, group_count, names)
        pieces.append(piece)
    pieces.append(template[pos:])
    return lambda match: "".join([p if isinstance(p, str) else p(match) or "" for p in pieces])


def _reference(
    template: str, pos: int, group_count: int, names: Collection[str]
) -> tuple[Piece, int]:
    """Read what follows a `$`, and return what it stands for and where it ends."""
    sign = template[pos : pos + 1]
    if sign in _SIGNS:
        return _SIGNS[sign], pos + 1
    if sign == "<" and names and (end := template.find(">", pos)) >= 0:
        name = template[pos + 1 : end]
        return itemgetter(name) if name in names else "", end + 1
    for digits in (template[pos : pos + 2], sign):
        if digits.isascii() and digits.isdigit() and 1 <= int(digits) <= group_count:
            return itemgetter(int(digits)), pos + len(digits)
    return "$", pos
