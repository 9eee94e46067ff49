"""Choosing the lines of one file to print, with their context."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain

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
    prints = settings.report == "lines"
    limit = settings.max_count if settings.max_count is not None and settings.max_count >= 0 else -1
    is_listing = not prints and settings.report != "count"
    if limit and is_listing:
        limit = 1
    # After -m, standard input is left just past the last selected line, which is this many lines in.
    leaves_rest, lines_taken = limit > 0 and not is_listing and source.can_be_left, 0
    printer, count, is_hidden = _Printer(source, output, settings), 0, False
    for block in source.blocks() if limit else ():
        if source.is_binary and settings.binary_files == "without-match":
            return 0, False
        is_seeking = count != limit
        done, ends = 0, matcher.line_ends(block, source.decoded) if is_seeking else ()
        if limit < 0 and not prints:
            matching = len(list(ends))
            count += block.count(settings.terminator) - matching if settings.invert else matching
            continue
        if settings.invert and is_seeking:
            ends = _others(block, ends, settings.terminator)
        for end in ends:
            count += 1
            if prints and source.is_binary:
                is_hidden, printer.owed, limit = True, 0, count
            elif prints:
                start = block.rfind(settings.terminator, 0, end) + 1
                printer.pass_over(block, done, start)
                printer.select(block[start:end])
            done = end + 1
            if count == limit:
                break
        if leaves_rest and is_seeking:
            lines_taken += block.count(settings.terminator, 0, done if count == limit else None)
        if prints and not source.is_binary:
            printer.pass_over(block, done, len(block))
            output.flush()
        if count == limit and not printer.owed:
            break
    if leaves_rest and count == settings.max_count:
        source.leave_after(lines_taken)
    return count, output.hid_a_line or is_hidden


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
