import pytest

from ecmare.derivative import regexes
from ecmare.derivative.bitcoded import Bitcoded
from ecmare.derivative.finiteness import pieces
from ecmare.derivative.locations import derivative
from ecmare.derivative.notation import show
from ecmare.derivative.ordered import Ordered
from ecmare.derivative.symbolic import delta, leaves
from ecmare.derivative.translation import GroupTranslation, Translation, language
from ecmare.support.trampoline import run
from tests.support import cases, core_of, location
from tools.generate import Dialect

pytestmark = pytest.mark.pure

SMALL = Dialect(depth=1)


def items(term):
    """Return a sequence without its brackets."""
    if isinstance(term, regexes.Concat):
        return items(term.head) + items(term.tail)
    return () if term is regexes.EMPTY else (term,)


def summands(term):
    """Return the sequences that `term` is the sum of, distributing a union at its head."""
    head, *rest = items(term) or [regexes.EMPTY]
    if not isinstance(head, regexes.Union):
        return {items(term)}
    return {each for option in head.terms for each in summands(regexes.sequence([option, *rest]))}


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
    for pattern, _, text in [*cases(300, SMALL), *boolean]:
        term = language(core_of(pattern).root)
        allowed = pieces(term)
        for pos in range(len(text)):
            term = run(derivative(term, location(text, pos)))
            assert set(regexes.members(term)) <= allowed, (pattern, text)


@pytest.mark.parametrize("pattern", ["a|bc", "(?:a|ab)*c", "(?=a)b?a{2,3}", "a*&~a"])
def test_so_is_every_leaf_of_every_iterated_symbolic_derivative(pattern):
    reached = [language(core_of(pattern).root)]
    allowed = pieces(reached[0])
    for term in reached:
        assert set(regexes.members(term)) <= allowed
        reached += set(leaves(run(delta(term, {})))) - set(reached)


def test_every_ordered_derivative_is_a_list_of_pieces():
    for pattern, _, text in cases(300, SMALL):
        rule = Ordered(Translation(ordered=True)(core_of(pattern, posix=False).root), prunes=False)
        allowed = set().union(*map(summands, pieces(rule.term)))
        state = rule.start
        for pos in range(len(text)):
            state = rule.step(state, location(text, pos)).key or ()
            residuals = set().union(*map(summands, state))
            assert residuals <= allowed, (pattern, text)


@pytest.mark.parametrize("pattern", ["(a|aa)*", "(a*)*b", "(a|b|ab)*", "((a*|aa)*)*"])
def test_derivatives_that_carry_values_stay_small(pattern):
    rule = Bitcoded(GroupTranslation(posix=True)(core_of(pattern).root))
    states = [rule.start]
    for state in states:
        targets = {rule.step(state, location(letter, 0)).key for letter in "ab"}
        states += targets - {None, *states}
        assert len(states) < 10
        assert len(list(regexes.subterms(state))) < 50
