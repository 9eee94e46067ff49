"""Writing regexes as patterns, for labels and traces."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain

from ecmare.core.form import UNBOUNDED, Boundary
from ecmare.derivative.builders import language
from ecmare.derivative.regexes import (
    ANY,
    NOTHING,
    Chars,
    Complement,
    Concat,
    Intersection,
    Look,
    Regex,
    Repeat,
    Union,
)
from ecmare.support.display import shortened
from ecmare.support.walks import leaves
from ecmare.syntax.spelling import quantifier, show_set
from ecmare.unicode.charset import WORD

_UNION, _INTERSECTION, _SEQUENCE, _PREFIX, _ATOM = range(5)
_BOUNDARIES = {language(Boundary(WORD)): r"\b", language(Boundary(WORD, "not-word-edge")): r"\B"}

#: Text, or a regex with the least binding that it needs there to go without parentheses.
_Piece = str | tuple[Regex, int]


def show(options: Iterable[Regex], most: int = 200) -> str:
    """Return the union of `options` as a pattern, cut with an ellipsis at `most` characters."""
    whole = _joined(list(options) or [NOTHING], "|", _UNION)
    text = ""
    for word in chain.from_iterable(leaves(piece, _spelling) for piece in whole):
        text += str(word)
        if len(text) > most:
            break
    return shortened(text, most)


def _spelling(piece: _Piece) -> list[_Piece] | None:
    if isinstance(piece, str):
        return None
    binding, pieces = _layout(piece[0])
    return pieces if binding >= piece[1] else ["(", *pieces, ")"]


def _joined(parts: Iterable[Regex], separator: str, binding: int) -> list[_Piece]:
    return [piece for part in parts for piece in (separator, (part, binding))][1:]


def _layout(regex: Regex) -> tuple[int, list[_Piece]]:
    match regex:
        case Union() if regex in _BOUNDARIES:
            return _ATOM, [_BOUNDARIES[regex]]
        case Chars(characters):
            return _ATOM, ["∅" if regex is NOTHING else show_set(characters)]
        case Union(options):
            return _UNION, _joined(options, "|", _UNION)
        case Intersection(sides):
            return _INTERSECTION, _joined(sides, "&", _INTERSECTION)
        case Concat():
            return _SEQUENCE, _joined(regex.parts, "", _SEQUENCE)
        case Complement(body):
            return _PREFIX, ["~", (body, _PREFIX)]
        case Repeat(body):
            counts = quantifier(regex.min, None if regex.max == UNBOUNDED else regex.max)
            return _PREFIX, [(body, _ATOM), counts + "?" * (not regex.greedy)]
        case Look(body, ahead, True) if body is ANY:
            return _ATOM, ["$" if ahead else "^"]
        case Look(body, ahead, negated):
            return _ATOM, ["(?" + "<" * (not ahead) + "=!"[negated], (body, _UNION), ")"]
    return _ATOM, ["ε"]
