"""Trying every path in order. A state that was met before is not run again: its answer is reused."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from functools import partial
from itertools import takewhile
from operator import eq
from typing import Any, NamedTuple

from ecmare.backtracker.groups import Holdings, Trail, Watch, captures_of, marks
from ecmare.backtracker.points import Kind, Point
from ecmare.core import form
from ecmare.core.counts import SPARE_ITERATIONS, can_be_capped, capped, forced_empty_iterations
from ecmare.core.form import Core
from ecmare.core.shapes import is_anchored
from ecmare.support import limits
from ecmare.support.buffers import Characters
from ecmare.support.searching import Anchoring, Found
from ecmare.support.trampoline import Task, run
from ecmare.unicode import utf16
from ecmare.unicode.charset import EDGE

_CHOICES_PER_CHECK = 16
_FORKS_PER_CHECK = 1024

#: All that decides what a path can go on to do. The third is `fresh`: how many of the optional
#: iterations that are open have consumed nothing.
_State = tuple[Point, int, int, Holdings]


class _Ending(NamedTuple):
    pos: int
    trail: Trail | None


class _Choice(NamedTuple):
    state: _State
    trail: Trail | None
    steps_before: int
    untried: Iterator[Point]


class _Success(NamedTuple):
    """How a state led to the end of a lookaround or an atomic group."""

    end: int
    #: The last mark of each kind on each group from there on, the latest first.
    marks: tuple[Trail, ...]
    steps: int


class Backtracker:
    """The engine. It finds a match and its groups."""

    def __init__(self, pattern: Core) -> None:
        self.pattern, self.watch = pattern, Watch(pattern.root)
        self.start = Point.start(pattern.root, range(pattern.group_count + 1))
        self._forced = forced_empty_iterations(pattern.root) * can_be_capped(pattern.root)

    def read(self, text: Characters) -> _Search:
        if self._forced > len(text) + SPARE_ITERATIONS:
            return Backtracker(capped(self.pattern, len(text))).read(text)
        return _Search(self.start, self.watch, text, counts=False)


class StepCounter:
    """Counts the steps that a backtracker with no memo would take."""

    def __init__(
        self, pattern: Core, anchoring: Anchoring, finds_all: bool, retries: bool, offset: int
    ) -> None:
        """A call starts at `offset`. If it `retries`, an empty match may be followed by a longer one."""
        self._pattern, self._watch = pattern, Watch(pattern.root)
        self._start = Point.start(pattern.root, self._watch.indices)
        self._anchoring, self._offset = anchoring, offset
        self._finds_all, self._retries = finds_all, retries

    def steps(self, text: str) -> int:
        """Return the steps of one call: each test of the text, and each choice."""
        view = utf16.View(text, self._pattern.unicode, self._pattern.joins_surrogates)
        search = _Search(self._start, self._watch, view.characters, counts=True)
        pos = self._offset
        while pos <= len(view.characters) and (found := search.find(pos, self._anchoring)):
            if not self._finds_all:
                break
            pos = found.end
            if found.start == pos:
                longer = self._retries and search.find(pos, Anchoring.NON_EMPTY)
                pos = longer.end if longer else pos + 1
        return search.steps


class _Search:
    """If it `counts`, then to reuse an answer adds the steps that it took to find."""

    def __init__(self, start: Point, watch: Watch, text: Characters, *, counts: bool) -> None:
        self._start, self._watch, self._text, self._counts = start, watch, text, counts
        self._looks_behind = start.expr.features & form.LOOKBEHIND
        self._is_anchored = not counts and is_anchored(start.expr)
        self.steps = self._forks = self._furthest = 0
        #: The steps in which each state failed.
        self._failures: dict[_State, int] = {}
        self._successes: dict[_State, _Success] = {}

    def find(self, start: int, anchoring: Anchoring) -> Found | None:
        is_full, length = anchoring is Anchoring.FULL, len(self._text)
        # To refuse an empty match is to treat the whole of it as one more iteration.
        fresh = int(anchoring is Anchoring.NON_EMPTY)
        moves_on = anchoring is Anchoring.SEARCH and not self._is_anchored
        for pos in limits.timed(range(start, 1 + (length if moves_on else start))):
            if is_full or (pos > self._furthest and not self._looks_behind):
                self._forget()
            state = self._start, pos, fresh, self._watch.start
            ending: _Ending | None = run(self._match(state, least_end=length * is_full))
            if is_full:  # What fails to reach the end may yet match in another call.
                self._forget()
            if ending:
                return Found(pos, ending.pos, partial(captures_of, ending.trail))
        return None

    def _forget(self) -> None:
        self._failures.clear()
        self._successes.clear()

    def _at(self, pos: int) -> int:
        return ord(self._text[pos]) if 0 <= pos < len(self._text) else EDGE

    def _match(
        self, state: _State, least_end: int = 0, is_enclosed: bool = False
    ) -> Generator[Any, Any, _Ending | None]:
        point, pos, fresh, held = state
        trail: Trail | None = None
        choices: list[_Choice] = []
        while True:
            kind, following, goes_on = point.kind, point.then, True
            if kind is Kind.READ:
                self.steps += 1
                goes_on = self._at(pos - point.backward) in point.characters
                pos, fresh = pos - 1 if point.backward else pos + 1, 0
            elif kind is Kind.FORK and len(point.ways) == 1:
                following, self._forks = point.ways[0], self._forks + 1
                if self._forks % _FORKS_PER_CHECK == 0:
                    limits.check_deadline()
            elif kind is Kind.FORK:
                state, goes_on = (point, pos, fresh, self._watch.seen_from(held, pos)), False
                if known := self._successes.get(state):
                    self.steps += known.steps
                    return self._succeed(choices, known.end, _extended(trail, known.marks))
                self._choose(choices, state, trail)
            elif kind is Kind.ENTER:
                fresh += 1
            elif kind is Kind.LEAVE:
                after = point.after_iteration(fresh)
                goes_on, (following, fresh) = bool(after), after or (following, fresh)
            elif kind in (Kind.OPEN, Kind.CLOSE, Kind.CLEAR):
                trail = Trail(point, pos, trail)
                held = self._watch.after(held, point, pos, self._text)
            elif isinstance(expr := point.expr, form.Conditional) and kind is Kind.BRANCH:
                self.steps += 1
                following = point.ways[self._watch.text_of(held, expr.group) is None]
            elif kind is Kind.END:
                if pos >= least_end and not fresh:
                    return self._succeed(choices if is_enclosed else [], pos, trail)
                goes_on = False
            else:
                ending = (
                    self._test(point, pos, held)
                    if kind is Kind.TEST or kind is Kind.REFER
                    else (yield self._enclosed(point, pos, held))
                )
                if goes_on := ending is not None:
                    fresh, pos = fresh if ending.pos == pos else 0, ending.pos
                    for mark in reversed(list(marks(ending.trail))):
                        trail = Trail(mark.point, mark.pos, trail)
                        held = self._watch.after(held, mark.point, mark.pos, self._text)
            if goes_on:
                point = following
            elif resumed := self._backtrack(choices):
                point, (_, pos, fresh, held), trail = resumed, choices[-1].state, choices[-1].trail
            else:
                return None

    def _choose(self, choices: list[_Choice], state: _State, trail: Trail | None) -> None:
        """Open a choice, for `_backtrack` to take its first way; unless all its ways are known to fail."""
        if state in self._failures:
            self.steps += self._failures[state]
            return
        choices.append(_Choice(state, trail, self.steps, iter(state[0].ways)))
        self.steps += 1
        self._furthest = max(self._furthest, state[1])
        if (len(self._failures) + len(choices)) % _CHOICES_PER_CHECK == 0:
            limits.check_deadline()
            if self._watch.indices and len(self._failures) > limits.FRAMES:
                self._forget()

    def _backtrack(self, choices: list[_Choice]) -> Point | None:
        """Return the next way of the latest choice that has one left."""
        while choices:
            if (way := next(choices[-1].untried, None)) is not None:
                return way
            state, _, steps_before, _ = choices.pop()
            self._failures[state] = (self.steps - steps_before) * self._counts
        return None

    def _succeed(self, choices: list[_Choice], end: int, trail: Trail | None) -> _Ending:
        """Record that each of `choices` leads to `end`, with the marks that were made after it."""
        latest: dict[object, Trail] = {}
        reached = trail
        for state, since, steps_before, _ in limits.timed(choices[::-1]):
            for mark in marks(reached, since):
                latest.setdefault((mark.point.kind, mark.point.expr), mark)
            steps, reached = (self.steps - steps_before) * self._counts, since
            self._successes[state] = _Success(end, tuple(latest.values()), steps)
        return _Ending(end, trail)

    def _enclosed(self, point: Point, pos: int, held: Holdings) -> Task[_Ending | None]:
        """Pass a lookaround or an atomic group, which keeps only the first match of its body."""
        self.steps += 1
        body, ending = point.ways[0], None
        room = pos if body.backward else len(self._text) - pos
        if self._counts or body.expr.shortest <= room:
            ending = yield self._match((body, pos, 0, held), is_enclosed=True)
        if not isinstance(point.expr, form.Look):
            return ending
        if point.expr.negated:
            return None if ending else _Ending(pos, None)
        return ending and _Ending(pos, ending.trail)

    def _test(self, point: Point, pos: int, held: Holdings) -> _Ending | None:
        """Pass an assertion about the adjacent characters, or a reference."""
        self.steps += 1
        expr = point.expr
        if isinstance(expr, form.Peek | form.Boundary):
            return _Ending(pos, None) if expr.holds(self._at(pos - 1), self._at(pos)) else None
        assert isinstance(expr, form.Backreference)
        if (wanted := self._watch.wanted_by(held, expr)) is None:
            return None
        start = pos - len(wanted) if point.backward else pos
        found = self._text[max(start, 0) : start + len(wanted)]
        if len(found) < len(wanted):
            return None
        if expr.folding:
            wanted, found = (each.translate(expr.folding.canonical) for each in (wanted, found))
        if self._counts:
            self.steps += sum(takewhile(bool, map(eq, wanted, found)))
        end = start if point.backward else pos + len(found)
        return _Ending(end, None) if wanted == found else None


def _extended(trail: Trail | None, latest_first: tuple[Trail, ...]) -> Trail | None:
    for mark in reversed(latest_first):
        trail = Trail(mark.point, mark.pos, trail)
    return trail
