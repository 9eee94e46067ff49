from collections import Counter
from itertools import islice

import pytest

from ecmare.fuzz.cases import random_cases
from ecmare.fuzz.features import FEATURES, features_named, traits
from ecmare.fuzz.oracle import confirmed, expected
from ecmare.fuzz.protocol import Case
from ecmare.syntax import tree
from ecmare.syntax.dialects import parse


def some(count, seed=0, without=()):
    return list(islice(random_cases(seed, set(without)), count))


def test_a_seed_fixes_the_cases():
    assert some(200, 1) == some(200, 1) != some(200, 2)


def test_every_feature_is_reached():
    seen = Counter(trait for case in some(4000) for trait in traits(case))
    assert min(seen[each] for each in [*FEATURES, "strings", "operators", "line-ends"]) >= 5


@pytest.mark.thorough
def test_the_kernel_and_the_transcription_agree():
    kinds = Counter()
    for case in some(3000, seed=3):
        if right := confirmed(case):
            assert expected(case) == right, case
            kinds["error" in right or right["spans"] is None, "error" in right] += 1
    assert (kinds.total() > 2980, len(kinds), min(kinds.values()) > 150) == (True, 3, True)


def test_a_case_on_which_a_backtracker_is_slow_is_not_confirmed():
    assert confirmed(Case("(a*)*b", "", "a" * 40)) is None


def test_what_is_left_out_is_absent_from_the_tree():
    without = features_named(["lookbehinds", "Backreference", "named_groups", "lazy", "u", "y"])
    cases = some(2000, without=without | {"invalid", "non-ascii"})
    nodes = [node for case in cases for node in tree.walk(parse(case.pattern, case.flags).root)]
    assert {node.ahead for node in nodes if type(node) is tree.Lookaround} == {True}
    assert {node.greedy for node in nodes if type(node) is tree.Quantified} == {True}
    assert {node.name for node in nodes if type(node) is tree.Group} == {None}
    assert tree.Backreference not in map(type, nodes)
    assert set("".join(case.flags for case in cases)) == set("dgimsv")
    assert "".join(map("".join, cases)).isascii()


def test_there_are_cases_even_without_any_feature():
    assert len(set(some(100, without=FEATURES))) > 50


@pytest.mark.parametrize(
    ("case", "wanted"),
    [
        (Case(r"[(?<=\b*]"), {"classes", "escapes", r"\b"}),
        (Case(r"\(?=a{2}?"), {"escapes", "repeats", "counts", "lazy"}),
        (Case("[[a]*(]", "v"), {"v", "classes", "invalid"}),
        (Case("(?<n>)|(?<n>)"), {"groups", "named-groups", "duplicate-names", "alternatives"}),
        (Case("(?i:])"), {"modifiers", "i", "annex-b"}),
        (Case("", "", "😀"), {"non-ascii", "astral", "code-units"}),
    ],
)
def test_traits(case, wanted):
    assert traits(case) == wanted
