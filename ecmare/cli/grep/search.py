"""`LineSearch`: sieves over a block's bytes, and a `PatternSet` for the lines that they leave open."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from heapq import merge
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from ecmare.api.arguments import Arguments
from ecmare.api.engines import build_from_core, build_parsed, check_combination
from ecmare.api.objects import Match, Pattern
from ecmare.api.parsed import Parsed
from ecmare.cli.grep.extents import Extent, delimited
from ecmare.cli.grep.line_patterns import can_join, confined, joined
from ecmare.kernel import HAS_KERNEL
from ecmare.sets.members import Members
from ecmare.sets.required import LiteralFinder, folded
from ecmare.support.caching import cached_property
from ecmare.support.interface import Span
from ecmare.support.limits import Deadline
from ecmare.syntax.tree import Groups

if HAS_KERNEL:
    from ecmare.cli.grep.sieves import PatternSieve, Sieve, StringSieve, TriggerSieve

if TYPE_CHECKING:
    from ecmare.sets.pattern_set import PatternSet
    from ecmare.sets.shortlist import Shortlist

#: Up to this many strings are quicker as one pattern, whose prefilter has vectors.
_FEW_STRINGS = 24
#: Up to this many patterns are joined for the lines that are decoded, too.
_FEW_PATTERNS = 500
#: To decode up to this many lines is quicker than to check that their whole block is ASCII.
_FEW_LINES = 16
#: Patterns of up to this many characters in all are joined into one.
_MOST_TO_JOIN = 50_000


class LineSearch:
    """Finds the lines that match. Each pattern is a `Parsed`, or a plain string to read with `arguments`."""

    def __init__(
        self,
        patterns: Sequence[Parsed | str],
        arguments: Arguments,
        extent: Extent,
        terminator: bytes,
        by_byte: bool = False,
    ) -> None:
        check_combination(arguments)
        self._patterns, self._arguments, self._extent = patterns, arguments, extent
        self._members = Members(len(patterns), self._compile)
        self._terminator, self._by_byte = terminator, by_byte
        self._on_kernel = HAS_KERNEL and arguments.engine in ("auto", "vm")
        #: On the kernel, a pattern confined to one line runs over a whole block at once.
        by_block = self._on_kernel and terminator == b"\n"
        with Deadline(arguments.timeout):
            for index, pattern in enumerate(patterns):
                if not isinstance(pattern, str):  # Compile now, so that errors come before output.
                    self._members.get(index, arguments.timeout)
            self._sieves = list(self._choose_sieves()) if by_block else None

    def _compile(self, index: int) -> Pattern[Any]:
        parsed = self._patterns[index]
        if isinstance(parsed, str):
            source = self._arguments.dialect.escape(parsed)
            parsed = Parsed.read(self._arguments._replace(pattern=source))
        parsed = Parsed(parsed.arguments, delimited(parsed.tree, self._extent))
        if not self._on_kernel:
            return build_parsed(parsed)
        core = confined(
            parsed.core(parsed.arguments.semantics), self._terminator.decode(), self._by_byte
        )
        return build_from_core(parsed.arguments, parsed.tree.groups, core)

    def _choose_sieves(self) -> Iterator[Sieve]:
        patterns, arguments = self._patterns, self._arguments
        strings = [each for each in patterns if type(each) is str and _is_plain(each)]
        rest: Sequence[int] = range(len(patterns))
        if len(strings) > _FEW_STRINGS:
            yield StringSieve(strings, self._extent, arguments)
            scanned = set(strings) if len(strings) < len(patterns) else None
            rest = [index for index in rest if patterns[index] not in scanned] if scanned else []
        members = {index: self._members.get(index, arguments.timeout) for index in rest}
        if (
            len(members) > _FEW_STRINGS
            and sum(len(m.pattern) for m in members.values()) > _MOST_TO_JOIN
        ):
            needs = self._shortlist
            triggers = {i: needs.triggers[i] for i in members if needs.triggers[i]}
            literals = {needs.literals[each] for clause in triggers.values() for each in clause}
            yield TriggerSieve(list(literals), needs.is_wide, arguments.timeout)
            members = {i: member for i, member in members.items() if i not in triggers}
        for member in members.values():
            if not can_join(member._core()):
                yield PatternSieve(member._core(), member._groups, arguments)
        if alike := [member._core() for member in members.values() if can_join(member._core())]:
            yield PatternSieve(joined(alike, prefers_longest=False), Groups((), {}), arguments)

    @cached_property
    def _shortlist(self) -> Shortlist:
        from ecmare.sets.shortlist import Shortlist

        finder, flags = LiteralFinder(), self._arguments.flags
        required = [
            finder.of_text(each, flags) if isinstance(each, str) else finder.of_tree(each.tree)
            for each in self._patterns
        ]
        return Shortlist(required, False, finder.is_wide)

    @cached_property
    def _set(self) -> PatternSet[str]:
        from ecmare.sets.pattern_set import PatternSet

        return PatternSet._of(self._members, self._shortlist, self._arguments)

    @cached_property
    def _whole(self) -> Pattern[str] | None:
        """All the patterns joined into one, if they can be. On a short line, it is quicker than a set."""
        count, arguments = len(self._patterns), self._arguments
        if count == 1:
            return self._members.get(0, arguments.timeout)
        if not (self._on_kernel and 0 < count <= _FEW_PATTERNS):
            return None
        members = [self._members.get(index, arguments.timeout) for index in range(count)]
        if any(each._groups.keeps for each in members):
            return None
        cores = [each._core() for each in members]
        if not all(can_join(each) and each.unicode == cores[0].unicode for each in cores):
            return None
        return build_from_core(arguments, Groups((), {}), joined(cores, cores[0].prefers_longest))

    @cached_property
    def _search(self) -> Callable[[str], object]:
        return self._whole.search if self._whole else self._set.first

    def line_ends(self, block: bytes, decoded: Callable[[bytes], str]) -> Iterable[int]:
        """Return in order the index of the terminator of each matching line. The block ends in one.

        `decoded` is given every such line that is not ASCII, and any other that might have matched.
        """
        if self._sieves is None:
            ends = accumulate(
                (len(line) + 1 for line in block.split(self._terminator)[:-1]), initial=-1
            )
            sure, unsure = list[int](), list(ends)[1:]
        elif len(self._sieves) == 1:
            sure, unsure = self._sieves[0].sift(block)
        else:
            sifted = [sieve.sift(block) for sieve in self._sieves]
            matching = {end for ends, _ in sifted for end in ends}
            sure, unsure = (
                sorted(matching),
                sorted({e for _, ends in sifted for e in ends} - matching),
            )

        def text_of(end: int) -> str:
            return decoded(block[block.rfind(self._terminator, 0, end) + 1 : end])

        shown: Iterable[int] = sure
        if len(sure) < _FEW_LINES or not block.isascii():
            shown = (end for end in sure if text_of(end) is not None)
        confirmed = (end for end in unsure if self._search(text_of(end)))
        return merge(shown, confirmed) if sure and unsure else confirmed if unsure else shown

    def matches(self, line: str) -> Iterator[Span]:
        """Yield the span of each match in a line that is not empty."""
        found: Iterable[Match[str]] = (
            self._whole.finditer(line)
            if self._whole
            else (match for _, match in self._set.finditer(line))
        )
        reached = 0
        for match in found:
            start, end = match.span()
            if keeps := match.re._groups.keeps:
                start = max(start, *map(match.start, keeps))
            start = max(start, reached)  # Without `u`, two matches can be halves of one character.
            if start < end:
                yield start, end
                reached = end


def _is_plain(string: str) -> bool:
    """Tell whether a string's bytes can stand for it. Those of ſ, once folded, would be an s."""
    if string.isascii():
        return bool(string)
    return string.isprintable() and not folded(string).isascii()
