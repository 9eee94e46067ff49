"""Location, symbolic and partial derivatives, against the span relation of the POSIX rules."""

from functools import partial

import pytest

import ecmare
from ecmare.derivative import regexes
from ecmare.derivative.antimirov import partial_derivatives
from ecmare.derivative.builders import language
from ecmare.derivative.engine import DerivativeEngine
from ecmare.derivative.locations import derivative, nullable, reverse
from ecmare.derivative.notation import show
from ecmare.derivative.symbolic import delta, evaluate
from ecmare.fuzz.patterns import Features
from ecmare.support import limits
from ecmare.support.searching import Anchoring
from ecmare.support.trampoline import run
from tests.support import BOOLEAN_ENGINES, cases, core_of, location, spans_by_rules

pytestmark = pytest.mark.pure

BOOLEAN = Features(boolean=True, depth=2)
PASSWORD = r".*[A-Z].*&.*\d.*\d.*&.*[a-z].*&(?<=\W).*(?=\W)"


def regex_of(pattern):
    return language(core_of(pattern).root)


def spans_by_derivatives(regex, text):
    places, found = [location(text, pos) for pos in range(len(text) + 1)], set()
    for start in range(len(text) + 1):
        rest = regex
        for end in range(start, len(text) + 1):
            found |= {(start, end)} if run(nullable(rest, places[end])) else set()
            rest = run(derivative(rest, places[end]))
    return found


def test_derivatives_and_reversal_give_the_span_relation():
    matched = 0
    for pattern, _, text in cases(400, BOOLEAN, longest=5):
        expected, n = spans_by_rules(pattern, text), len(text)
        assert spans_by_derivatives(regex_of(pattern), text) == expected, (pattern, text)
        mirrored = spans_by_derivatives(run(reverse(regex_of(pattern))), text[::-1])
        assert {(n - j, n - i) for i, j in mirrored} == expected, (pattern, text)
        matched += any(i < j for i, j in expected)
    assert matched > 95


def test_no_match_is_shorter_than_a_regex_says():
    exact = 0
    for pattern, _, text in cases(400, BOOLEAN, longest=5):
        least = regex_of(pattern).shortest
        lengths = {end - start for start, end in spans_by_rules(pattern, text)}
        assert all(length >= least for length in lengths), pattern
        exact += least > 0 and least in lengths  # A bound of 0 would always hold.
    assert exact > 35


def test_evaluating_the_symbolic_derivative_is_the_plain_derivative():
    alive = 0
    for pattern, _, text in cases(500, BOOLEAN):
        regex = regex_of(pattern)
        for pos in range(len(text)):
            at = location(text, pos)
            symbolic = run(evaluate(run(delta(regex, {})), partial(nullable, at=at), {}))
            regex = run(derivative(regex, at))
            assert symbolic is regex, (pattern, text)
            alive += bool(regexes.members(regex))
    assert alive > 450


def test_partial_derivatives_add_up_to_the_derivative():
    matched = 0
    for pattern, _, text in cases(400, Features(depth=2)):
        regex, at = regex_of(pattern), location(text, 0)
        whole, parts = (
            run(derivative(regex, at)),
            regexes.union(run(partial_derivatives(regex, at))),
        )
        expected = spans_by_derivatives(whole, text)
        assert spans_by_derivatives(parts, text) == expected, pattern
        matched += bool(expected)
    assert matched > 100


def test_the_nfa_is_small_where_the_dfa_is_exponential():
    states = [regex_of("(a|b)*a(a|b){20}")]
    for state in states:
        targets = (t for c in "ab" for t in run(partial_derivatives(state, location(c, 0))))
        states += [target for target in dict.fromkeys(targets) if target not in states]
    assert len(states) == 22


def test_partial_derivatives_take_over_when_the_cache_thrashes(monkeypatch):
    monkeypatch.setattr(limits, "AUTOMATON_CACHE", 30_000)
    text = "".join(format(n * n * 2654435761 % 2**31, "b") for n in range(300)).translate(
        {48: "a", 49: "b"}
    )
    engine = DerivativeEngine(core_of("[ab]*a[ab]{20}"))
    assert (
        engine.read(text).find(0, Anchoring.SEARCH).end == text.rindex("a", 0, len(text) - 20) + 21
    )
    assert engine.ends(seeking=True).rule.partial
    assert not engine.ends(seeking=True).keeps_states


def test_counts_are_not_unrolled():
    regex = language(core_of("a{1000}{1000}", syntax="ere").root)
    assert len(list(regexes.subregexes(regex))) == 3
    assert show([run(derivative(regex, location("a", 0)))]) == "a{999}(a{1000}){999}"


@pytest.mark.parametrize("engine", BOOLEAN_ENGINES)
@pytest.mark.parametrize(
    ("pattern", "text", "expected"),
    [
        (PASSWORD, "0B:1aD2;e", "1aD2"),
        (PASSWORD, "0B:1aD23;e", "1aD23"),
        (PASSWORD + r"&~(.*\d\d.*)", "0B:1aD23;e", None),
        (PASSWORD + r"&~(.*\d\d.*)", "0B:1aD2;e", "1aD2"),
        (PASSWORD.replace(r"\W", r"~\w"), "0B:1aD2;e", "0B:1aD2;e"),
    ],
)
def test_the_papers_password_examples(pattern, text, expected, engine):
    match = ecmare.search(pattern, text, syntax="boolean", semantics="posix", engine=engine)
    assert (match and match[0]) == expected


def test_the_papers_example_of_nullability_at_a_location():
    assert spans_by_derivatives(regex_of(r"(?=\n)"), "a\n\nbcde") == {(1, 1), (2, 2)}
