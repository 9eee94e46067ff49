"""Python's atomic group, which the standard does not have. It is written as a lookahead is."""

from __future__ import annotations

from ecmare.spec.records import FAILURE, Continuation, Matcher, MatchResult, MatchState
from ecmare.support.trampoline import TailCall, Task


def first_match_only(m: Matcher) -> Matcher:
    def matcher(x: MatchState, c: Continuation) -> Task[MatchResult]:
        r: MatchResult = yield m(x, lambda y: y)
        return FAILURE if r is FAILURE else TailCall(c, r)

    return matcher
