"""The transcription behind the common engine interface."""

from __future__ import annotations

from collections.abc import Callable

from ecmare.spec.early_errors import has_clashing_names
from ecmare.spec.execution import HasLastIndex, RegExpInstance, regexp_builtin_exec
from ecmare.spec.records import MatchResult, RegExpRecord
from ecmare.spec.static import count_left_capturing_parens_within
from ecmare.spec.subpatterns import compile_pattern
from ecmare.spec.zipper import Zipper
from ecmare.support.buffers import Characters
from ecmare.support.caching import cached_property
from ecmare.support.interface import Span
from ecmare.support.searching import Anchoring, Found, by_number
from ecmare.syntax import tree
from ecmare.unicode import utf16


def regexp_record(flags: str, pattern: Zipper) -> RegExpRecord:
    i, m, s, u, v = (letter in flags for letter in "imsuv")
    return RegExpRecord(i, m, s, u, v, count_left_capturing_parens_within(pattern))


class SpecEngine:
    def __init__(self, parsed: tree.Tree) -> None:
        self.parsed = parsed
        pattern = Zipper.of(parsed.root)
        assert not has_clashing_names(pattern)
        self.record = regexp_record(parsed.flags, pattern)
        self.matcher = compile_pattern(pattern, self.record)

    @cached_property
    def full_matcher(self) -> Callable[[Characters, int], MatchResult]:
        """The standard has no full match. It is a match of `(?:pattern)(?-m:$)`."""
        end = self.parsed.root.end
        whole = tree.NonCapturingGroup(0, end, self.parsed.root)
        at_end = tree.NonCapturingGroup(end, end, tree.enclose(tree.Anchor(end, end, "$")), "", "m")
        return compile_pattern(Zipper.of(tree.enclose(whole, at_end)), self.record)

    def instance(self, properties: HasLastIndex) -> RegExpInstance:
        """Return the RegExp whose `lastIndex` is that of `properties`."""
        return RegExpInstance(self.parsed.flags, self.record, self.matcher, properties)

    def read(self, text: Characters) -> SpecSearch:
        return SpecSearch(self, text)


class SpecSearch:
    def __init__(self, engine: SpecEngine, text: Characters) -> None:
        self._engine = engine
        self._units = utf16.view(text, False)
        self.last_index = 0

    def find(self, start: int, anchoring: Anchoring) -> Found | None:
        engine, units = self._engine, self._units
        flags = ("g" if anchoring is Anchoring.SEARCH else "y") + "u" * engine.parsed.unicode
        matcher = engine.full_matcher if anchoring is Anchoring.FULL else engine.matcher
        self.last_index = units.from_text(start)
        regexp = RegExpInstance(flags, engine.record, matcher, self)
        indices = regexp_builtin_exec(regexp, units.characters)
        if indices is None:
            return None
        return found_at(
            [span and (units.to_text(span[0]), units.to_text(span[1])) for span in indices]
        )


def found_at(indices: list[Span | None]) -> Found:
    whole, *captures = indices
    assert whole is not None
    return Found(*whole, lambda: by_number(captures))
