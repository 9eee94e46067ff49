"""CompileAssertion for the anchors (22.2.2.4)."""

from __future__ import annotations

from ecmare.spec import lookarounds
from ecmare.spec.characters import word_characters
from ecmare.spec.records import FAILURE, Continuation, Matcher, MatchState, Outcome, RegExpRecord
from ecmare.spec.zipper import Zipper
from ecmare.support.buffers import Characters
from ecmare.support.trampoline import Step, TailCall
from ecmare.syntax import tree
from ecmare.unicode.charset import LINE_TERMINATORS


def compile_assertion(assertion: Zipper, rer: RegExpRecord) -> Step[Matcher]:
    """Choose the production of CompileAssertion."""
    node = assertion.node
    if isinstance(node, tree.Anchor):
        return {"^": start, "$": end, "b": word_boundary, "B": not_word_boundary}[node.kind](rer)
    assert isinstance(node, tree.Lookaround)
    return lookarounds.PRODUCTIONS[node.ahead, node.negated](assertion.children[0], rer)


def start(rer: RegExpRecord) -> Matcher:
    """22.2.2.4 Assertion :: ^."""

    def matcher(x: MatchState, c: Continuation) -> Outcome:  # 1
        assert isinstance(x, MatchState)  # 1.a
        assert callable(c)  # 1.b
        input = x.input  # 1.c
        e = x.end_index  # 1.d
        if e == 0 or (rer.multiline and ord(input[e - 1]) in LINE_TERMINATORS):  # 1.e
            return TailCall(c, x)  # 1.e.i
        return FAILURE  # 1.f

    return matcher


def end(rer: RegExpRecord) -> Matcher:
    """22.2.2.4 Assertion :: $."""

    def matcher(x: MatchState, c: Continuation) -> Outcome:  # 1
        assert isinstance(x, MatchState)  # 1.a
        assert callable(c)  # 1.b
        input = x.input  # 1.c
        e = x.end_index  # 1.d
        input_length = len(input)  # 1.e
        if e == input_length or (rer.multiline and ord(input[e]) in LINE_TERMINATORS):  # 1.f
            return TailCall(c, x)  # 1.f.i
        return FAILURE  # 1.g

    return matcher


def word_boundary(rer: RegExpRecord) -> Matcher:
    r"""22.2.2.4 Assertion :: \b."""

    def matcher(x: MatchState, c: Continuation) -> Outcome:  # 1
        assert isinstance(x, MatchState)  # 1.a
        assert callable(c)  # 1.b
        input = x.input  # 1.c
        e = x.end_index  # 1.d
        a = is_word_char(rer, input, e - 1)  # 1.e
        b = is_word_char(rer, input, e)  # 1.f
        if a != b:  # 1.g
            return TailCall(c, x)
        return FAILURE  # 1.h

    return matcher


def not_word_boundary(rer: RegExpRecord) -> Matcher:
    r"""22.2.2.4 Assertion :: \B."""

    def matcher(x: MatchState, c: Continuation) -> Outcome:  # 1
        assert isinstance(x, MatchState)  # 1.a
        assert callable(c)  # 1.b
        input = x.input  # 1.c
        e = x.end_index  # 1.d
        a = is_word_char(rer, input, e - 1)  # 1.e
        b = is_word_char(rer, input, e)  # 1.f
        if a == b:  # 1.g
            return TailCall(c, x)
        return FAILURE  # 1.h

    return matcher


def is_word_char(rer: RegExpRecord, input: Characters, e: int) -> bool:
    """22.2.2.4.1 IsWordChar."""
    input_length = len(input)  # 1
    if e in (-1, input_length):  # 2
        return False
    char = ord(input[e])  # 3
    if char in word_characters(rer):  # 4
        return True
    return False  # 5
