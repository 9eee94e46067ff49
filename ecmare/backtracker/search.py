"""Counting a plain backtracker's steps. A repeated failure is not run again, but its steps are added."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from itertools import takewhile
from operator import eq
from typing import Any

from ecmare.backtracker.points import Kind, Point
from ecmare.core import form
from ecmare.core.form import Core
from ecmare.core.traversal import walk
from ecmare.support import limits
from ecmare.support.trampoline import Step, Task, run
from ecmare.unicode import utf16
from ecmare.unicode.charset import EDGE

#: `(n, text)` for each group that is referred to, and `(-n, start)` while group `n` is still open.
Referred = tuple[tuple[int, str | int], ...]
Ending = tuple[int, Referred] | None

_FORKS_PER_CHECK = 16


class Backtracker:
    def __init__(self, pattern: Core, *, sticky: bool) -> None:
        references = (expr for expr in walk(pattern.root) if isinstance(expr, form.Backreference))
        self.start = Point.start(pattern.root, {n for each in references for n in each.numbers})
        self.unicode, self.sticky = pattern.unicode, sticky

    def steps(self, text: str) -> int:
        """Return the steps of one search: each test of the text, and each choice."""
        search = _Search(self, utf16.View(text, self.unicode).characters)
        run(search.first_match())
        return search.steps


class _Search:
    def __init__(self, backtracker: Backtracker, text: str) -> None:
        self._backtracker, self._text = backtracker, text
        self._characters = [*map(ord, text), EDGE]  # The index -1 finds the edge too.
        self.steps = 0
        self._failures: dict[object, int] = {}
        self._inner: dict[object, tuple[Ending, int]] = {}

    def first_match(self) -> Task[None]:
        for pos in range(1 if self._backtracker.sticky else len(self._text) + 1):
            if (yield from self._match(self._backtracker.start, pos, ())):
                break
        return None

    def _match(self, point: Point, pos: int, captures: Referred) -> Generator[Any, Any, Ending]:
        #: For each open choice: its state, the steps before it, and the ways still to try.
        choices: list[tuple[tuple[Point, int, int, Referred], int, Iterator[Point]]] = []
        fresh, failures = 0, self._failures
        while True:
            kind, goes_on = point.kind, True
            if kind is Kind.READ:
                self.steps += 1
                goes_on = self._characters[pos - point.backward] in point.characters
                pos, fresh = pos - 1 if point.backward else pos + 1, 0
            elif kind is Kind.FORK:
                if len(ways := point.ways) == 1:
                    point = ways[0]
                    continue
                state, goes_on = (point, pos, fresh, captures), False
                if state in failures:
                    self.steps += failures[state]
                else:
                    choices.append((state, self.steps, iter(ways)))
                    self.steps += 1
                    if (len(failures) + len(choices)) % _FORKS_PER_CHECK == 0:
                        limits.check_deadline()
            elif kind is Kind.ENTER:
                fresh += 1
            elif kind is Kind.LEAVE:
                if after := point.after_iteration(fresh):
                    point, fresh = after
                    continue
                goes_on = False
            elif kind is Kind.END:
                return pos, captures
            else:
                ending = yield self._other(point, pos, captures)
                if goes_on := ending is not None:
                    fresh = fresh if ending[0] == pos else 0
                    pos, captures = ending
            following = point.then if goes_on else None
            while following is None:
                if not choices:
                    return None
                state, before, untried = choices[-1]
                _, pos, fresh, captures = state
                if (following := next(untried, None)) is None:
                    failures[choices.pop()[0]] = self.steps - before
            point = following

    def _other(self, point: Point, pos: int, captures: Referred) -> Step[Ending]:
        """Pass an assertion, a reference, an atomic group or an end of a group."""
        expr, held = point.expr, dict(captures)
        match expr:
            case form.Peek() | form.Boundary():
                self.steps += 1
                passes = expr.holds(self._characters[pos - 1], self._characters[pos])
                return (pos, captures) if passes else None
            case form.Look() | form.Atomic():
                return self._enclosed(point, pos, captures)
            case form.Backreference():
                return self._reference(expr, pos, captures, point.backward)
            case form.Capture() if point.kind is Kind.OPEN:
                held[-expr.group] = pos
            case form.Capture():
                start, end = sorted((int(held.pop(-expr.group)), pos))
                held[expr.group] = self._text[start:end]
            case form.Repeat():  # An iteration begins, and clears its groups.
                held = {number: text for number, text in captures if number not in expr.groups}
        return pos, tuple(sorted(held.items()))

    def _enclosed(self, point: Point, pos: int, captures: Referred) -> Task[Ending]:
        if (state := (point, pos, captures)) not in self._inner:
            before = self.steps
            found = yield self._match(point.ways[0], pos, captures)
            self._inner[state], self.steps = (found, self.steps - before), before
        ending, steps = self._inner[state]
        self.steps += steps + 1
        if not isinstance(point.expr, form.Look):
            return ending
        if point.expr.negated:
            return None if ending else (pos, captures)
        return ending and (pos, ending[1])

    def _reference(
        self, expr: form.Backreference, pos: int, captures: Referred, backward: bool
    ) -> Ending:
        texts = [str(text) for number, text in captures if number > 0 and number in expr.numbers]
        self.steps += 1
        if not texts:
            return None if expr.strict else (pos, captures)
        start = pos - len(texts[0]) if backward else pos
        wanted, found = texts[0], self._text[max(start, 0) : start + len(texts[0])]
        if len(found) < len(wanted):
            return None
        if expr.folding:
            wanted, found = (each.translate(expr.folding.canonical) for each in (wanted, found))
        self.steps += sum(takewhile(bool, map(eq, wanted, found)))
        return (start if backward else pos + len(found), captures) if wanted == found else None
