"""Finding the worst case: a bound from above by the graphs, and one from below by measuring."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from math import inf
from typing import TypeVar

from ecmare.analysis.budgets import at_most
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.redos import variants
from ecmare.analysis.redos.attacks import HIGHEST, STRIDE, Attack, Model, measured_degree
from ecmare.analysis.redos.calls import Call
from ecmare.analysis.redos.threads import Threads
from ecmare.backtracker.search import StepCounter
from ecmare.core import form
from ecmare.core.form import UNBOUNDED, Expr
from ecmare.core.traversal import rewrite, walk
from ecmare.support.errors import MatchTimeout

T = TypeVar("T")

#: The work allowed for one graph or measurement; and for all the guesses, where the graphs leave a gap.
BUDGET, _FOR_GUESSES = 60_000, 120_000
#: A bounded repeat can pass for growth up to its count. So a guess is measured past that, up to this.
_LARGEST_COUNT = 2000


def within(budget: int, compute: Callable[[], T]) -> T | None:
    """Return what `compute` does, or None if that takes more than `budget` units of work."""
    with at_most(budget):
        return compute()
    return None


class Assessment:
    """No text grows faster than `bound`, and `attack` is seen to grow as fast as `degree`.

    That holds at every stage, so if the deadline passes, it keeps what it has and is `cut_short`.
    """

    def __init__(self, analysed: Analysed, call: Call) -> None:
        self.analysed, self.call = variants.with_own_rules(analysed), call
        self.backtracker = call.counter(self.analysed)
        self.bound, self.degree = inf, 1.0
        self.attack: Attack | None = None
        self.cut_short = False
        #: The graphs that gave bounds, the tightest first. Their attacks are tried as guesses.
        self._guides: list[Model] = []
        #: A size past which no bounded repeat can pass for growth, and the one at which measuring starts.
        self.beyond_counts = self._start = 2 + _bounded_length(analysed.root)
        try:
            self._bound_from_above()
            if self.degree < self.bound:
                self._start = self.beyond_counts
                within(_FOR_GUESSES, self._guess)
            within(BUDGET // 4, self._steady)
            within(BUDGET // 4, self._simplify)
        except MatchTimeout:
            self.cut_short = True

    def _threads(self, analysed: Analysed, *, from_every_start: bool = False) -> Threads | None:
        enclose = self.call.from_every_start if from_every_start else self.call.as_pattern
        return within(BUDGET, partial(Threads, analysed, [enclose(analysed.root)]))

    def _model(self, threads: Threads | None, *, exact: bool) -> Model | None:
        if threads is None or (exact and not threads.is_exact):
            return None
        return within(BUDGET, partial(Model, threads, exact=exact))

    def _bound_from_above(self) -> None:
        loose, finds_all = variants.loosened(self.analysed), self.call.finds_all
        # A run that ends a match is read once, unless the match must then reach the end of the text.
        shorter = self.analysed if self.call.is_full else variants.without_last_run(self.analysed)
        if not any(map(is_unbounded, walk(variants.loosened(shorter).root))):
            self.bound = 1
            return
        if any(map(_hides_work, walk(loose.root))):
            self._guides += filter(None, [self._model(self._threads(loose), exact=False)])
            return
        # Without the reverse DFA, a graph cannot tell which matches are found. So it tries every start.
        if any(map(variants.has_large_count, walk(loose.root))):
            stretched = variants.loosened(shorter, counts=True)
            self._tighten(self._threads(stretched, from_every_start=finds_all), exact=False)
        if finds_all and self.bound > 1:
            everywhere = self._threads(variants.loosened(shorter), from_every_start=True)
            self._tighten(everywhere, exact=False)
        threads = self._threads(loose) if self.bound > 1 else None
        self._tighten(threads, exact=False)
        model = self._tighten(threads, exact=True)
        if model and (attack := next(model.attacks(), None)):
            self._start = 2 if model.is_reached else self._start
            self._measure(attack)

    def _tighten(self, threads: Threads | None, *, exact: bool) -> Model | None:
        model = self._model(threads, exact=exact) if self.bound > 1 else None
        if model:
            self.bound = min(self.bound, model.degree)
            self._guides.insert(0, model)
        return model

    def _guess(self) -> None:
        seen = set()
        for attack in self._candidates():
            if attack.parts not in seen:
                seen.add(attack.parts)
                self._measure(attack)
            if self.degree >= (inf if self.bound == inf else min(self.bound, HIGHEST + 1)):
                break

    def _candidates(self) -> Iterator[Attack]:
        for variant in variants.approximations(self.analysed):
            threads = self._threads(variant)
            if model := self._model(threads, exact=True) or self._model(threads, exact=False):
                yield from model.attacks()
        for model in self._guides:
            yield from model.attacks()

    def degree_on(self, attack: Attack, backtracker: StepCounter, most: float) -> float | None:
        if self._start > _LARGEST_COUNT:
            return None
        return within(BUDGET, partial(measured_degree, backtracker, attack, self._start, most))

    def _measure(self, attack: Attack) -> None:
        degree = self.degree_on(attack, self.backtracker, self.bound)
        if degree and degree > self.degree:
            self.degree, self.attack = degree, attack

    def _is_steady(self, attack: Attack) -> bool:
        """Tell whether the steps rise at every size. Only each sixth is measured, and others may be quick."""
        sizes = range(self._start + 2 * STRIDE, self._start + 2 * STRIDE + 4)
        steps = [self.backtracker.steps(attack.text(n)) for n in sizes]
        return steps == sorted(steps)

    def _steady(self) -> None:
        """Where only some sizes are slow, make a text that has only those."""
        if found := self.attack:
            choices = (found.every(period, self._start % period) for period in (1, 2, 3, 6))
            self.attack = next(filter(self._is_steady, choices), found)

    def _simplify(self) -> None:
        """Shorten each part of the text as far as the growth stays."""
        for index in range(len(self.attack.parts) if self.attack else 0):
            assert self.attack
            for shorter in self.attack.shortened_at(index):
                degree = self.degree_on(shorter, self.backtracker, self.degree)
                if degree == self.degree and self._is_steady(shorter):
                    self.attack = shorter
                    break


def _bounded_length(root: Expr) -> int:
    """Return how much text the bounded parts of a pattern can take, with one iteration of each other."""

    def rule(expr: Expr, _: bool) -> Expr:
        if type(expr) is form.Repeat and expr.max == UNBOUNDED:
            return expr.with_counts(0, max(expr.min, 1))
        if type(expr) is form.Backreference:
            return form.EMPTY
        return expr.body if isinstance(expr, form.Look) else expr

    return rewrite(root, rule, leaves=True).longest


def is_unbounded(expr: Expr) -> bool:
    return type(expr) is form.Repeat and expr.max == UNBOUNDED


def _hides_work(expr: Expr) -> bool:
    """Tell whether a lookbehind holds an unbounded lookaround, whose paths no graph has."""
    if type(expr) is not form.Look or expr.ahead:
        return False
    return any(type(e) is form.Look and e.body.longest == UNBOUNDED for e in walk(expr.body))
