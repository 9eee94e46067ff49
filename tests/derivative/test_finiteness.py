from itertools import product

import pytest

from ecmare.derivative import regexes
from ecmare.derivative.builders import GroupRegexBuilder, RegexBuilder, language
from ecmare.derivative.finiteness import pieces
from ecmare.derivative.locations import derivative
from ecmare.derivative.notation import show
from ecmare.derivative.rules.bitcoded import Bitcoded
from ecmare.derivative.rules.ordered import Ordered
from ecmare.derivative.symbolic import If, Lifted, delta
from ecmare.fuzz.patterns import Features
from ecmare.support.trampoline import run
from tests.support import cases, core_of, location

pytestmark = pytest.mark.pure

SMALL = Features(depth=1)


def items(regex):
    """Return a sequence without its brackets."""
    if isinstance(regex, regexes.Concat):
        return items(regex.head) + items(regex.tail)
    return () if regex is regexes.EMPTY else (regex,)


def summands(regex):
    """Return the sequences that `regex` is the sum of, distributing a union at its head."""
    head, *rest = items(regex) or [regexes.EMPTY]
    if not isinstance(head, regexes.Union):
        return {items(regex)}
    return {each for option in head.items for each in summands(regexes.sequence([option, *rest]))}


def leaves(transition):
    """Yield every regex that `transition` could evaluate to, reachable or not."""
    match transition:
        case If(_, then, otherwise):
            yield from leaves(then)
            yield from leaves(otherwise)
        case Lifted(operator, operands):
            yield from map(operator, product(*(set(leaves(operand)) for operand in operands)))
        case _:
            yield transition


def test_the_leaves_of_a_transition_regex():
    shown = {show([leaf]) for leaf in leaves(run(delta(language(core_of("a|bc").root), {})))}
    assert shown - {"c|ε"} == {"ε|c", "ε", "c", "∅"}


def test_the_papers_example():
    assert {show([piece]) for piece in pieces(language(core_of("a|bc").root))} == {
        "a",
        "bc",
        "c",
        "ε",
    }


def test_similarity_keeps_the_leftmost_copy_and_never_reorders():
    a, b, c = (language(core_of(letter).root) for letter in "abc")
    join = regexes.ordered_union
    assert join([join([a, b]), c]) is join([a, join([b, c])])
    assert join([a, join([b, a])]) is join([a, b]) is not join([b, a])
    assert join([a, a]) is a


def test_every_derivative_is_a_union_of_pieces():
    boolean = [
        (p, "", t)
        for p in ("~(?:ab)", "a*&~a", "(?:~a)b", "(?:a.&.b)*")
        for t in ("abab", "baab", "aaa")
    ]
    alive = 0
    for pattern, _, text in [*cases(300, SMALL), *boolean]:
        regex = language(core_of(pattern).root)
        allowed = pieces(regex)
        for pos in range(len(text)):
            regex = run(derivative(regex, location(text, pos)))
            assert set(regexes.members(regex)) <= allowed, (pattern, text)
            alive += bool(regexes.members(regex))
    assert alive > 250


@pytest.mark.parametrize("pattern", ["a|bc", "(?:a|ab)*c", "(?=a)b?a{2,3}", "a*&~a"])
def test_so_is_every_leaf_of_every_iterated_symbolic_derivative(pattern):
    reached = [language(core_of(pattern).root)]
    allowed = pieces(reached[0])
    for regex in reached:
        assert set(regexes.members(regex)) <= allowed
        reached += set(leaves(run(delta(regex, {})))) - set(reached)
    assert len(reached) > 2


def test_every_ordered_derivative_is_a_list_of_pieces():
    alive = 0
    for pattern, _, text in cases(300, SMALL):
        rule = Ordered(RegexBuilder(ordered=True)(core_of(pattern, posix=False).root), prunes=False)
        allowed = set().union(*map(summands, pieces(rule.regex)))
        state = rule.start
        for pos in range(len(text)):
            state = rule.step(state, location(text, pos)).key or ()
            residuals = set().union(*map(summands, state))
            assert residuals <= allowed, (pattern, text)
            alive += bool(residuals)
    assert alive > 200


@pytest.mark.parametrize("pattern", ["(a|aa)*", "(a*)*b", "(a|b|ab)*", "((a*|aa)*)*"])
def test_derivatives_that_carry_values_stay_small(pattern):
    rule = Bitcoded(GroupRegexBuilder()(core_of(pattern).root))
    states = [rule.start]
    for state in states:
        targets = {rule.step(state, location(letter, 0)).key for letter in "ab"}
        states += targets - {None, *states}
        assert len(states) < 10
        assert len(list(regexes.subregexes(state))) < 50
    assert len(states) > 1
