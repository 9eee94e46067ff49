"""`PatternSet.finditer`: the matches of the members' alternation, merged from each member's own.

The members cannot be joined into one pattern, since they may differ in engine, in semantics and in
what a character is. So a queue holds each member's next match, or the position from which to seek
it. Positions are half-indexes, which `Cursor` in api/objects.py defines.
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum, auto
from heapq import heappop, heappush
from typing import Any

from ecmare.api.arguments import Arguments
from ecmare.api.objects import END, Cursor, Match, Pattern
from ecmare.sets.members import Members
from ecmare.sets.shortlist import Shortlist
from ecmare.support.buffers import Characters
from ecmare.support.interface import POSIX, PYTHON
from ecmare.support.limits import countdown
from ecmare.support.searching import Anchoring
from ecmare.unicode.charset import LEADS, TRAILS

#: Members sleep only if more than this many can share the cost of scanning for their prefixes.
_FEW = 8
#: The scan for prefixes takes this many characters at a time.
_PIECE = 4096
#: A sleeper is set free after this many failed tries, plus one for each so many half-indexes passed.
_VAIN_WAKINGS = 32
_HALVES_PER_WAKING = 1024
#: A free member must keep in step once it has read again this many times the length of the text.
_REREADINGS = 4


class _Mode(Enum):
    """Where a member is tried."""

    #: Only where one of its prefixes starts.
    ASLEEP = auto()
    #: Anywhere ahead: the member searches on its own.
    FREE = auto()
    #: At each position in turn, so no time goes on a match that an earlier one will overlap.
    #: This keeps the iteration linear, but is slow where matches are far apart.
    IN_STEP = auto()
    #: Only where each search starts, since the member has the flag `y`.
    STICKY = auto()


class _Member:
    __slots__ = ("cursor", "mode", "pattern", "vain_wakings")

    def __init__(self, pattern: Pattern[Any], mode: _Mode) -> None:
        self.pattern, self.mode = pattern, mode
        self.cursor: Cursor | None = None
        self.vain_wakings = 0


#: A start, a rank among equal starts, a member's index, an end, and the match if it is found yet.
_Queued = tuple[int, int, int, int, "Match[Any] | None"]


class Alternation:
    """One iteration. The leftmost match wins, then under POSIX the longest, then the lowest member."""

    def __init__(
        self,
        patterns: Members,
        shortlist: Shortlist,
        arguments: Arguments,
        text: Any,
        characters: Characters,
    ) -> None:
        self._patterns, self._shortlist = patterns, shortlist
        self._longest = arguments.semantics is POSIX
        self._retries_empty = arguments.semantics is PYTHON
        #: Where the last match ended, if it was empty and one that is not may start there.
        self._spent = -1
        self._text, self._characters = text, characters
        self._timeout, self._seconds_left = arguments.timeout, countdown(None)
        self._members: dict[int, _Member] = {}
        self._queue: list[_Queued] = []
        self._sticky: list[int] = []
        self._wakings: Iterator[tuple[int, int]] = iter(())
        self._waking = END, 0

    def matches(self) -> Iterator[tuple[int, Match[Any]]]:
        self._seconds_left = countdown(self._timeout)
        try:
            self._enlist()
            yield from self._merged()
        finally:  # The scan refers back to this object, and that cycle would hold the buffer.
            self._wakings = iter(())

    def _merged(self) -> Iterator[tuple[int, Match[Any]]]:
        half_index = 0
        while found := self._next(half_index):
            start, _, index, end, match = found
            assert match is not None
            yield index, match
            self._seconds_left = countdown(self._timeout)
            half_index = end
            if end == start and self._retries_empty:
                self._spent = end
            elif end == start:
                half_index = self._after(end, match.re)
            self._seek(index, half_index, force=self._spent == end)

    def _enlist(self) -> None:
        """Choose a mode for each member whose literals are in the text."""
        shortlist = self._shortlist
        candidates = shortlist.scanner.candidates(self._text, self._seconds_left())
        may_sleep = sum(bool(shortlist.prefixes[index]) for index in candidates) > _FEW
        sleepers: dict[int, list[int]] = {}
        for index in candidates:
            pattern = self._patterns.get(index, self._seconds_left())
            prefixes = shortlist.prefixes[index]
            member = self._members[index] = _Member(pattern, _Mode.FREE)
            if "y" in pattern._arguments.flags:
                member.mode = _Mode.STICKY
                self._sticky.append(index)
            elif may_sleep and prefixes:
                member.mode = _Mode.ASLEEP
                for literal in prefixes:
                    sleepers.setdefault(literal, []).append(index)
            else:
                self._seek(index, shortlist.earliest(index, candidates))
        if sleepers:
            self._wakings = self._scan(sleepers)
            self._waking = next(self._wakings, (END, 0))

    def _scan(self, sleepers: dict[int, list[int]]) -> Iterator[tuple[int, int]]:
        """Yield in order each half-index at which a sleeping member may match, with that member."""
        occurrences = self._shortlist.scanner.places
        for start in range(0, len(self._characters), _PIECE):
            hits = occurrences(self._text, start, start + _PIECE, self._seconds_left())
            yield from sorted({(2 * i, m) for i, each in hits for m in sleepers.get(each, ())})

    def _seek(self, index: int, half_index: int, force: bool = False) -> None:
        """Queue a member to be tried from `half_index`. A sleeping or sticky one needs `force`."""
        if force or self._members[index].mode in (_Mode.FREE, _Mode.IN_STEP):
            heappush(self._queue, (half_index, -END * self._longest, index, half_index, None))

    def _next(self, half_index: int) -> _Queued | None:
        """Return the first match from `half_index` on."""
        queue = self._queue
        for index in self._sticky:
            self._seek(index, half_index, force=True)
        while queue or self._waking[0] < END:
            seconds = self._seconds_left()
            if not queue or self._waking[0] <= queue[0][0]:
                start, index = self._waking
                if start >= half_index and self._members[index].mode is _Mode.ASLEEP:
                    self._seek(index, start, force=True)
                self._waking = next(self._wakings, (END, 0))
                continue
            start, _, index, end, match = queued = heappop(queue)
            if start < half_index:
                self._seek(index, half_index)
            elif match and end != self._spent:
                return queued
            elif start <= 2 * len(self._characters):
                self._try(index, start, seconds)
        return None

    def _try(self, index: int, half_index: int, seconds: float | None) -> None:
        member = self._members[index]
        cursor = member.cursor = member.cursor or member.pattern._cursor(self._text)
        if member.mode is _Mode.FREE and cursor._reread > _REREADINGS * len(self._characters):
            member.mode = _Mode.IN_STEP
        anchoring = Anchoring.SEARCH if member.mode is _Mode.FREE else Anchoring.START
        is_retry = half_index == self._spent
        if match := cursor._find(
            half_index, Anchoring.NON_EMPTY if is_retry else anchoring, seconds
        ):
            start, end = match._places()
            heappush(self._queue, (start, -end * self._longest, index, end, match))
        elif is_retry or member.mode is _Mode.IN_STEP:
            self._seek(index, self._after(half_index, member.pattern if is_retry else None))
        elif member.mode is _Mode.ASLEEP:
            member.vain_wakings += 1
            if member.vain_wakings > _VAIN_WAKINGS + half_index // _HALVES_PER_WAKING:
                member.mode = _Mode.FREE
                self._seek(index, half_index)

    def _after(self, half_index: int, pattern: Pattern[Any] | None) -> int:
        """Return the half-index one of a pattern's characters on; with no pattern, one code unit on."""
        index, is_half = divmod(half_index, 2)
        first, second, *_ = *map(ord, self._characters[index : index + 2]), 0, 0
        if pattern and pattern._unicode:
            is_pair = pattern._joins_surrogates and first in LEADS and second in TRAILS
            return 2 * (index + 1 + is_pair)
        return half_index + 1 if is_half or first > 0xFFFF else half_index + 2
