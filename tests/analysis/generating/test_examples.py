import re
from collections import Counter
from itertools import islice
from random import Random

import pytest
from hypothesis import Phase, find, given, settings

import ecmare
from ecmare.fuzz.patterns import Features
from ecmare.hypothesis import from_regex
from tests.support import all_texts, cases, python_calls

DATE = r"(\d{4})-(0?[1-9]|1[0-2])-(0?[1-9]|[12]\d|3[01])"


def first(count, *arguments, **options):
    return list(islice(ecmare.examples(*arguments, **options), count))


def test_the_shortest_come_first_and_a_finite_language_ends():
    assert first(9, "cd|[ab]|") == ["", "a", "b", "cd"]
    assert first(9, "(?:aa)*", min_length=3, max_length=7) == ["aaaa", "aaaaaa"]
    assert first(2, r"(?=.*\d)(?=.*[A-Z]).{4,}") == ["aa0A", "aa0B"]
    assert first(2, "😀{2}", "u", max_length=2) == first(2, "(?:😀){2}", max_length=2) == ["😀😀"]
    assert first(9, r"[[:digit:]]{2}", syntax="ere", min_length=3) == first(9, "a*^b(?<!b)") == []
    assert first(9, "[ab]{2}&~(?:a.)", syntax="boolean") == ["ba", "bb"]
    assert first(1, "a{5000}") == ["a" * 5000]
    assert len(set(ecmare.examples(r"\d{3}"))) == 1000


@pytest.mark.slow
@pytest.mark.parametrize("seed", [None, 1])
def test_every_text_comes_once(seed):
    texts, count = all_texts("abc", 3), 0
    for pattern, _, _ in cases(150, Features(depth=2), seed=3):
        confined = f"(?=[abc]*$)(?:{pattern})"
        matches = ecmare.compile(confined, engine="spec").fullmatch
        found = list(ecmare.examples(confined, max_length=3, seed=seed))
        assert sorted(found) == sorted(filter(matches, texts)), pattern
        assert seed or found == sorted(found, key=lambda text: (len(text), text))
        count += len(found)
    assert count > 600


@pytest.mark.slow
def test_random_texts_match_under_every_flag():
    drawn = Counter()
    for number, (pattern, flags, _) in enumerate(cases(200, Features(wide=True, depth=2))):
        for text in first(4, pattern, flags, seed=number, min_length=number % 3, max_length=9):
            assert ecmare.fullmatch(pattern, text, flags, engine="spec"), (pattern, flags, text)
            assert number % 3 <= len(text) <= 9
            drawn.update(flags)
    assert min(drawn[flag] for flag in "imsuvy") > 35


def test_a_seed_repeats_and_covers_every_branch():
    texts = first(200, DATE, seed=7)
    assert texts == first(200, DATE, seed=7) != first(200, DATE, seed=8)
    for branch in (
        "-0[1-9]-",
        "-[1-9]-",
        "-1[0-2]-",
        "-0[1-9]$",
        "-[1-9]$",
        r"-[12]\d$",
        "-3[01]$",
    ):
        assert any(re.search(branch, text) for text in texts), branch
    assert "".join(first(200, "[^a]+", "u", seed=0)).encode()  # No half of a character.


def test_backreferences():
    assert first(9, r"(?:([ab])\1){2}") == ["aaaa", "aabb", "bbaa", "bbbb"]
    assert first(9, r"([ab])(?!\1)[ab]") == ["ab", "ba"]
    assert first(9, "(?>a|ab)c", syntax="python") == ["ac"]
    assert first(9, r"(?:(a)|b)\1") == ["b", "aa"]  # POSIX's rules would fail the unset group.
    for seed in (None, 1):
        texts = first(20, r"(\w{5}) \1", seed=seed)
        assert (len(set(texts)), all(text[:5] == text[6:] for text in texts)) == (20, True)
    with pytest.raises(ecmare.LimitError):
        first(1, r"(a+)\1(?<!\1)")


