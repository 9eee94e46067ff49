"""CompilePattern and CompileSubpattern (22.2.2.2 and 22.2.2.3).

The tree keeps its lists flat. An index into one selects what the grammar's recursion would derive.
"""

from __future__ import annotations

from collections.abc import Callable

from ecmare.spec import assertions, atoms
from ecmare.spec.combinators import empty_matcher, match_sequence, match_two_alternatives
from ecmare.spec.quantifiers import compile_quantifier, fuel_for, repeat_matcher
from ecmare.spec.records import (
    FORWARD,
    CaptureRange,
    Continuation,
    Direction,
    Matcher,
    MatchResult,
    MatchState,
    Outcome,
    RegExpRecord,
)
from ecmare.spec.static import (
    count_left_capturing_parens_before,
    count_left_capturing_parens_within,
)
from ecmare.spec.zipper import Zipper
from ecmare.support.buffers import Characters
from ecmare.support.trampoline import Step, Task, run
from ecmare.syntax import tree


def compile_pattern(pattern: Zipper, rer: RegExpRecord) -> Callable[[Characters, int], MatchResult]:
    """22.2.2.2 Pattern :: Disjunction."""
    m: Matcher = run(compile_subpattern(pattern, rer, FORWARD))  # 1

    def match_at(input: Characters, index: int) -> MatchResult:  # 2
        assert isinstance(input, Characters)  # 2.a
        assert 0 <= index <= len(input)  # 2.b

        def c(y: MatchState) -> Outcome:  # 2.c
            assert isinstance(y, MatchState)  # 2.c.i
            return y  # 2.c.ii

        cap: list[CaptureRange | None] = [None] * (1 + rer.capturing_groups_count)  # 2.d
        x = MatchState(input, index, cap)  # 2.e
        return run(m(x, c))  # 2.f

    return match_at


def compile_subpattern(node: Zipper, rer: RegExpRecord, direction: Direction) -> Step[Matcher]:
    """Choose the production of CompileSubpattern that `node` is an instance of."""
    match node.node:
        case tree.Disjunction():
            return _disjunction_from(node, 0, rer, direction)
        case tree.Alternative():
            return _alternative_up_to(node, len(node.children), rer, direction)
        case tree.Quantified():
            return term_quantified(node, rer, direction)
        case tree.Anchor() | tree.Lookaround():
            return term_assertion(node, rer)
    return term_atom(node, rer, direction)


def _disjunction_from(
    node: Zipper, first: int, rer: RegExpRecord, direction: Direction
) -> Step[Matcher]:
    if first == len(node.children) - 1:
        return compile_subpattern(node.children[first], rer, direction)
    return disjunction(node, first, rer, direction)


def _alternative_up_to(
    node: Zipper, count: int, rer: RegExpRecord, direction: Direction
) -> Step[Matcher]:
    return alternative_term(node, count, rer, direction) if count else alternative_empty()


def disjunction(node: Zipper, first: int, rer: RegExpRecord, direction: Direction) -> Task[Matcher]:
    """22.2.2.3 Disjunction :: Alternative | Disjunction."""
    m1 = yield compile_subpattern(node.children[first], rer, direction)  # 1
    m2 = yield _disjunction_from(node, first + 1, rer, direction)  # 2
    return match_two_alternatives(m1, m2)  # 3


def alternative_empty() -> Matcher:
    """22.2.2.3 Alternative :: [empty]."""
    return empty_matcher()  # 1


def alternative_term(
    node: Zipper, count: int, rer: RegExpRecord, direction: Direction
) -> Task[Matcher]:
    """22.2.2.3 Alternative :: Alternative Term."""
    m1 = yield _alternative_up_to(node, count - 1, rer, direction)  # 1
    m2 = yield compile_subpattern(node.children[count - 1], rer, direction)  # 2
    return match_sequence(m1, m2, direction)  # 3


def term_assertion(term: Zipper, rer: RegExpRecord) -> Step[Matcher]:
    """22.2.2.3 Term :: Assertion."""
    return assertions.compile_assertion(term, rer)  # 1


def term_atom(term: Zipper, rer: RegExpRecord, direction: Direction) -> Step[Matcher]:
    """22.2.2.3 Term :: Atom."""
    return atoms.compile_atom(term, rer, direction)  # 1


def term_quantified(term: Zipper, rer: RegExpRecord, direction: Direction) -> Task[Matcher]:
    """22.2.2.3 Term :: Atom Quantifier.

    By B.1.2.5 the atom may be a lookahead, so step 1 goes through the choice of production.
    """
    assert isinstance(term.node, tree.Quantified)
    (atom,) = term.children
    m = yield compile_subpattern(atom, rer, direction)  # 1
    q = compile_quantifier(term.node)  # 2
    assert q.max is None or q.min <= q.max  # 3
    paren_index = count_left_capturing_parens_before(term)  # 4
    paren_count = count_left_capturing_parens_within(atom)  # 5

    def matcher(x: MatchState, c: Continuation) -> Outcome:  # 6
        assert isinstance(x, MatchState)  # 6.a
        assert callable(c)  # 6.b
        fuel = fuel_for(q.min, x, direction)
        return repeat_matcher(
            m, q.min, q.max, q.greedy, x, c, paren_index, paren_count, fuel
        )  # 6.c

    return matcher
