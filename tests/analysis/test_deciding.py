"""Witnesses and proofs, against trying every short text."""

from random import Random

import pytest

import ecmare
from ecmare.support import limits
from tests.support import all_texts, cases
from tools.check_divergence import faults
from tools.generate import Features


@pytest.mark.parametrize(
    ("pattern", "flags", "groups", "witness"),
    [
        ("a|ab", "", False, "ab"),
        ("ab|a", "", False, None),
        (r"\d+(?:\.\d+)?", "", False, None),
        (r"\b(?:a|ab)\b", "", False, None),
        (r"\Ba|\Bab", "", False, "aab"),
        (r"\B(?:a|ab)", "y", False, None),
        (r"a|\Bb|\Bbc", "", False, "bbc"),
        ("(?:a|ab)$", "m", False, None),
        (r"(?:a|a\n)$", "m", False, "a\n"),
        ("k|\u212ax", "i", False, None),
        ("k|\u212ax", "iu", False, "kx"),
        (r"[\q{a|ab}]", "v", False, None),
        (r"\p{Lu}|Жя", "u", False, "Жя"),
        (".|😀", "", False, "😀"),
        (r"\ud83d|\ud83d[\udc00-\udfff]", "u", False, None),
        ("(?<=xy+)(?:a|ab)(?!c*$)", "", False, "xyaba"),
        ("(?=a+b)(?:a|ac)", "", False, None),
        ("(a|ab)(c|bcd)(d*)", "", False, None),
        ("(a|ab)(c|bcd)(d*)", "", True, "abcd"),
        ("(a*)*", "", True, ""),
        (r"(\w+)@(\w+)", "", True, None),
        ("(?=(a))", "", True, "a"),
    ],
)
def test_divergence(pattern, flags, groups, witness):
    assert ecmare.find_divergence(pattern, flags, groups=groups) == ecmare.Answer(witness, True)


@pytest.mark.parametrize("groups", [False, True])
def test_no_witness_is_wrong_or_too_long_and_no_proof_is_false(groups):
    assert list(faults(Random(0), 60, 5, groups)) == []


def test_a_bounded_search_is_never_called_a_proof(monkeypatch):
    answer = ecmare.find_divergence("(?=(a)|b)b", groups=True)
    assert (answer.witness, answer.proved) == (None, False)
    assert answer.searched >= 6
    monkeypatch.setattr(limits, "ANALYSIS_BUDGET", 3000)
    for answer in (ecmare.example("a{5000}"), ecmare.find_divergence("a{5000}(?:|b)")):
        assert (answer.witness, answer.proved) == (None, False)
        assert 0 < answer.searched < 5000


@pytest.mark.parametrize(
    "ask",
    [
        lambda **o: ecmare.example("a{99999}", **o),
        lambda **o: ecmare.find_divergence("[ab]*a[ab]{30}", **o),
        lambda **o: ecmare.difference("[ab]*a[ab]{30}", "[ab]{31,}", **o),
        lambda **o: ecmare.distinguish("[ab]*a[ab]{30}", "[ab]*b[ab]{30}", **o),
    ],
)
def test_timeout(ask):
    with pytest.raises(ecmare.MatchTimeout):
        ask(timeout=0.05)


def test_examples_are_short_and_readable():
    assert ecmare.example(r"[^a]\W\d{2}\S").witness == "b-00a"
    assert ecmare.example(r"(?=.*\d)(?=.*[A-Z]).{3,}").witness == "a0A"
    assert ecmare.example(r"\p{sc=Greek}", "u").witness.isprintable()
    assert ecmare.example("[[:upper:]]+", syntax="ere").witness == "A"
    assert ecmare.example("a+&~(?:a|aa)", syntax="boolean").witness == "aaa"
    assert (
        ecmare.example("a^") == ecmare.example("a&b", syntax="boolean") == ecmare.Answer(None, True)
    )


def test_languages_against_every_short_text():
    texts, features = all_texts("abc \n", 3), Features(boolean=True, depth=1)
    pairs = zip(cases(120, features, seed=1), cases(120, features, seed=2), strict=True)
    for (a, _, _), (b, _, _) in pairs:
        in_a, in_b = (
            ecmare.compile(p, syntax="boolean", semantics="posix", engine="spec").fullmatch
            for p in (a, b)
        )
        for answer, holds in (
            (ecmare.example(a, syntax="boolean"), lambda x, y: x),
            (ecmare.difference(a, b, syntax="boolean"), lambda x, y: x and not y),
            (ecmare.distinguish(a, b, syntax="boolean"), lambda x, y: bool(x) != bool(y)),
        ):
            shortest = next((text for text in texts if holds(in_a(text), in_b(text))), None)
            assert answer.proved
            if answer.witness is not None:
                assert holds(in_a(answer.witness), in_b(answer.witness))
            if shortest is not None:
                assert len(answer.witness) == len(shortest), (a, b)


def test_a_backreference_is_refused():
    for ask in (
        ecmare.example,
        ecmare.find_divergence,
        lambda pattern: ecmare.Lexer([("twice", pattern)]),
        lambda pattern: ecmare.compile(pattern, semantics="posix").parse_tree("aa"),
    ):
        with pytest.raises(ecmare.UnsupportedError, match="backreference"):
            ask(r"(a)\1")
