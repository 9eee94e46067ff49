"""The papers' theorems as properties, and the working engines held against their definitions."""

import pytest

import ecmare
from ecmare.derivative import antimirov as working_antimirov
from ecmare.derivative.builders import language
from ecmare.fuzz.patterns import Features
from ecmare.papers.antimirov import partial_derivatives
from ecmare.papers.expressions import ONE, RE, ZERO, Alt, Cat, of_core
from ecmare.papers.lexing import lexer
from ecmare.papers.locations import Location
from ecmare.papers.lookarounds import der, match_ends, reverse, simplified_der, without_negation
from ecmare.papers.symbolic import delta, evaluate, lvs, normal, pieces, steps, summands, sums
from ecmare.support.trampoline import run
from ecmare.support.walks import preorder
from tests.derivative.test_locations import spans_by_derivatives
from tests.support import cases, core_of, location, spans_by_rules

pytestmark = pytest.mark.pure

BOOLEAN = Features(boolean=True, depth=2)


def re_of(pattern):
    return run(of_core(core_of(pattern).root))


def spans_of(r, text):
    origin = Location(text, 0)
    return {(i, j) for i in range(len(text) + 1) for j in run(match_ends(r, origin.at(i)))}


def size(r):
    def parts(e):
        fields = [getattr(e, name) for name in e.__match_args__]
        return [p for f in fields for p in (f if type(f) is tuple else [f]) if isinstance(p, RE)]

    return len(list(preorder(r, parts)))


def test_deriving_and_reversing_give_the_match_relation():
    matched = 0
    for pattern, _, text in cases(300, BOOLEAN, longest=5):
        expected, n = spans_by_rules(pattern, text), len(text)
        assert spans_of(re_of(pattern), text) == expected, (pattern, text)
        mirrored = spans_of(run(reverse(re_of(pattern), {})), text[::-1])
        assert {(n - j, n - i) for i, j in mirrored} == expected, (pattern, text)
        matched += any(i < j for i, j in expected)
    assert matched > 70


@pytest.mark.parametrize("opening", ["(?!", "(?<!"])
def test_negative_lookarounds_can_be_eliminated(opening):
    selective = 0
    for body, _, text in cases(200, BOOLEAN, longest=5):
        positive = without_negation(re_of(f"{opening}{body})"))
        assert not positive.negated
        expected = spans_by_rules(f"{opening}{body})", text)
        assert spans_of(positive, text) == expected
        selective += 0 < len(expected) <= len(text)  # It holds at some places, and fails at others.
    assert selective > 30


def test_simplifying_and_rectifying_leave_the_value_as_it_is():
    matched = 0
    for pattern, _, text in cases(800, BOOLEAN, longest=4):
        r, x = re_of(pattern), Location(text, 0)
        value = run(lexer(r, x, len(text)))
        assert value == run(lexer(r, x, len(text), simplifies=False)), (pattern, text)
        matched += value is not None
    assert matched > 150


@pytest.mark.parametrize(
    ("pattern", "most"), [("(?:a|aa)*", 17), ("(a*)*b", 10), ("(a|b|ab)*", 30)]
)
def test_simplified_derivatives_stay_small_where_plain_ones_grow(pattern, most):
    small = plain = re_of(pattern)
    x = Location("a", 0)
    for _ in range(50):
        small = run(simplified_der(small, x))[0]
        assert size(small) <= most
    for _ in range(8):
        plain = run(der(plain, x))
    assert size(plain) > 3 * most


@pytest.mark.slow
def test_the_parse_trees_of_both_lexers_are_the_same():
    matched = 0
    for pattern, flags, text in cases(700, Features(boolean=True, wide=True, depth=2), longest=4):
        ours, theirs = (
            ecmare.compile(pattern, flags, semantics="posix", syntax="boolean", engine=engine)
            for engine in ("derivative", "llmatch")
        )
        assert ours.parse_tree(text) == theirs.parse_tree(text), (pattern, flags, text)
        matched += ours.parse_tree(text) is not None
    assert matched > 100


@pytest.mark.slow
@pytest.mark.parametrize(
    ("pattern", "group"), [("(a|aa)*b", (99_998, 99_999)), ("^(a*)*b$", (0, 99_999))]
)
def test_llmatch_on_100_000_characters(pattern, group):
    text = "a" * 99_999 + "b"
    match = ecmare.search(pattern, text, semantics="posix", engine="llmatch")
    assert match.regs == ((0, 100_000), group)


def test_llmatch_iterates_and_parses_without_recursion():
    pattern = ecmare.compile("(?:(?=[ab])([ab]) ?)+", semantics="posix", engine="llmatch")
    assert pattern.findall("ab," * 2000) == ["b"] * 2000
    assert pattern.parse_tree("a b" * 2000).flatten() == "a b" * 2000


def test_evaluating_the_symbolic_derivative_is_the_plain_one():
    compared = 0
    for pattern, _, text in cases(600, Features(boolean=True, depth=1)):
        if len(pattern) < 16:
            r, x = re_of(pattern), Location(text, 0)
            assert evaluate(delta(r), x) is run(der(r, x)), (pattern, text)
            compared += bool(pattern and text)
    assert compared > 100


def test_the_examples_of_the_finiteness_paper():
    a, b, c = map(re_of, "abc")
    assert lvs(delta(a)) == [ONE, ZERO]
    assert lvs(delta(Alt((a, a)))) == [Alt((x, y)) for x in (ONE, ZERO) for y in (ONE, ZERO)]
    assert sums({a, b}) == {a, b, Alt((a, b)), Alt((b, a))}
    assert {ZERO, ONE, a, c, Cat(ZERO, c), Cat(ONE, c), Cat(b, c)} <= pieces(re_of("a|bc"))
    assert normal(Alt((a, Alt((b, a))))) is Alt((a, b))


@pytest.mark.parametrize("pattern", ["a|bc", "(?:a|b)*", "(?=a)b", "a{2,3}", "a&b", "~a", "(a)b*"])
def test_every_iterated_derivative_is_a_sum_of_pieces(pattern):
    r = re_of(pattern)
    allowed = pieces(r)
    for n in range(3):
        reached = {summand for leaf in steps(r, n) for summand in summands(leaf)}
        assert set() < reached <= allowed


def test_the_working_partial_derivatives_match_what_the_papers_do():
    matched = 0
    for pattern, _, text in cases(200, Features(depth=2), longest=4):
        defined = partial_derivatives(re_of(pattern), Location(text, 0))
        regex = language(core_of(pattern).root)
        working = run(working_antimirov.partial_derivatives(regex, location(text, 0)))
        ours = {span for each in working for span in spans_by_derivatives(each, text)}
        theirs = {span for each in defined for span in spans_of(each, text)}
        assert {s for s in ours if s[0] == 1} == {s for s in theirs if s[0] == 1}, (pattern, text)
        matched += any(start == 1 for start, _ in theirs)
    assert matched > 30
