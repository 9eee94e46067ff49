"""RepeatMatcher and the quantifiers (22.2.2.3.1, 22.2.2.5 and 22.2.2.6). None stands for +∞."""

from __future__ import annotations

from collections.abc import Callable

from ecmare.spec.records import (
    FAILURE,
    FORWARD,
    Continuation,
    Direction,
    Matcher,
    MatchResult,
    MatchState,
    Outcome,
)
from ecmare.support.record import record
from ecmare.support.trampoline import TailCall, Task
from ecmare.syntax.tree import Quantified


class OutOfFuelError(AssertionError):
    """RepeatMatcher recursed further than `fuel_for` allows, which no pattern can make it do."""


def fuel_for(min: int, x: MatchState, direction: Direction) -> int:
    """Bound the recursion: each call but the last lowers `min` or consumes a character."""
    remaining = len(x.input) - x.end_index if direction is FORWARD else x.end_index
    return min + remaining + 1


def repeat_matcher(
    m: Matcher,
    min: int,
    max: int | None,
    greedy: bool,
    x: MatchState,
    c: Continuation,
    paren_index: int,
    paren_count: int,
    fuel: int,
) -> Task[MatchResult]:
    """22.2.2.3.1 RepeatMatcher."""
    if fuel == 0:
        raise OutOfFuelError
    if max == 0:  # 1
        return TailCall(c, x)

    def d(y: MatchState) -> Outcome:  # 2
        assert isinstance(y, MatchState)  # 2.a
        if min == 0 and y.end_index == x.end_index:  # 2.b
            return FAILURE
        min2 = 0 if min == 0 else min - 1  # 2.c
        max2 = None if max is None else max - 1  # 2.d
        return repeat_matcher(
            m, min2, max2, greedy, y, c, paren_index, paren_count, fuel - 1
        )  # 2.e

    cap = x.captures.copy()  # 3
    cap[paren_index + 1 : paren_index + paren_count + 1] = [None] * paren_count  # 4
    input = x.input  # 5
    e = x.end_index  # 6
    xr = MatchState(input, e, cap)  # 7
    if min != 0:  # 8
        return TailCall(m, xr, d)
    if not greedy:  # 9
        z: MatchResult = yield c(x)  # 9.a
        if z is not FAILURE:  # 9.b
            return z
        return TailCall(m, xr, d)  # 9.c
    r: MatchResult = yield m(xr, d)  # 10
    if r is not FAILURE:  # 11
        return r
    return TailCall(c, x)  # 12


@record
class Quantifier:
    min: int
    max: int | None
    greedy: bool


Prefix = tuple[int, int | None]


def compile_quantifier(node: Quantified) -> Quantifier:
    """Choose the production of CompileQuantifier."""
    return greedy_quantifier(node) if node.greedy else lazy_quantifier(node)


def greedy_quantifier(node: Quantified) -> Quantifier:
    """22.2.2.5 Quantifier :: QuantifierPrefix."""
    qp = _PREFIXES[node.form](node)  # 1
    return Quantifier(*qp, greedy=True)  # 2


def lazy_quantifier(node: Quantified) -> Quantifier:
    """22.2.2.5 Quantifier :: QuantifierPrefix ?."""
    qp = _PREFIXES[node.form](node)  # 1
    return Quantifier(*qp, greedy=False)  # 2


def prefix_star(_: Quantified) -> Prefix:
    """22.2.2.6 QuantifierPrefix :: *."""
    return 0, None  # 1


def prefix_plus(_: Quantified) -> Prefix:
    """22.2.2.6 QuantifierPrefix :: +."""
    return 1, None  # 1


def prefix_optional(_: Quantified) -> Prefix:
    """22.2.2.6 QuantifierPrefix :: ?."""
    return 0, 1  # 1


def prefix_exactly(node: Quantified) -> Prefix:
    """22.2.2.6 QuantifierPrefix :: { DecimalDigits }."""
    i = node.min  # 1
    return i, i  # 2


def prefix_at_least(node: Quantified) -> Prefix:
    """22.2.2.6 QuantifierPrefix :: { DecimalDigits ,}."""
    i = node.min  # 1
    return i, None  # 2


def prefix_between(node: Quantified) -> Prefix:
    """22.2.2.6 QuantifierPrefix :: { DecimalDigits , DecimalDigits }."""
    i = node.min  # 1
    j = node.max  # 2
    return i, j  # 3


_PREFIXES: dict[str, Callable[[Quantified], Prefix]] = {
    "*": prefix_star,
    "+": prefix_plus,
    "?": prefix_optional,
    "{n}": prefix_exactly,
    "{n,}": prefix_at_least,
    "{n,m}": prefix_between,
}
