"""JavaScript's replacement templates, such as `$1`, `$<name>` and `$&` (22.1.3.19.1)."""

from __future__ import annotations

from ecmare.api.re_templates import Piece, Surrounding, Template
from ecmare.support.limits import check_deadline, timed
from ecmare.syntax.tree import Groups

_SIGNS: dict[str, Piece] = {"$": "$", "&": (0,), "`": Surrounding.BEFORE, "'": Surrounding.AFTER}


def parse_js_template(template: str, groups: Groups) -> Template:
    pieces: list[Piece] = []
    pos, last_bracket = 0, template.rfind(">")
    while (dollar := template.find("$", pos)) >= 0:
        check_deadline()
        pieces.append(template[pos:dollar])
        piece, pos = _reference(template, dollar + 1, groups, last_bracket)
        pieces.append(piece)
    return tuple(piece for piece in timed([*pieces, template[pos:]]) if piece != "")


def _reference(template: str, pos: int, groups: Groups, last_bracket: int) -> tuple[Piece, int]:
    """Read what follows a `$`, and return what it stands for and where it ends."""
    sign = template[pos : pos + 1]
    if sign in _SIGNS:
        return _SIGNS[sign], pos + 1
    if sign == "<" and groups.names and pos < last_bracket:
        end = template.index(">", pos)
        return groups.names.get(template[pos + 1 : end], ""), end + 1
    for digits in (template[pos : pos + 2], sign):
        if digits.isascii() and digits.isdigit() and 1 <= int(digits) <= groups.count:
            return (int(digits),), pos + len(digits)
    return "$", pos
