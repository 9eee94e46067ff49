"""CompileAssertion for the lookarounds (22.2.2.4)."""

from __future__ import annotations

from ecmare.spec import subpatterns
from ecmare.spec.records import (
    BACKWARD,
    FAILURE,
    FORWARD,
    Continuation,
    Matcher,
    MatchResult,
    MatchState,
    Outcome,
    RegExpRecord,
)
from ecmare.spec.zipper import Zipper
from ecmare.support.trampoline import TailCall, Task


def lookahead(disjunction: Zipper, rer: RegExpRecord) -> Task[Matcher]:
    """22.2.2.4 Assertion :: (?= Disjunction )."""
    m = yield subpatterns.compile_subpattern(disjunction, rer, FORWARD)  # 1

    def matcher(x: MatchState, c: Continuation) -> Task[MatchResult]:  # 2
        assert isinstance(x, MatchState)  # 2.a
        assert callable(c)  # 2.b

        def d(y: MatchState) -> Outcome:  # 2.c
            assert isinstance(y, MatchState)  # 2.c.i
            return y  # 2.c.ii

        r: MatchResult = yield m(x, d)  # 2.d
        if r is FAILURE:  # 2.e
            return FAILURE
        assert isinstance(r, MatchState)  # 2.f
        cap = r.captures  # 2.g
        input = x.input  # 2.h
        xe = x.end_index  # 2.i
        z = MatchState(input, xe, cap)  # 2.j
        return TailCall(c, z)  # 2.k

    return matcher


def negative_lookahead(disjunction: Zipper, rer: RegExpRecord) -> Task[Matcher]:
    """22.2.2.4 Assertion :: (?! Disjunction )."""
    m = yield subpatterns.compile_subpattern(disjunction, rer, FORWARD)  # 1

    def matcher(x: MatchState, c: Continuation) -> Task[MatchResult]:  # 2
        assert isinstance(x, MatchState)  # 2.a
        assert callable(c)  # 2.b

        def d(y: MatchState) -> Outcome:  # 2.c
            assert isinstance(y, MatchState)  # 2.c.i
            return y  # 2.c.ii

        r: MatchResult = yield m(x, d)  # 2.d
        if r is not FAILURE:  # 2.e
            return FAILURE
        return TailCall(c, x)  # 2.f

    return matcher


def lookbehind(disjunction: Zipper, rer: RegExpRecord) -> Task[Matcher]:
    """22.2.2.4 Assertion :: (?<= Disjunction )."""
    m = yield subpatterns.compile_subpattern(disjunction, rer, BACKWARD)  # 1

    def matcher(x: MatchState, c: Continuation) -> Task[MatchResult]:  # 2
        assert isinstance(x, MatchState)  # 2.a
        assert callable(c)  # 2.b

        def d(y: MatchState) -> Outcome:  # 2.c
            assert isinstance(y, MatchState)  # 2.c.i
            return y  # 2.c.ii

        r: MatchResult = yield m(x, d)  # 2.d
        if r is FAILURE:  # 2.e
            return FAILURE
        assert isinstance(r, MatchState)  # 2.f
        cap = r.captures  # 2.g
        input = x.input  # 2.h
        xe = x.end_index  # 2.i
        z = MatchState(input, xe, cap)  # 2.j
        return TailCall(c, z)  # 2.k

    return matcher


def negative_lookbehind(disjunction: Zipper, rer: RegExpRecord) -> Task[Matcher]:
    """22.2.2.4 Assertion :: (?<! Disjunction )."""
    m = yield subpatterns.compile_subpattern(disjunction, rer, BACKWARD)  # 1

    def matcher(x: MatchState, c: Continuation) -> Task[MatchResult]:  # 2
        assert isinstance(x, MatchState)  # 2.a
        assert callable(c)  # 2.b

        def d(y: MatchState) -> Outcome:  # 2.c
            assert isinstance(y, MatchState)  # 2.c.i
            return y  # 2.c.ii

        r: MatchResult = yield m(x, d)  # 2.d
        if r is not FAILURE:  # 2.e
            return FAILURE
        return TailCall(c, x)  # 2.f

    return matcher


#: Keyed by whether the lookaround looks ahead, and whether it is negated.
PRODUCTIONS = {
    (True, False): lookahead,
    (True, True): negative_lookahead,
    (False, False): lookbehind,
    (False, True): negative_lookbehind,
}
