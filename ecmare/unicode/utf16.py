"""Reading a Python string as JavaScript does: by UTF-16 code unit, or by code point.

A Python string can spell an astral character whole or as two surrogates side by side. JavaScript
cannot tell the two apart, so neither does ecmare.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import deque
from collections.abc import Callable, Sequence

from ecmare.support import limits
from ecmare.support.buffers import Characters
from ecmare.support.caching import cached_property
from ecmare.support.importing import IMPORTING
from ecmare.support.typing import Any, Generic, TypeVar, cast
from ecmare.unicode.charset import CharSet

C = TypeVar("C", bound=Characters)
C_co = TypeVar("C_co", bound=Characters, covariant=True)

_PIECE = 16_384
#: A text this short is quick to transcode again, so its view does not displace others in the cache.
_SHORT = 32


def pair(lead: int, trail: int) -> int:
    """Return the code point that two surrogates encode."""
    return 0x10000 + ((lead - 0xD800) << 10) + (trail - 0xDC00)


def pairs(leads: CharSet, trails: CharSet) -> CharSet:
    spans = ((lead, low, high - 1) for lead in leads for low, high in trails.intervals())
    return CharSet.of_intervals((pair(lead, a), pair(lead, b) + 1) for lead, a, b in spans)


def halves(point: int) -> tuple[int, ...]:
    """Return the one or two code units that encode a code point."""
    if point < 0x10000:
        return (point,)
    return (0xD800 + ((point - 0x10000) >> 10), 0xDC00 + (point & 0x3FF))


def length(text: str) -> int:
    """Return the number of code units in `text`."""
    return len(text) if text.isascii() else len(_encoded(text)) // 2 - 1


def joined(text: str) -> str:
    """Return `text` with each two surrogates that make a pair joined into one character."""
    return text if text.isascii() else _transcoded(text, _join)


def split(text: str) -> str:
    """Return `text` with each astral character split into its two surrogates."""
    return text if text.isascii() else _transcoded(text, _split)


def _encoded(text: str) -> bytes:
    """Return a byte-order mark and the code units. Unlike "utf-16-le", this codec needs no import."""
    return text.encode("utf-16", "surrogatepass")


def _join(text: str) -> str:
    return _encoded(text).decode("utf-16", "surrogatepass")


def _split(text: str) -> str:
    units = memoryview(_encoded(text)).cast("H")[1:]  # Skip the byte-order mark.
    return text if len(units) == len(text) else "".join(map(chr, units))


def _transcoded(text: str, transcode: Callable[[str], str]) -> str:
    """Transcode in pieces, so that a timeout can stop it. No piece ends inside a surrogate pair."""
    pieces, start = [], 0
    while len(text) - start > _PIECE:
        limits.check_deadline()
        end = start + _PIECE - ("\ud800" <= text[start + _PIECE - 1] <= "\udbff")
        pieces.append(transcode(text[start:end]))
        start = end
    result = "".join([*pieces, transcode(text[start:])])
    return text if len(result) == len(text) else result


class View(Generic[C_co]):
    """`text` transcoded as `characters`: one for each code point if `unicode`, else each code unit.

    Unless it `joins` surrogates, it is the text as it stands, which is how `re` reads one.
    """

    def __init__(self, text: C_co, unicode: bool, joins: bool = True) -> None:
        self.text: C_co = text
        self.characters: C_co = text
        if joins and isinstance(text, str):  # Bytes have no other spelling.
            self.characters = cast("C_co", joined(text) if unicode else split(text))
        self._step = -1 if unicode else 1

    @cached_property
    def _starts(self) -> tuple[Sequence[int], Sequence[int]]:
        """Where each character that was split or joined starts: in the text, and in the view."""
        if len(self.characters) == len(self.text):
            return [], []
        narrow, wide = sorted((self.text[:], self.characters[:]), key=len)
        with IMPORTING:
            from array import array
        in_narrow, in_wide = array("q"), array("q")
        for index, character in enumerate(narrow):
            if not index % _PIECE:
                limits.check_deadline()
            if character > "\uffff" and wide[index + len(in_wide)] <= "\uffff":
                in_narrow.append(index)
                in_wide.append(index + len(in_wide))
        return (in_narrow, in_wide) if len(narrow) == len(self.text) else (in_wide, in_narrow)

    def from_text(self, index: int) -> int:
        """Turn an index of the text into one of the view. Inside a joined pair, it moves back."""
        return index and index + self._step * bisect_left(self._starts[0], index)

    def to_text(self, index: int) -> int:
        """Turn an index of the view into one of the text. Inside a split character, it moves back."""
        return index and index - self._step * bisect_left(self._starts[1], index)

    def is_inside_character(self, index: int) -> bool:
        return self.from_text(self.to_text(index)) != index


_recent_views: deque[tuple[bool, View[Any]]] = deque(maxlen=4)
forget_views = _recent_views.clear


def view(text: C, unicode: bool, joins: bool = True) -> View[C]:
    """Return a view that repeated calls on one text share, as in a tokenizer's loop.

    The cache finds a text by identity, since comparing two equal ones reads them whole. An instance
    of a `str` subclass could keep anything alive, so a plain copy of it is cached and compared.
    """
    if not (joins and isinstance(text, str)):
        return View(text, unicode, joins)
    is_plain = type(text) is str
    for known_unicode, known in _recent_views.copy():
        is_same = known.text is text if is_plain else str.__eq__(known.text, text)
        if is_same and known_unicode == unicode:
            return known
    made: View[Any] = View(str.__str__(text), unicode)
    if len(text) > _SHORT and not text.isascii():
        _recent_views.append((unicode, made))
    return made
