"""The POSIX rules for a pattern with backreferences.

What a part can match then depends on the groups before it. So each part lists all its *ways* of
matching from a position, as an end with the groups as they then stand, in the order in which the five
rules of rules.py prefer them. The match is the first of the ways that end furthest. Two more rules:

6. A reference matches the text of its group, and fails if that has not taken part.
7. A repeat that is given the empty text may take no iteration, if the rest needs that.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial

from ecmare.core import form
from ecmare.core.counts import capped
from ecmare.core.form import Core, Expr
from ecmare.core.traversal import walk
from ecmare.papers.rules import RulesSearch
from ecmare.support import limits
from ecmare.support.buffers import Characters
from ecmare.support.interface import Span
from ecmare.support.searching import Anchoring, Found, by_number
from ecmare.support.trampoline import Task, run

#: The span of each group, by its number.
Spans = tuple[Span | None, ...]
Way = tuple[int, Spans]


class ReferencesEngine:
    def __init__(self, pattern: Core) -> None:
        self._pattern = pattern

    def read(self, text: Characters) -> ReferencesSearch:
        return ReferencesSearch(capped(self._pattern, len(text)), text)


class ReferencesSearch:
    def __init__(self, pattern: Core, text: Characters) -> None:
        self._pattern, self._text = pattern, text
        self._plain = RulesSearch(pattern, text)
        references = (expr for expr in walk(pattern.root) if isinstance(expr, form.Backreference))
        self._referred_to = sorted({number for each in references for number in each.numbers})

    def find(self, start: int, anchoring: Anchoring) -> Found | None:
        length, unset = len(self._text), (None,) * (self._pattern.group_count + 1)
        for first in range(start, length + 1 if anchoring is Anchoring.SEARCH else start + 1):
            limits.check_deadline()
            ways: list[Way] = run(self.ways(self._pattern.root, first, unset))
            if ways and (anchoring is not Anchoring.FULL or ways[0][0] == length):
                return Found(first, ways[0][0], partial(by_number, ways[0][1][1:]))
        return None

    def ways(self, expr: Expr, start: int, groups: Spans) -> Task[list[Way]]:
        """Return the ways, those that end furthest first."""
        if not (expr.groups or expr.features & form.BACKREFERENCE):
            ends = yield self._plain.ends(expr, start)
            return [(end, groups) for end in sorted(ends, reverse=True)]
        found: list[Way] = yield self._compound_ways(expr, start, groups)
        return sorted(self._distinct(found), key=lambda way: -way[0])

    def _distinct(self, ways: Iterable[Way]) -> list[Way]:
        """Of ways that the rest of the pattern cannot tell apart, only the first can win."""
        firsts: dict[object, Way] = {}
        for way in limits.timed(list(ways)):
            firsts.setdefault(self._seen_of(way), way)
        return list(firsts.values())

    def _seen_of(self, way: Way) -> object:
        return way[0], *(way[1][number] for number in self._referred_to)

    def _compound_ways(self, expr: Expr, start: int, groups: Spans) -> Task[list[Way]]:
        found: list[Way] = []
        match expr:
            case form.Backreference():
                return [(end, groups) for end in self._reference_ends(expr, start, groups)]
            case form.Seq():
                return self._sequence_ways(expr.items, start, groups)
            case form.Repeat():
                return self._repeat_ways(expr, start, groups)
            case form.And():
                return self._intersection_ways(expr.items, start, groups)
            case form.Look(ahead=False):
                for first in range(start + 1):
                    found += [
                        w for w in (yield self.ways(expr.body, first, groups)) if w[0] == start
                    ]
            case _:
                for part in expr.parts:  # Rule 2, for an alternation.
                    found += yield self.ways(part, start, groups)
        match expr:
            case form.Look():
                return [(start, groups)] if bool(found) != expr.negated else []
            case form.Not():
                others = set(range(start, len(self._text) + 1)) - {end for end, _ in found}
                return [(end, groups) for end in others]
            case form.Capture():
                return [(end, _with(g, expr.group, (start, end))) for end, g in found]
        return found

    def _reference_ends(self, expr: form.Backreference, start: int, groups: Spans) -> list[int]:
        span = next(filter(None, (groups[number] for number in expr.numbers)), None)
        if span is None:  # Rule 6.
            return [] if expr.strict else [start]
        cases = expr.folding.canonical if expr.folding else {}
        end = start + span[1] - span[0]
        wanted, coming = self._text[span[0] : span[1]], self._text[start:end]
        return [end] if wanted.translate(cases) == coming.translate(cases) else []

    def _sequence_ways(self, items: Sequence[Expr], start: int, groups: Spans) -> Task[list[Way]]:
        reached = [(start, groups)]
        for item in items:  # Rule 1.
            further: list[Way] = []
            for way in reached:
                further += yield self.ways(item, *way)
            reached = self._distinct(further)
        return reached

    def _intersection_ways(
        self, sides: Sequence[Expr], start: int, groups: Spans
    ) -> Task[list[Way]]:
        found: list[Way] = yield self.ways(sides[0], start, groups)
        for side in sides[1:]:
            both: list[Way] = []
            for end, so_far in found:
                both += [way for way in (yield self.ways(side, start, so_far)) if way[0] == end]
            found = both
        return found

    def _repeat_ways(self, expr: form.Repeat, start: int, groups: Spans) -> Task[list[Way]]:
        found: list[Way] = []
        if expr.min == 0 < expr.max:  # Rule 5, and then Rule 7 below.
            found += [way for way in (yield self.ways(expr.body, start, groups)) if way[0] == start]
        pending, met = [(0, (start, groups))], set[object]()
        while pending:
            count, way = pending.pop()
            # Past the minimum, a count matters only if the maximum is within reach.
            state = (
                self._seen_of(way),
                min(count, expr.min),
                min(expr.max - count, len(self._text) + 1),
            )
            if state in met:
                continue
            met.add(state)
            if count >= expr.min:
                found.append(way)
            if count < expr.max:
                ways: list[Way] = yield self.ways(expr.body, way[0], groups)  # Rule 4.
                wanted = [w for w in ways if w[0] > way[0] or count < expr.min]  # Rule 3.
                pending += [(count + 1, each) for each in reversed(wanted)]
        return found


def _with(groups: Spans, number: int, span: Span) -> Spans:
    return *groups[:number], span, *groups[number + 1 :]
