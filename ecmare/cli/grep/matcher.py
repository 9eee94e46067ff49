"""Finding the lines of a block that match any of grep's patterns."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from heapq import merge
from itertools import groupby

from ecmare.api.arguments import Arguments
from ecmare.api.engines import build_from_core, build_parsed, check_combination
from ecmare.api.objects import Pattern
from ecmare.api.parsed import Parsed
from ecmare.cli.grep.patterns import read_patterns
from ecmare.cli.grep.settings import Settings
from ecmare.core.form import Core
from ecmare.core.lines import confined, over_bytes
from ecmare.kernel import HAS_KERNEL
from ecmare.support import limits
from ecmare.support.caching import cached_property
from ecmare.support.interface import Span
from ecmare.syntax import tree


class LineMatcher:
    def __init__(self, settings: Settings) -> None:
        self._timeout = settings.timeout
        self._longest = settings.semantics == "posix"
        #: On the kernel, a pattern confined to one line runs over a whole block at once.
        self._by_block = HAS_KERNEL and settings.engine in ("auto", "vm")
        self._cores: list[Core] = []
        with limits.Deadline(settings.timeout):
            self._patterns = list(map(self._compile, read_patterns(settings)))

    def _compile(self, parsed: Parsed) -> Pattern:
        if not self._by_block:
            return build_parsed(parsed)
        arguments = parsed.arguments
        check_combination(arguments)
        self._cores.append(confined(parsed.core(arguments.semantics)))
        return build_from_core(arguments, parsed.tree.groups, self._cores[-1])

    @cached_property
    def _byte_patterns(self) -> list[Pattern]:
        arguments = Arguments("", timeout=self._timeout)
        return [
            build_from_core(arguments, tree.Groups((), {}), over_bytes(each))
            for each in self._cores
        ]

    def lines(self, block: str, decoded: Callable[[str], str]) -> Iterator[Span]:
        """Yield the span of each matching line of an undecoded block, with its line feed."""
        if self._by_block and block.isascii():
            each = [_lines_with(pattern, block) for pattern in self._patterns]
        else:
            each = [self._confirmed(i, block, decoded) for i in range(len(self._patterns))]
        return each[0] if len(each) == 1 else (span for span, _ in groupby(merge(*each)))

    def _confirmed(self, index: int, block: str, decoded: Callable[[str], str]) -> Iterator[Span]:
        search = self._patterns[index].search
        candidates = _lines_with(self._byte_patterns[index] if self._by_block else None, block)
        return (span for span in candidates if search(decoded(block[span[0] : span[1] - 1])))

    def matches(self, line: str) -> Iterator[Span]:
        """Yield the span of each match in a line that is not empty."""
        if len(self._patterns) == 1:
            spans: Iterator[Span] = (match.span() for match in self._patterns[0].finditer(line))
        else:
            spans = self._leftmost_of_all(line)
        reached = 0
        for start, end in spans:
            if end > max(
                start, reached
            ):  # Without `u`, two matches can be halves of one character.
                yield max(start, reached), end
                reached = end

    def _leftmost_of_all(self, line: str) -> Iterator[Span]:
        pos = 0
        while pos < len(line) and (
            found := [m.span() for p in self._patterns if (m := p.search(line, pos))]
        ):
            start, end = min(found, key=lambda span: (span[0], -span[1] * self._longest))
            yield start, end
            pos = max(end, start + 1)


def _lines_with(pattern: Pattern | None, block: str) -> Iterator[Span]:
    """Yield the lines in which a pattern that cannot cross lines matches; with no pattern, all."""
    start, last = 0, len(block) - 1
    while start <= last:
        if pattern is not None:
            match = pattern.search(block, start, last)
            if match is None:
                return
            start = block.rfind("\n", 0, match.start()) + 1
        yield start, (start := block.index("\n", start) + 1)
