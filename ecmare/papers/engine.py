"""`engine="llmatch"`: `llmatch` finds the span, and Sulzmann and Lu's lexer finds the groups."""

from __future__ import annotations

from functools import partial

from ecmare.core.counts import capped
from ecmare.core.form import Core
from ecmare.core.values import Value
from ecmare.papers.expressions import RE, of_core
from ecmare.papers.lexing import lexer
from ecmare.papers.locations import Location
from ecmare.papers.lookarounds import llmatch, max_match_end
from ecmare.papers.records import parse_tree, records
from ecmare.support.buffers import Characters
from ecmare.support.interface import Span
from ecmare.support.searching import Anchoring, Captures, Found
from ecmare.support.trampoline import run


class LlmatchEngine:
    def __init__(self, pattern: Core) -> None:
        self._pattern = pattern

    def read(self, text: Characters) -> LlmatchSearch:
        return LlmatchSearch(capped(self._pattern, len(text)), text)


class LlmatchSearch:
    def __init__(self, pattern: Core, text: Characters) -> None:
        self._r: RE = run(of_core(pattern.root))
        self._origin = Location(text, 0)

    def find(self, start: int, anchoring: Anchoring) -> Found | None:
        x = self._origin.at(start)
        if anchoring is Anchoring.SEARCH:
            span: Span | None = run(llmatch(self._r, x))
        else:
            end: int | None = run(max_match_end(self._r, x))
            falls_short = anchoring is Anchoring.FULL and end != len(x.text)
            span = None if end is None or falls_short else (start, end)
        return Found(*span, partial(self._captures, *span)) if span else None

    def _captures(self, start: int, end: int) -> Captures:
        x, spans = self._origin.at(start), dict[int, Span]()
        value: Value | None = run(lexer(self._r, x, end))
        assert value is not None
        run(records(self._r, value, x, spans))
        return spans


def posix_value(pattern: Core, text: str) -> Value | None:
    """Return the POSIX value of a pattern for the whole of `text`, if it matches."""
    r: RE = run(of_core(pattern.root))
    value: Value | None = run(lexer(r, Location(text, 0), len(text)))
    return value and run(parse_tree(pattern.root, value))
