"""Patterns near a given one, which have an automaton where it has none, or a smaller one."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from ecmare.analysis import assertions
from ecmare.analysis.subjects import Subject
from ecmare.backtracking.points import Stretched
from ecmare.core import form
from ecmare.core.form import UNBOUNDED, Expr
from ecmare.core.samples import sample
from ecmare.core.shapes import consumable
from ecmare.core.traversal import rewrite, walk
from ecmare.unicode.charset import CharSet

#: A repeat that can go round more often than this has a large count.
_FEW = 4
_SAMPLES = 3
#: It holds everywhere. But a lookaround in a lookbehind is never decided, so no match past it is sure.
_PERHAPS = form.Look(form.Look(form.EMPTY, True, False), ahead=False, negated=False)


def as_written(subject: Subject) -> Subject:
    """An anchor that a parser has spelt as alternatives is still one test, so they must not overlap."""

    def rule(expr: Expr) -> Expr:
        if (
            type(expr) is form.Alt
            and assertions.is_simple(expr)
            and len(set(map(subject.span, expr.items))) == 1
        ):
            return assertions.as_lookarounds(assertions.condition(expr), assertions.ANYWHERE)
        return expr

    return subject.rewritten(rule)


def has_large_count(expr: Expr) -> bool:
    return type(expr) is form.Repeat and _FEW < expr.max < UNBOUNDED and expr.longest > 0


def loosened(subject: Subject, *, counts: bool = False) -> Subject:
    """Return a pattern with every path of `subject`, but no reference or atomic group; or large `counts`."""
    bodies = _bodies(subject)

    def rule(expr: Expr) -> Expr:
        loose: Expr
        if type(expr) is form.Backreference:
            held = [bodies[number] for number in expr.numbers]
            read = CharSet.union(map(consumable, held))
            characters = form.Chars(expr.folding.closure(read) if expr.folding else read)
            loose = form.Repeat(characters, 0, max(body.longest for body in held))
        elif type(expr) is form.Atomic:
            loose = expr.body
        elif counts and has_large_count(expr):
            loose = _unbounded(expr, Stretched if expr.longest < UNBOUNDED else form.Repeat)
        else:
            return expr
        subject.sources.update({loose: subject.sources[expr]} if expr in subject.sources else {})
        return form.Seq([loose, _PERHAPS])

    return subject.rewritten(rule)


def _unbounded(expr: Expr, kind: type[form.Repeat] = form.Repeat) -> Expr:
    assert type(expr) is form.Repeat
    # Forced iterations may be empty, but that takes no more than a constant.
    return kind(expr.body, min(expr.min, 1), UNBOUNDED, expr.greedy)


def without_bounds(subject: Subject) -> Subject:
    return subject.rewritten(lambda expr: _unbounded(expr) if has_large_count(expr) else expr)


def likenesses(subject: Subject) -> Iterator[Subject]:
    """Yield patterns with an automaton, on whose slow texts `subject` may be slow too."""
    bodies = _bodies(subject)
    referred = {
        n for expr in walk(subject.root) if type(expr) is form.Backreference for n in expr.numbers
    }

    def like(stand_in: Callable[[int], Expr], *, in_groups: bool = False) -> Subject:
        def rule(expr: Expr) -> Expr:
            if type(expr) is form.Backreference:
                return stand_in(expr.numbers.bounds[0]).unshared()
            if type(expr) is form.Capture and in_groups and expr.group in referred:
                return stand_in(expr.group).unshared()
            if type(expr) is form.Repeat and expr.min + _FEW < expr.max < UNBOUNDED:
                return form.Repeat(expr.body, expr.min, expr.min + 2, expr.greedy)
            return expr.body if type(expr) is form.Atomic else expr

        return subject.rewritten(rule)

    def literal(number: int, variety: int) -> Expr:
        return form.Seq([form.Chars(CharSet.of(each)) for each in sample(bodies[number], variety)])

    def copy(number: int) -> Expr:
        def rule(expr: Expr, _: bool) -> Expr:
            return (
                form.EMPTY
                if type(expr) is form.Backreference
                else expr.body
                if type(expr) is form.Atomic
                else expr
            )

        return rewrite(bodies[number], rule, leaves=True)

    for variety in range(_SAMPLES if referred else 0):
        yield like(partial(literal, variety=variety), in_groups=True)
    yield like(copy)
    if referred:
        yield like(lambda _: form.EMPTY)


def _bodies(subject: Subject) -> dict[int, Expr]:
    return {expr.group: expr.body for expr in walk(subject.root) if type(expr) is form.Capture}
