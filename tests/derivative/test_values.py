"""POSIX values, against the definitions of Ausaf, Dyckhoff and Urban."""

from itertools import islice

import pytest

import ecmare
from ecmare.fuzz.patterns import Features
from ecmare.papers.expressions import of_core
from ecmare.papers.lexing import lexer
from ecmare.papers.locations import Location
from ecmare.papers.ordering import lexical_values, precedes
from ecmare.papers.records import parse_tree
from ecmare.support.trampoline import run
from tests.support import POSIX_ENGINES, all_texts, cases, core_of, spans

PLAIN = Features(anchors=False, lookarounds=False, depth=2)


@pytest.mark.slow
def test_the_value_inhabits_flattens_is_the_unsimplified_algorithms_and_is_least():
    compared = 0
    for pattern, _, _ in cases(300, PLAIN):
        root, compiled = core_of(pattern).root, ecmare.compile(pattern, semantics="posix")
        for text in all_texts("ab", 3):
            value = compiled.parse_tree(text)
            plain = run(lexer(run(of_core(root)), Location(text, 0), len(text), simplifies=False))
            assert value == (plain and run(parse_tree(root, plain))), (pattern, text)
            candidates = list(islice(lexical_values(root, text), 300))
            if len(candidates) == 300:
                continue
            assert (value in candidates) if value else not candidates
            assert value is None or value.flatten() == text
            assert all(precedes(value, other) for other in candidates if other != value), (
                pattern,
                text,
            )
            compared += len(candidates) > 1
    assert compared > 200


@pytest.mark.parametrize(
    ("pattern", "text", "expected"),
    [
        ("(?:x|y|xy)*", "xy", 'Stars[Branch2(Seq("x", "y"))]'),
        ("(?:if|[a-z]+)*", "if", 'Stars[Branch0(Seq("i", "f"))]'),
        ("(?:if|[a-z]+)*", "iff", 'Stars[Branch1(Stars["i", "f", "f"])]'),
        ("(a*)*", "", "Stars[]"),
        ("(?:a?){3}", "a", 'Stars[Stars["a"], Stars[], Stars[]]'),
        ("(?:^|a){2}", "a", 'Stars[Branch0(Empty), Branch1("a")]'),
        ("(?=ab)(a)~c", "abb", 'Seq(Empty, Group1("a"), Text("bb"))'),
        ("a", "ab", "None"),
    ],
)
@pytest.mark.parametrize("engine", ["auto", "llmatch"])
def test_worked_examples(pattern, text, expected, engine):
    assert (
        str(
            ecmare.compile(pattern, semantics="posix", syntax="boolean", engine=engine).parse_tree(
                text
            )
        )
        == expected
    )


@pytest.mark.parametrize("engine", POSIX_ENGINES)
@pytest.mark.parametrize(
    ("pattern", "text", "expected"),
    [
        ("(a|ab)(c|bcd)(d*)", "abcd", [[0, 4], [0, 2], [2, 3], [3, 4]]),
        ("a*(a*)", "aa", [[0, 2], [2, 2]]),
        ("(?:a?(?:ab)?)(b?)", "ab", [[0, 2], [2, 2]]),
        ("(a)|(a)", "a", [[0, 1], [0, 1], None]),
        ("(a|b|ab)*", "abab", [[0, 4], [2, 4]]),
        ("(a?){3}", "aa", [[0, 2], [2, 2]]),
        ("(?:(a)|b)+", "ab", [[0, 2], None]),
        ("(a*)*", "x", [[0, 0], [0, 0]]),
        ("(a+?)", "aa", [[0, 2], [0, 2]]),
    ],
)
def test_each_rule_for_groups(pattern, text, expected, engine):
    assert spans(ecmare.search(pattern, text, semantics="posix", engine=engine)) == expected
