"""Backreferences under POSIX's semantics."""

from collections import Counter
from random import Random

import pytest

import ecmare
from ecmare.fuzz.patterns import Features
from ecmare.papers.references import ReferencesEngine
from ecmare.papers.rules import RulesEngine
from ecmare.support.searching import Anchoring
from tests.harness.agreement import Tally
from tests.harness.fuzz_grep import verdicts
from tests.support import cases, core_of, needs_kernel, require_gnu_grep, with_enough_time


@pytest.mark.parametrize("engine", ["auto", "spec"])
@pytest.mark.parametrize(
    ("pattern", "text", "expected"),
    [
        (r"(a|ab)(c|bcd)?\1", "abcab", [(0, 5), (0, 2), (2, 3)]),
        (r"(ab*)[ab]*\1", "ababaaa", [(0, 7), (0, 1)]),  # The whole match comes first.
        (r"(a|ab)(b?)(c*)\3", "abcc", [(0, 4), (0, 2), (2, 2), (2, 3)]),
        (r"(a)?b\1", "b", None),
        (r"(a)|b\1", "b", None),
        (r"(a\1)", "a", None),
        (r"^(ab*)*\1$", "ababbab", None),
        (r"^(a(b)*)*\2$", "abab", None),  # The last iteration has no group 2.
        (r"(a*)*x\1", "x", [(0, 1), (0, 0)]),
        (r"(a*)*x\1", "aaxa", [(0, 4), (1, 2)]),
        (r"^(a*)*x\1$", "ax", None),  # No empty iteration follows one that is not.
        (r"(a*)*(?!\1)", "", [(0, 0), (-1, -1)]),
        (r"((a)|(.))*\3", "aaaa", [(0, 4), (2, 3), (-1, -1), (2, 3)]),
        (r"(a|ab)(b?)(?=.*\1)", "ab ab", [(0, 2), (0, 2), (2, 2)]),
        (r"(?=(a))\1", "a", None),
        (r"(?i:(é)\1)", "éÉ", [(0, 2), (0, 1)]),
    ],
)
def test_examples(pattern, text, expected, engine):
    match = ecmare.search(pattern, text, semantics="posix", engine=engine)
    assert (match and list(match.regs)) == expected


def test_with_intersection_and_complement():
    doubled = ecmare.compile(r"(.+)\1&~(?:.*b.*)", syntax="boolean", semantics="posix")
    assert (doubled.findall("abab cdcd"), doubled.linear) == (["cd"], False)


@pytest.mark.pure
def test_without_a_reference_the_ways_give_the_five_rules():
    with_groups = 0
    for source, flags, text in cases(1200, Features(boolean=True, depth=2), longest=5):
        pattern = core_of(source, flags)
        ways, rules = (
            engine(pattern).read(text).find(0, Anchoring.SEARCH)
            for engine in (ReferencesEngine, RulesEngine)
        )
        assert (ways and (ways.start, ways.end, ways.captures())) == (
            rules and (rules.start, rules.end, rules.captures())
        ), (source, text)
        with_groups += bool(rules and pattern.group_count)
    assert with_groups > 250


@pytest.mark.thorough
@needs_kernel
def test_the_kernel_gives_the_defining_rules():
    rng, tally = Random(0), Tally()
    for _ in range(400):
        tally.try_references(rng, "posix", Features(lookarounds=rng.random() < 0.3, depth=2))
    assert (tally.wrong, tally.checked > 1200) == ([], True)
    assert tally.matched > 250
    assert tally.by_engine["auto"] == tally.checked


def test_random_basic_and_extended_patterns_beside_gnu_grep():
    require_gnu_grep()
    kinds = Counter(verdicts(Random(0), 150))
    assert [kind for kind in kinds if kind.startswith("!")] == []
    assert kinds["the same"] > 120


@needs_kernel
def test_groups_cost_no_more_in_a_longer_text():
    def steps(count):
        ecmare.purge()
        pattern = ecmare.compile(r"(a|ab)(b?c*)\2?", semantics="posix")
        assert set(pattern.findall("abcc " * count)) == {("ab", "cc")}
        return pattern._steps

    assert 0 < steps(10_000) <= 12 * steps(1000)


@pytest.mark.parametrize("engine", ["auto", "spec"])
def test_a_timeout_stops_it(engine):
    source = "(a*)*" * 6 + r"\1\2\3\4\5\6b"
    options = {"semantics": "posix", "engine": engine}
    pattern = with_enough_time(lambda timeout: ecmare.compile(source, **options, timeout=timeout))
    with pytest.raises(ecmare.MatchTimeout):
        pattern.search("a" * 3000 + "cb")
