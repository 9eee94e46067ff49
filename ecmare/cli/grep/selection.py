"""Choosing the lines of one file to print, with their context."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from itertools import chain

from ecmare.cli.grep.blocks import Source
from ecmare.cli.grep.matcher import LineMatcher
from ecmare.cli.grep.output import Output
from ecmare.cli.grep.settings import Settings
from ecmare.support.interface import Span

#: A line's text, its number and its offset in bytes.
Line = tuple[str, int, int]


def search_file(
    source: Source, matcher: LineMatcher, output: Output, settings: Settings
) -> tuple[int, bool]:
    """Return how many lines were selected, and whether any went unprinted for being binary."""
    prints = settings.report == "lines"
    limit = settings.max_count if settings.max_count is not None and settings.max_count >= 0 else -1
    if limit and not prints and settings.report != "count":
        limit = 1
    printer, count = _Printer(source, output, settings), 0
    for block in source.blocks() if limit else ():
        done, spans = 0, matcher.lines(block, source.decoded)
        for start, end in (
            () if count == limit else _others(block, spans) if settings.invert else spans
        ):
            count += 1
            if prints and source.is_binary:
                return count, True
            if prints:
                printer.pass_over(block, done, start)
                printer.select(block[start : end - 1])
            done = end
            if count == limit:
                break
        if prints and not source.is_binary:
            printer.pass_over(block, done, len(block))
            output.flush()
        if count == limit and not printer.owed:
            break
    return count, output.hid_a_line


def _others(block: str, spans: Iterator[Span]) -> Iterator[Span]:
    """Yield the lines of a block that are not among `spans`."""
    pos = 0
    for start, end in chain(spans, [(len(block), 0)]):
        while pos < start:
            yield pos, (pos := block.index("\n", pos) + 1)
        pos = end


class _Printer:
    """Is shown all of a file in order, and keeps its place by line and by byte."""

    def __init__(self, source: Source, output: Output, settings: Settings) -> None:
        self._decoded, self._output, self._settings = source.decoded, output, settings
        self._counts_lines = settings.line_numbers or settings.has_context or settings.json
        self._number, self._offset = 1, 0
        self._before: deque[Line] = deque(maxlen=settings.before)
        #: Lines of context still to print after the last selected one.
        self.owed = 0

    def _take(self, undecoded: str) -> Line:
        line = self._decoded(undecoded), self._number, self._offset
        self._number += 1
        self._offset += len(undecoded) + 1
        return line

    def select(self, undecoded: str) -> None:
        while self._before:
            self._output.line(*self._before.popleft(), False)
        self._output.line(*self._take(undecoded), True)
        self.owed = self._settings.after

    def pass_over(self, block: str, start: int, end: int) -> None:
        """Go past lines that are not selected, looking only at those that may be context."""
        while self.owed and start < end:
            stop = block.index("\n", start)
            self._output.line(*self._take(block[start:stop]), False)
            start, self.owed = stop + 1, self.owed - 1
        tail, wanted = end, self._settings.before
        while wanted and tail > start:
            tail, wanted = max(start, block.rfind("\n", start, tail - 1) + 1), wanted - 1
        if self._counts_lines:
            self._number += block.count("\n", start, tail)
        self._offset += tail - start
        if tail < end:
            self._before += map(self._take, block[tail : end - 1].split("\n"))
