"""Choosing the lines of one file to print, with their context."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, takewhile
from math import inf

from ecmare.cli.grep.blocks import Source
from ecmare.cli.grep.output import Output
from ecmare.cli.grep.search import LineSearch
from ecmare.cli.grep.settings import Settings

#: A line's text, its number and its offset in bytes.
Line = tuple[str, int, int]


def search_file(
    source: Source, matcher: LineSearch, output: Output, settings: Settings
) -> tuple[int, bool]:
    """Return how many lines were selected, and whether any went unprinted for being binary."""
    selection, is_hidden = _Selection(source, matcher, settings), False
    if settings.report == "lines":
        is_hidden = _print(selection, source, output, settings)
    else:
        for block in selection.blocks():
            selection.tally(block)
            if selection.is_complete:
                break
    if selection.is_skipped:
        return 0, False
    selection.leave_the_rest()
    return selection.count, output.hid_a_line or is_hidden


def _print(selection: _Selection, source: Source, output: Output, settings: Settings) -> bool:
    """Return True on meeting a selected line that is binary, at which the printing stops."""
    printer = _Printer(source, output, settings)
    for block in selection.blocks():
        done = 0
        for end in selection.ends_in(block):
            if source.is_binary:
                return True
            start = block.rfind(settings.terminator, 0, end) + 1
            printer.pass_over(block, done, start)
            printer.select(block[start:end])
            done = end + 1
        if not source.is_binary:
            printer.pass_over(block, done, len(block))
            output.flush()
        if selection.is_complete and not printer.owed:
            break
    return False


class _Selection:
    """Finds and counts the selected lines of a file, until there are enough."""

    def __init__(self, source: Source, matcher: LineSearch, settings: Settings) -> None:
        self._source, self._matcher, self._settings = source, matcher, settings
        most = settings.max_count
        self._limit = inf if most is None or most < 0 else most
        self.count = 0
        #: The lines up to the last selected one, where -m is to leave standard input just past that.
        self._lines_taken: int | None = None
        if settings.report not in ("lines", "count"):
            self._limit = min(self._limit, 1)
        elif 0 < self._limit < inf and source.can_be_left:
            self._lines_taken = 0

    @property
    def is_complete(self) -> bool:
        return self.count == self._limit

    @property
    def is_skipped(self) -> bool:
        return self._source.is_binary and self._settings.binary_files == "without-match"

    def blocks(self) -> Iterable[bytes]:
        blocks = self._source.blocks() if self._limit else ()
        return takewhile(lambda _: not self.is_skipped, blocks)

    def ends_in(self, block: bytes) -> Iterator[int]:
        """Yield the index of the terminator of each selected line."""
        if self.is_complete:
            return
        ends = self._matcher.line_ends(block, self._source.decoded)
        for end in (
            _others(block, ends, self._settings.terminator) if self._settings.invert else ends
        ):
            self.count += 1
            if self.is_complete:
                self._take(block, end + 1)
                yield end
                return
            yield end
        self._take(block, len(block))

    def tally(self, block: bytes) -> None:
        if self._limit < inf:
            deque(self.ends_in(block), maxlen=0)
            return
        matching = len(list(self._matcher.line_ends(block, self._source.decoded)))
        settings = self._settings
        self.count += block.count(settings.terminator) - matching if settings.invert else matching

    def _take(self, block: bytes, end: int) -> None:
        if self._lines_taken is not None:
            self._lines_taken += block.count(self._settings.terminator, 0, end)

    def leave_the_rest(self) -> None:
        if self._lines_taken is not None and self.is_complete:
            self._source.leave_after(self._lines_taken)


def _others(block: bytes, ends: Iterable[int], terminator: bytes) -> Iterator[int]:
    """Yield the index of each terminator of a block that is not among `ends`."""
    pos = -1
    for end in chain(ends, [-1]):
        while (pos := block.find(terminator, pos + 1)) != end:
            yield pos


class _Printer:
    """Prints selected lines with their context. It gets the whole file, to count lines and bytes."""

    def __init__(self, source: Source, output: Output, settings: Settings) -> None:
        self._decoded, self._output, self._settings = source.decoded, output, settings
        self._counts_lines = settings.line_numbers or settings.has_context or settings.json
        self._number, self._offset = 1, 0
        self._before: deque[Line] = deque(maxlen=settings.before)
        #: Lines of context still to print after the last selected one.
        self.owed = 0

    def _take(self, undecoded: bytes) -> Line:
        line = self._decoded(undecoded), self._number, self._offset
        self._number += 1
        self._offset += len(undecoded) + 1
        return line

    def select(self, undecoded: bytes) -> None:
        while self._before:
            self._output.line(*self._before.popleft(), False)
        self._output.line(*self._take(undecoded), True)
        self.owed = self._settings.after

    def pass_over(self, block: bytes, start: int, end: int) -> None:
        """Go past lines that are not selected, looking only at those that may be context."""
        terminator = self._settings.terminator
        while self.owed and start < end:
            stop = block.index(terminator, start)
            self._output.line(*self._take(block[start:stop]), False)
            start, self.owed = stop + 1, self.owed - 1
        tail, wanted = end, self._settings.before
        while wanted and tail > start:
            tail, wanted = max(start, block.rfind(terminator, start, tail - 1) + 1), wanted - 1
        if self._counts_lines:
            self._number += block.count(terminator, start, tail)
        self._offset += tail - start
        if tail < end:
            self._before += map(self._take, block[tail : end - 1].split(terminator))