@pytest.mark.parametrize("seed", [None, pytest.param(1, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("pattern", "options", "count"),
    [
        (r"(([a-z])\2\2){2}", {}, 26**2),
        (r"(?:([a-h])-\1{20}){2}", {}, 8**2),
        (r"([ab]{2})\1", {"flags": "i"}, 4**2 * 2**2),
        (r"(?:(?<d>\d)x|y(?<d>[ab]))-{9}\k<d>{9}", {}, 12),
        (r"(a{50}|b)\1", {}, 2),
        (r"(?=([a-f]{2}))\w{2}-\1", {}, 6**2),
        (r"([a-c])(?=\1{3}).{3}", {}, 3),
        (r"(😀|[a-c])\1{5}", {}, 4),
        (r"(<)?[ab](?(1)>{9}|[.])", {"syntax": "python"}, 4),
        (r"(?:([a-c])|-)+\1", {"syntax": "python", "max_length": 3}, 3 + 15),
        (
            r"(?>\w{9}|\w{10}|-)(?:(?<=^-)|(?<=^.{10}))",
            {"semantics": "python", "syntax": "python"},
            1,
        ),
    ],
    ids=str,
)
def test_every_text_of_a_pattern_with_no_automaton_comes(pattern, options, count, seed):
    texts = list(ecmare.examples(pattern, seed=seed, **options))
    assert len(texts) == len(set(texts)) == count


@pytest.mark.slow
@pytest.mark.parametrize("semantics", ["ecma", "python", "posix"])
def test_texts_with_references_against_every_short_text(semantics):
    texts, refers = all_texts("abc", 4), 0
    for pattern, _, _ in cases(300, Features(depth=2, backreferences=True), seed=5):
        if re.search(r"\\[1-9k]", pattern):
            compiled = ecmare.compile(f"(?=[abc]*$)(?:{pattern})", semantics=semantics)
            expected = list(filter(compiled.fullmatch, texts))
            assert list(ecmare.examples(compiled, max_length=4)) == expected, pattern
            refers += len(expected) > 1
    assert refers > 12


def test_texts_that_were_given_up_are_an_error_and_not_an_end(monkeypatch):
    monkeypatch.setattr("ecmare.analysis.generating.checked.MOST_MISSES", 50)
    with pytest.raises(ecmare.LimitError, match="may be missing"):
        list(ecmare.examples(r"(a)(?=\1{2})\w{2}", "i"))


@pytest.mark.slow
def test_lengths_may_lie_far_apart():
    assert list(map(len, first(3, r"(a+)\1{50}"))) == [51, 102, 153]


def test_a_long_text_costs_in_proportion_to_its_length():
    calls = [python_calls(lambda n=n: first(2, r"\w+", min_length=n)).total() for n in (500, 2000)]
    assert calls[1] < 4 * calls[0]
    with pytest.raises(ecmare.LimitError, match="characters"):
        ecmare.examples("a+", min_length=10**30)


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("pattern", "flags", "is_wanted"),
    [
        (r"(([a-z])\2\2){2}", "", lambda text: text[0] != text[3]),
        (r"(?:([ab])\1)+", "", lambda text: "aabb" in text),
        (r"(a)\1", "i", lambda text: text == "aA"),
        (r"(?:(a)|b)\1", "", lambda text: text == "b"),
        (r"(?:(?<x>a)|(?<x>b))\k<x>", "", lambda text: text == "bb"),
        (r"((\d)x)\1\2", "", lambda text: text == "7x7x7"),
    ],
)
def test_a_strategy_reaches_every_way_of_setting_the_groups(pattern, flags, is_wanted):
    strategy = from_regex(pattern, flags, fullmatch=True)
    drawing = settings(max_examples=2000, phases=[Phase.generate])
    assert ecmare.fullmatch(pattern, find(strategy, is_wanted, settings=drawing), flags)


def test_some_draws_reach_a_large_count():
    assert {1, 64} <= set(map(len, first(200, r"\w{1,64}", seed=1)))


def test_bad_arguments_are_refused_at_once():
    with pytest.raises(ecmare.Error, match="takes no flags"):
        ecmare.examples(ecmare.compile("a"), "i")
    with pytest.raises(ecmare.PatternError):
        ecmare.examples("(")
    for lengths in ({"min_length": -1}, {"min_length": 2, "max_length": 1}):
        with pytest.raises(ecmare.Error, match="lengths"):
            ecmare.examples("a", **lengths)
    with pytest.raises(TypeError):
        ecmare.examples("a", max_length=1.5)


@pytest.mark.parametrize("fullmatch", [False, True])
@pytest.mark.parametrize(
    ("pattern", "flags"),
    [
        (r"^(?=.*\d)(?=.*\p{Lu})(?!.*a).{8,}$", "u"),
        (r"\b(?<!-)ab?\b", "i"),
        ("b", "y"),
        (r"(\w+) \1", ""),
    ],
)
def test_a_strategy_draws_only_matches(pattern, flags, fullmatch):
    drawn = []

    @settings(max_examples=40)
    @given(from_regex(pattern, flags, fullmatch=fullmatch))
    def check(text):
        drawn.append(text)
        assert (ecmare.fullmatch if fullmatch else ecmare.search)(pattern, text, flags)

    check()
    assert drawn


@pytest.mark.slow
def test_a_strategy_shrinks_and_reaches_rare_branches():
    assert find(from_regex(DATE, fullmatch=True), lambda text: "-1-" in text) == "0000-1-1"
    assert find(from_regex(r"hello|\d|x", fullmatch=True), lambda text: text != "x") == "0"
    assert find(from_regex(DATE, fullmatch=True), lambda text: text.endswith("31")) == "0000-1-31"
    assert find(from_regex(r"\d"), lambda text: len(text) > 1) in ("a0", "0a")
    assert not find(from_regex(r"\p{L}+", "u", fullmatch=True), lambda t: not t.isascii()).isascii()
    assert find(from_regex(r"(?:([ab])\1)+", fullmatch=True), lambda text: "aabb" in text) == "aabb"
    assert from_regex("a^").is_empty


def test_could_match():
    date = ecmare.compile(r"\d{4}-(?!00)\d\d$")
    texts = "", "2026-0", "2026-01", "2026-00", "2026-011", "x"
    assert list(map(date.could_match, texts)) == [True] * 3 + [False] * 3
    assert not ecmare.compile("a*(?=b)c").could_match("a")
    assert ecmare.compile("a|ab").could_match("ab")
    for flags in ("", "u"):
        smile = ecmare.compile("😀", flags)
        assert [smile.could_match(text) for text in ("\ud83d", "\ud83d\ude00", "\ud83e")] == [
            True,
            True,
            False,
        ]
    assert ecmare.compile(rb"a\xff").could_match(bytearray(b"a"))
    assert not ecmare.compile(rb"a\u0100").could_match(b"a")
    with pytest.raises(TypeError):
        date.could_match(b"2")
    with pytest.raises(ecmare.UnsupportedError, match="backreference"):
        ecmare.compile(r"(a)\1").could_match("a")


@pytest.mark.slow
@pytest.mark.parametrize("boolean", [False, True])
def test_could_match_against_every_short_text(boolean):
    texts, syntax = all_texts("abc", 4), "boolean" if boolean else "ecma"
    count = 0
    for pattern, _, _ in cases(100, Features(depth=2, boolean=boolean), seed=4):
        compiled = ecmare.compile(
            f"(?=[abc]{{0,4}}$)(?:{pattern})", syntax=syntax, semantics="posix"
        )
        starts = {text[:end] for text in filter(compiled.fullmatch, texts) for end in range(5)}
        assert set(filter(compiled.could_match, texts)) == starts, pattern
        count += 1 < len(starts) < len(texts)
    assert count > 45


def test_could_match_keeps_a_bounded_cache(monkeypatch):
    monkeypatch.setattr("ecmare.support.limits.AUTOMATON_CACHE", 200)
    pattern, text = ecmare.compile("[ab]*a[ab]{12}c?"), "".join(Random(0).choices("ab", k=2000))
    assert pattern.could_match(text)
    assert 0 < len(pattern._language._joint_moves) <= 201
