"""Assertions that look only at the two adjacent characters, compared by where they hold.

A user can write `\\b` or `^` in many ways, and what stands beside one can make half of it needless.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, reduce
from itertools import groupby
from operator import and_, or_
from typing import NamedTuple

from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.support.limits import timed
from ecmare.support.trampoline import Task, each, run
from ecmare.support.walks import leaves
from ecmare.unicode.charset import CODE_POINTS, EDGE, NONE, CharSet

_ANYTHING = CODE_POINTS | CharSet.single(EDGE)

#: Sets such as `\w` are large, and the same few come up again and again.
_remembered = lru_cache(maxsize=512)

#: Where an assertion holds: pairs of the characters before it, and those that may then come after.
#: The first sets of the pairs are disjoint.
Condition = frozenset[tuple[CharSet, CharSet]]


class Context(NamedTuple):
    """What can stand on each side of an assertion. The edge of the text counts as a character."""

    before: CharSet = _ANYTHING
    after: CharSet = _ANYTHING


ANYWHERE = Context()


def is_simple(expr: Expr) -> bool:
    """Tell whether `expr` consumes nothing, and looks only at the two adjacent characters."""

    def inside(part: Expr) -> Sequence[Expr] | None:
        if part.longest:
            return None
        return () if type(part) is form.Repeat and not part.min else part.parts

    ruled_out = form.GROUP | form.NEEDS_BACKTRACKING | form.BOOLEAN
    return not (expr.longest or expr.features & ruled_out or any(leaves(expr, inside)))


def condition(expr: Expr, context: Context = ANYWHERE) -> Condition:
    """Return where a simple assertion holds, in a form that is equal for assertions that mean the same."""
    return _within(run(_condition(expr)), context)


@_remembered
def _within(rows: Condition, context: Context) -> Condition:
    return _merged((before & context.before, after & context.after) for before, after in rows)


def _condition(expr: Expr) -> Task[Condition]:
    match expr:
        case form.Peek():
            rows = _peek(expr.set, expr.ahead)
        case form.Boundary():
            return _condition(expr.as_peeks())
        case form.Repeat(min=0):
            return _ALWAYS
        case _:
            parts = yield from each(_condition, expr.parts)
            combine = or_ if type(expr) is form.Alt else and_
            rows = reduce(lambda a, b: _combined(combine, a, b), parts or [_ALWAYS])
    return _negated(rows) if isinstance(expr, form.Peek | form.Look) and expr.negated else rows


@_remembered
def _negated(rows: Condition) -> Condition:
    return _merged((before, _ANYTHING - after) for before, after in rows)


@_remembered
def _peek(characters: CharSet, ahead: bool) -> Condition:
    behind = [(characters, _ANYTHING), (_ANYTHING - characters, NONE)]
    return _merged([(_ANYTHING, characters)] if ahead else behind)


@_remembered
def _combined(
    combine: Callable[[CharSet, CharSet], CharSet], a: Condition, b: Condition
) -> Condition:
    return _merged((x[0] & y[0], combine(x[1], y[1])) for x in a for y in b)


def _merged(rows: Iterable[tuple[CharSet, CharSet]]) -> Condition:
    befores: dict[CharSet, CharSet] = {}
    for before, after in rows:
        befores[after] = befores.get(after, NONE) | before
    return frozenset((before, after) for after, before in befores.items() if before)


_ALWAYS = _merged([(_ANYTHING, _ANYTHING)])


@_remembered
def as_lookarounds(rows: Condition, context: Context) -> Expr:
    """Return an assertion for a condition, with only the tests that its context leaves open."""

    def tests(allowed: CharSet, possible: CharSet, ahead: bool) -> list[Expr]:
        negated = EDGE in allowed
        tested = CODE_POINTS - allowed if negated else allowed
        return [] if possible <= allowed else [form.Peek(tested, ahead, negated)]

    ways = [
        form.seq(tests(before, context.before, False) + tests(after, context.after, True))
        for before, after in sorted(rows, key=lambda row: row[0].bounds)
        if before & context.before and after & context.after
    ]
    return form.alt(ways) if ways else form.Peek(NONE, ahead=True, negated=False)


def runs(items: Sequence[Expr]) -> Iterator[tuple[list[Expr], Context | None]]:
    """Part a sequence into runs of simple assertions, each with its context, and runs of other items."""
    start = 0
    for are_simple, grouped in groupby(timed(items), is_simple):
        found = list(grouped)
        end = start + len(found)
        if are_simple:
            behind, ahead = range(start - 1, -1, -1), range(end, len(items))
            yield found, Context(_nearest(items, behind, -1), _nearest(items, ahead, 1))
        else:
            yield found, None
        start = end


def _nearest(items: Sequence[Expr], outwards: range, direction: int) -> CharSet:
    """Return what can be the first character that is met, going outwards over these items."""

    def reached(parts: Iterable[Expr]) -> list[Expr]:
        found = []
        for part in parts:
            found.append(part)
            if part.shortest:
                break
        return found

    def inside(expr: Expr) -> Sequence[Expr] | None:
        if not expr.longest:
            return ()
        if type(expr) is form.Seq:
            return reached(expr.items[::direction])
        return None if type(expr) is form.Not else expr.parts or None

    nearest = reached(items[index] for index in outwards)
    if not (nearest and nearest[-1].shortest):
        return _ANYTHING
    found = (leaf for item in nearest for leaf in leaves(item, inside))
    return CharSet.union(leaf.set if type(leaf) is form.Chars else CODE_POINTS for leaf in found)
