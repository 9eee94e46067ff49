"""The two matchers that consume input (22.2.2.7.1 and 22.2.2.7.2)."""

from __future__ import annotations

from ecmare.spec.characters import canonical_forms, canonicalize
from ecmare.spec.records import (
    FAILURE,
    FORWARD,
    Continuation,
    Direction,
    Matcher,
    MatchState,
    Outcome,
    RegExpRecord,
)
from ecmare.support import limits
from ecmare.support.trampoline import TailCall
from ecmare.unicode.properties import ClassSet


def character_set_matcher(
    rer: RegExpRecord, char_set: ClassSet, invert: bool, direction: Direction
) -> Matcher:
    """22.2.2.7.1 CharacterSetMatcher."""
    if rer.unicode_sets:  # 1
        assert not invert  # 1.a
        assert not char_set.strings  # 1.b
    canonical_members = canonical_forms(rer, char_set.characters)

    def matcher(x: MatchState, c: Continuation) -> Outcome:  # 2
        assert isinstance(x, MatchState)  # 2.a
        assert callable(c)  # 2.b
        input = x.input  # 2.c
        e = x.end_index  # 2.d
        if direction is FORWARD:  # 2.e
            f = e + 1
        else:  # 2.f
            f = e - 1
        input_length = len(input)  # 2.g
        if f < 0 or f > input_length:  # 2.h
            return FAILURE
        index = min(e, f)  # 2.i
        char = ord(input[index])  # 2.j
        cc = canonicalize(rer, char)  # 2.k
        found = cc in canonical_members  # 2.l
        if not invert and not found:  # 2.m
            return FAILURE
        if invert and found:  # 2.n
            return FAILURE
        cap = x.captures  # 2.o
        y = MatchState(input, f, cap)  # 2.p
        return TailCall(c, y)  # 2.q

    return matcher


def backreference_matcher(rer: RegExpRecord, ns: list[int], direction: Direction) -> Matcher:
    """22.2.2.7.2 BackreferenceMatcher."""

    def differ(a: str, b: str) -> bool:
        return canonicalize(rer, ord(a)) != canonicalize(rer, ord(b))

    def matcher(x: MatchState, c: Continuation) -> Outcome:  # 1
        assert isinstance(x, MatchState)  # 1.a
        assert callable(c)  # 1.b
        input = x.input  # 1.c
        cap = x.captures  # 1.d
        r = None  # 1.e
        for n in ns:  # 1.f
            if cap[n] is not None:  # 1.f.i
                assert r is None  # 1.f.i.1
                r = cap[n]  # 1.f.i.2
        if r is None:  # 1.g
            return TailCall(c, x)
        e = x.end_index  # 1.h
        rs = r.start_index  # 1.i
        re = r.end_index  # 1.j
        length = re - rs  # 1.k
        if direction is FORWARD:  # 1.l
            f = e + length
        else:  # 1.m
            f = e - length
        input_length = len(input)  # 1.n
        if f < 0 or f > input_length:  # 1.o
            return FAILURE
        g = min(e, f)  # 1.p
        if any(differ(input[rs + i], input[g + i]) for i in limits.timed(range(length))):  # 1.q
            return FAILURE
        y = MatchState(input, f, cap)  # 1.r
        return TailCall(c, y)  # 1.s

    return matcher
