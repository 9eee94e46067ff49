"""One way through a pattern's groups, drawn at random, which leaves a pattern with an automaton."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ecmare.analysis.generating.references import literally, unconstrained
from ecmare.analysis.generating.samplers import Choose, weight_from
from ecmare.core import form
from ecmare.core.form import Core, Expr
from ecmare.core.references import groups_read
from ecmare.core.traversal import rewrite
from ecmare.support.trampoline import Step, TailCall, Task, run
from ecmare.unicode.charset import NONE

#: Once this many iterations have been written out, each repeat stops at its minimum.
_MOST_ITERATIONS = 300


class Unrolling:
    """Each group that is read gets a text, anew in each iteration, and its references get the same.

    `text_for` draws a text for the body of a group.
    """

    def __init__(self, pattern: Core, choose: Choose, text_for: Callable[[Expr], str]) -> None:
        self._pattern, self._choose, self._text_for = pattern, choose, text_for
        self._read = groups_read(pattern.root)
        self._texts: dict[int, str] = {}
        self._iterations = 0
        self.root: Expr = run(self._of(pattern.root, False))

    def _of(self, expr: Expr, backward: bool) -> Step[Expr]:
        if not self._read.isdisjoint(expr.groups):
            return self._setting_groups(expr, backward)
        if expr.features & form.NEEDS_BACKTRACKING:
            return rewrite(expr, self._filled_in, holding=form.NEEDS_BACKTRACKING)
        return expr

    def _filled_in(self, expr: Expr, _: bool) -> Expr:
        if type(expr) is form.Conditional:
            return expr.items[expr.group not in self._texts]
        if type(expr) is not form.Backreference:
            return unconstrained(expr)
        for number in filter(self._texts.__contains__, expr.numbers):
            return literally(self._texts[number], self._pattern, expr.folding)
        return form.Chars(NONE) if expr.strict else form.EMPTY

    def _setting_groups(self, expr: Expr, backward: bool) -> Task[Expr]:
        match expr:
            case form.Alt():
                return TailCall(self._of, expr.items[self._choose(len(expr.items))], backward)
            case form.Conditional():
                return TailCall(self._of, self._filled_in(expr, backward), backward)
            case form.Repeat():
                return TailCall(self._written_out, expr, backward)
            case form.Capture() | form.Atomic():
                body: Expr = yield self._of(expr.body, backward)
                if type(expr) is form.Capture and expr.group in self._read:
                    text = self._texts[expr.group] = self._text_for(body)
                    return literally(text, self._pattern)
                return body
            case form.Not():
                return form.ANY_TEXT
            case form.Look() if expr.negated:
                return form.EMPTY
            case form.Look():
                backward = not expr.ahead
        parts: list[Expr] = []
        for part in _in_turn(expr.parts, backward):
            parts.append((yield self._of(part, backward)))  # noqa: PERF401 - a comprehension cannot yield
        return expr.with_parts(_in_turn(parts, backward))

    def _written_out(self, repeat: form.Repeat, backward: bool) -> Task[Expr]:
        parts, weight = list[Expr](), weight_from(self._choose)
        while len(parts) < repeat.min or (
            len(parts) < repeat.max
            and self._iterations < _MOST_ITERATIONS
            and self._choose(1 + weight)
        ):
            self._iterations += 1
            if repeat.rules.clears_groups:
                self._texts = {n: text for n, text in self._texts.items() if n not in repeat.groups}
            parts.append((yield self._of(repeat.body, backward)))
        return form.Seq(_in_turn(parts, backward))


def _in_turn(parts: Sequence[Expr], backward: bool) -> Sequence[Expr]:
    return parts[::-1] if backward else parts
