"""Searching, iterating, substituting and splitting, written once above the Python engines."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from operator import index
from typing import TYPE_CHECKING

from ecmare.api.arguments import checked_text
from ecmare.api.matches import EngineMatch, Match
from ecmare.support.interface import Anchoring, Engine, Found
from ecmare.support.limits import Deadline, check_deadline
from ecmare.unicode import utf16

if TYPE_CHECKING:
    from ecmare.api.pattern import Pattern


class MatchLoop:
    """One pattern at work on one text."""

    def __init__(
        self, pattern: Pattern, engine: Engine, string: str, pos: int, endpos: int
    ) -> None:
        length = len(checked_text("the text", string))
        self._pattern, self._string = pattern, string
        self._bounds = pos, endpos = (
            max(0, min(index(pos), length)),
            max(0, min(index(endpos), length)),
        )
        self._view = utf16.view(string[:endpos], pattern._unicode)
        self._text = self._view.characters
        self._start = self._view.from_text(pos) if pos <= endpos else len(self._text) + 1
        self._search = engine.read(self._text)

    def _match(self, found: Found) -> Match:
        return EngineMatch(self._pattern, self._string, self._bounds, self._view, found)

    def _found(self, anchoring: Anchoring) -> Iterator[Found]:
        """Yield the matches that JavaScript finds: after an empty one, move on one character."""
        start = self._start
        while start <= len(self._text):
            with Deadline(self._pattern.timeout):
                check_deadline()
                found = self._search.find(start, anchoring)
            if found is None:
                return
            yield found
            start = found.end + (found.start == found.end)

    def matches(self, anchoring: Anchoring) -> Iterator[Match]:
        return map(self._match, self._found(anchoring))

    def substitute(
        self, replace: Callable[[Match], str], limit: int, anchoring: Anchoring
    ) -> tuple[str, int]:
        pieces: list[str] = []
        last = count = 0
        for found in self._found(anchoring) if limit >= 0 else ():
            replacement = replace(self._match(found))
            checked_text(
                "what the replacement function returns", "" if replacement is None else replacement
            )
            pieces += (self._text[last : found.start], replacement or "")
            last, count = found.end, count + 1
            if count == limit:
                break
        return utf16.joined("".join([*pieces, self._text[last:]])), count

    def split(self, limit: int) -> list[str | None]:
        """Cut as JavaScript does: never at an empty match that touches an end or the last cut."""
        pieces: list[str | None] = []
        text, last, count = self._text, 0, 0
        for found in self._found(Anchoring.SEARCH) if limit >= 0 else ():
            if not text:
                return []
            if found.start < len(text) and found.end > last:
                pieces += (utf16.joined(text[last : found.start]), *self._match(found).groups())
                last, count = found.end, count + 1
                if count == limit:
                    break
        return [*pieces, utf16.joined(text[last:])]
