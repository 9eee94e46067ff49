"""The POSIX rules, run directly: slow, and the oracle for every other POSIX engine.

1. In a sequence, each item from the left takes the longest text that lets the rest match.
2. An alternation takes its first branch that matches the text given to it.
3. Each iteration takes the longest text that lets the rest match. One is empty only to reach the
   minimum count.
4. Groups report the last iteration only.
5. A repeat given the empty text reports its groups as matching there, if its body can.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from itertools import repeat

from ecmare.core import form
from ecmare.core.counts import capped
from ecmare.core.form import Core, Expr
from ecmare.support import limits
from ecmare.support.buffers import Characters
from ecmare.support.interface import Span
from ecmare.support.searching import Anchoring, Captures, Found
from ecmare.support.trampoline import Action, Step, Task, each, run
from ecmare.unicode.charset import EDGE

Ends = frozenset[int]


class RulesEngine:
    def __init__(self, pattern: Core) -> None:
        self._pattern = pattern

    def read(self, text: Characters) -> RulesSearch:
        return RulesSearch(capped(self._pattern, len(text)), text)


class RulesSearch:
    def __init__(self, pattern: Core, text: Characters) -> None:
        self._pattern = pattern
        self._text = text
        self._ends: dict[tuple[Expr, int], Ends] = {}

    def find(self, start: int, anchoring: Anchoring) -> Found | None:
        length = len(self._text)
        for first in range(start, length + 1 if anchoring is Anchoring.SEARCH else start + 1):
            limits.check_deadline()
            ends: Ends = run(self.ends(self._pattern.root, first))
            if ends and (anchoring is not Anchoring.FULL or length in ends):
                return Found(first, max(ends), partial(self._captures, first, max(ends)))
        return None

    # Which spans match.

    def ends(self, expr: Expr, start: int) -> Step[Ends]:
        """Return each `end` such that `expr` matches from `start` to it."""
        match expr:
            case form.Chars():
                return _only(start + 1, self._at(start) in expr.set)
            case form.Peek() | form.Boundary():
                return _only(start, expr.holds(self._at(start - 1), self._at(start)))
        known = self._ends.get((expr, start))
        return self._remember(expr, start) if known is None else known

    def _at(self, index: int) -> int:
        return ord(self._text[index]) if 0 <= index < len(self._text) else EDGE

    def _remember(self, expr: Expr, start: int) -> Task[Ends]:
        ends: Ends = yield self._compound_ends(expr, start)
        self._ends[expr, start] = ends
        return ends

    def _compound_ends(self, expr: Expr, start: int) -> Task[Ends]:
        match expr:
            case form.Seq():
                return self._sequence_ends(expr.items, start)
            case form.Repeat():
                return self._repeat_ends(expr.body, expr.min, expr.max, start)
            case form.Look(ahead=False):
                found = start in (yield self._advance(expr.body, range(start + 1)))
                return _only(start, found != expr.negated)
        parts: list[Ends] = yield from each(partial(self.ends, start=start), expr.parts)
        match expr:
            case form.Look():
                return _only(start, bool(parts[0]) != expr.negated)
            case form.Not():
                return frozenset(range(start, len(self._text) + 1)) - parts[0]
            case form.And():
                return parts[0].intersection(*parts)
        return parts[0].union(*parts)

    def _advance(self, expr: Expr, starts: Iterable[int]) -> Task[Ends]:
        return frozenset[int]().union(*(yield from each(partial(self.ends, expr), starts)))

    def _sequence_ends(self, items: Iterable[Expr], start: int) -> Task[Ends]:
        reached = frozenset([start])
        for item in items:
            if not reached:
                break
            reached = yield self._advance(item, reached)
        return reached

    def _repeat_ends(self, body: Expr, least: int, most: int, start: int) -> Task[Ends]:
        frontier: Ends = yield self._sequence_ends(repeat(body, least), start)
        reached = set(frontier)
        for _ in range(most - least):
            if not frontier:
                break
            frontier = (yield self._advance(body, frontier)) - reached
            reached |= frontier
        return frozenset(reached)

    # How a matching span is shared out.

    def _captures(self, start: int, end: int) -> Captures:
        spans: dict[int, Span] = {}
        run(self._share(self._pattern.root, start, end, spans))
        return spans

    def _share(self, expr: Expr, start: int, end: int, spans: dict[int, Span]) -> Action:
        if not expr.groups:
            return
        match expr:
            case form.Seq():
                for index, item in enumerate(expr.items):  # Rule 1.
                    rest = partial(self._sequence_ends, expr.items[index + 1 :])
                    middle = yield self._longest(item, start, end, rest)
                    yield self._share(item, start, middle, spans)
                    start = middle
            case form.Alt():
                for branch in expr.items:  # Rule 2.
                    if end in (yield self.ends(branch, start)):
                        yield self._share(branch, start, end, spans)
                        return
            case form.Repeat() if start == end:  # Rule 5.
                if expr.max > 0 and end in (yield self.ends(expr.body, start)):
                    yield self._share(expr.body, start, end, spans)
            case form.Repeat():
                least, most, last = expr.min, expr.max, start
                while start < end or least > 0:  # Rule 3.
                    least, most, last = max(least - 1, 0), most - 1, start
                    rest = partial(self._repeat_ends, expr.body, least, most)
                    start = yield self._longest(expr.body, start, end, rest)
                yield self._share(expr.body, last, end, spans)  # Rule 4.
            case _:
                if isinstance(expr, form.Capture):
                    spans[expr.group] = start, end
                for part in expr.parts:
                    yield self._share(part, start, end, spans)

    def _longest(
        self, item: Expr, start: int, end: int, rest: Callable[[int], Step[Ends]]
    ) -> Task[int]:
        """Return the furthest end of `item` from which `rest` can reach `end`."""
        middles: Ends = yield self.ends(item, start)
        for middle in sorted(middles, reverse=True):
            if middle <= end and end in (yield rest(middle)):
                return middle
        raise AssertionError("the span does not match")


def _only(position: int, condition: bool) -> Ends:
    return frozenset([position] if condition else [])
