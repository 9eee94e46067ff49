"""The matchers for the empty pattern, a choice and a sequence (22.2.2.3.2 to 22.2.2.3.4)."""

from __future__ import annotations

from ecmare.spec.records import (
    BACKWARD,
    FAILURE,
    FORWARD,
    Continuation,
    Direction,
    Matcher,
    MatchResult,
    MatchState,
    Outcome,
)
from ecmare.support.trampoline import TailCall, Task


def empty_matcher() -> Matcher:
    """22.2.2.3.2 EmptyMatcher."""

    def matcher(x: MatchState, c: Continuation) -> Outcome:  # 1
        assert isinstance(x, MatchState)  # 1.a
        assert callable(c)  # 1.b
        return TailCall(c, x)  # 1.c

    return matcher


def match_two_alternatives(m1: Matcher, m2: Matcher) -> Matcher:
    """22.2.2.3.3 MatchTwoAlternatives."""

    def matcher(x: MatchState, c: Continuation) -> Task[MatchResult]:  # 1
        assert isinstance(x, MatchState)  # 1.a
        assert callable(c)  # 1.b
        r: MatchResult = yield m1(x, c)  # 1.c
        if r is not FAILURE:  # 1.d
            return r
        return TailCall(m2, x, c)  # 1.e

    return matcher


def match_sequence(m1: Matcher, m2: Matcher, direction: Direction) -> Matcher:
    """22.2.2.3.4 MatchSequence."""
    if direction is FORWARD:  # 1

        def forward(x: MatchState, c: Continuation) -> Outcome:  # 1.a
            assert isinstance(x, MatchState)  # 1.a.i
            assert callable(c)  # 1.a.ii

            def d(y: MatchState) -> Outcome:  # 1.a.iii
                assert isinstance(y, MatchState)  # 1.a.iii.1
                return TailCall(m2, y, c)  # 1.a.iii.2

            return TailCall(m1, x, d)  # 1.a.iv

        return forward
    assert direction is BACKWARD  # 2

    def backward(x: MatchState, c: Continuation) -> Outcome:  # 3
        assert isinstance(x, MatchState)  # 3.a
        assert callable(c)  # 3.b

        def d(y: MatchState) -> Outcome:  # 3.c
            assert isinstance(y, MatchState)  # 3.c.i
            return TailCall(m1, y, c)  # 3.c.ii

        return TailCall(m2, x, d)  # 3.d

    return backward
