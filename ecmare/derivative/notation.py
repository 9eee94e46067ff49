"""Writing terms as patterns, for labels and traces."""

from __future__ import annotations

from collections.abc import Iterable

from ecmare.core.form import UNBOUNDED
from ecmare.derivative.regexes import (
    ANY,
    NOTHING,
    Chars,
    Complement,
    Concat,
    Intersection,
    Look,
    Repeat,
    Term,
    Union,
    chars,
)
from ecmare.derivative.translation import boundary
from ecmare.syntax.notation import show_set
from ecmare.unicode.charset import WORD

_UNION, _INTERSECTION, _SEQUENCE, _PREFIX, _ATOM = range(5)
_BOUNDARIES = {boundary(chars(WORD), False): r"\b", boundary(chars(WORD), True): r"\B"}
_QUANTIFIERS = {(0, UNBOUNDED): "*", (1, UNBOUNDED): "+", (0, 1): "?"}

#: Text, or a term with the tightest binding that its place allows to go unbracketed.
_Piece = str | tuple[Term, int]


def show(options: Iterable[Term], most: int = 200) -> str:
    """Return the union of `options` as a pattern, cut with an ellipsis at `most` characters."""
    text = ""
    pending = _joined(list(options) or [NOTHING], "|", _UNION)[::-1]
    while pending and len(text) <= most:
        piece = pending.pop()
        if isinstance(piece, str):
            text += piece
        else:
            binding, pieces = _layout(piece[0])
            pending += reversed(pieces if binding >= piece[1] else ["(", *pieces, ")"])
    return text if len(text) <= most else text[: most - 1] + "…"


def _joined(parts: Iterable[Term], separator: str, binding: int) -> list[_Piece]:
    return [piece for part in parts for piece in (separator, (part, binding))][1:]


def _layout(term: Term) -> tuple[int, list[_Piece]]:
    match term:
        case Union() if term in _BOUNDARIES:
            return _ATOM, [_BOUNDARIES[term]]
        case Chars(characters):
            return _ATOM, ["∅" if term is NOTHING else show_set(characters)]
        case Union(options):
            return _UNION, _joined(options, "|", _UNION)
        case Intersection(sides):
            return _INTERSECTION, _joined(sides, "&", _INTERSECTION)
        case Concat():
            return _SEQUENCE, _joined(term.parts, "", _SEQUENCE)
        case Complement(body):
            return _PREFIX, ["~", (body, _PREFIX)]
        case Repeat(body):
            return _PREFIX, [(body, _ATOM), _quantifier(term) + "?" * (not term.greedy)]
        case Look(body, ahead, True) if body is ANY:
            return _ATOM, ["$" if ahead else "^"]
        case Look(body, ahead, negated):
            return _ATOM, ["(?" + "<" * (not ahead) + "=!"[negated], (body, _UNION), ")"]
    return _ATOM, ["ε"]


def _quantifier(term: Repeat) -> str:
    most = "" if term.min == term.max else "," if term.max == UNBOUNDED else f",{term.max}"
    return _QUANTIFIERS.get((term.min, term.max)) or f"{{{term.min}{most}}}"
