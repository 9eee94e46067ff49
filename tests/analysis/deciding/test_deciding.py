"""Witnesses and proofs, against trying every short text."""

import re
from collections import Counter
from random import Random

import pytest

import ecmare
from ecmare.analysis.answers import PROOF, spans_of
from ecmare.analysis.deciding import wide_counts
from ecmare.analysis.languages import COMPARED_BY
from ecmare.fuzz.patterns import Features, random_pattern
from ecmare.support import limits
from ecmare.unicode import utf16
from tests.harness.check_divergence import verdicts
from tests.support import all_texts, cases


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


@pytest.mark.pure
@pytest.mark.parametrize("groups", [False, True])
def test_no_witness_is_wrong_or_too_long_and_no_proof_is_false(groups):
    kinds = Counter(verdicts(Random(0), 60, 5, groups))
    assert [kind for kind in kinds if kind.startswith("!")] == []
    assert kinds["witness"] > 10
    assert kinds["proof"] > 25


def kind_of(answer):
    return "witness" if answer.witness is not None else "proof" if answer.proved else "undecided"


def test_a_bounded_search_is_never_called_a_proof(monkeypatch):
    answer = ecmare.find_divergence("(?=(a)|b)b", groups=True)
    assert (answer.witness, answer.proved) == (None, False)
    assert answer.searched >= 6
    monkeypatch.setattr(limits, "ANALYSIS_BUDGET", 3000)
    assert ecmare.example("a{5000}") == ecmare.Answer(None, False, 4999)
    assert ecmare.find_divergence("a{5000}(?:|b)") == ecmare.Answer(None, False, 5000)


def test_a_witness_that_may_not_be_the_shortest_is_not_called_proved(monkeypatch):
    monkeypatch.setattr(limits, "ANALYSIS_BUDGET", 60_000)
    answer = ecmare.find_divergence("[ab]*a[ab]{16}(c|cde)")
    assert answer == ecmare.Answer("a" * 17 + "cde", False, 18)


URL = r"https?://(www\.)?[-\w@:%.+~#=]{1,256}\.[a-z0-9]{1,6}\b([-\w@:%+.~#?&/=]*)"


@pytest.mark.slow
def test_everyday_patterns_take_a_small_part_of_the_budget(monkeypatch):
    monkeypatch.setattr(limits, "ANALYSIS_BUDGET", limits.ANALYSIS_BUDGET // 2)
    respelt = URL.replace("https?", "(?:https|http)")
    assert ecmare.find_divergence(URL) == ecmare.find_divergence(URL, groups=True) == PROOF
    assert [ecmare.distinguish(URL, respelt, by=by) for by in COMPARED_BY] == [PROOF] * 4
    monkeypatch.setattr(limits, "ANALYSIS_BUDGET", 3000)
    assert ecmare.example("[01]*1[01]{16}") == ecmare.Answer("1" + "0" * 16, True)
    assert ecmare.find_divergence("[ab]*a[ab]{30}") == PROOF
    assert ecmare.difference("[ab]*a[ab]{30}", "[ab]{31,}") == PROOF
    assert ecmare.distinguish("[ab]*a[ab]{30}", "[ab]*b[ab]{30}").witness == "a" * 31


@pytest.mark.slow
@pytest.mark.parametrize("by", COMPARED_BY)
def test_guessed_counts_give_the_answers_of_real_ones(by, monkeypatch):
    rng, kinds, guesses, guided = Random(by), Counter(), [], wide_counts._guided
    monkeypatch.setattr(wide_counts, "_guided", lambda *a: guesses.append(a) or guided(*a))

    def pattern():
        atoms = rng.choices(["a", "[ab]", "(a)", "b", "(?:a|ab)"], k=rng.randint(1, 3))
        counts = ["", "{0,3}", "{0,3}", "{1,4}", "{1,3}?", "*"]
        whole = "".join(atom + rng.choice(counts) for atom in atoms)
        return rng.choice(["{}", "{}", "(?:{})*", "(?:{}){{2}}$"]).format(whole)

    for _ in range(120):
        a = pattern()
        b = rng.choice([a, a, pattern(), a + pattern()])
        pair = ecmare.compile(a), ecmare.compile(b, semantics=rng.choice(["ecma", "posix"]))
        answers = []
        guesses.clear()
        for narrow in (8, 1):
            monkeypatch.setattr(wide_counts, "_NARROW", narrow)
            answers.append(ecmare.distinguish(*pair, by=by))
        assert answers[0] == answers[1], pair
        kinds[kind_of(answers[0])] += bool(guesses)
    assert kinds["witness"] > 25
    assert kinds["proof"] > 3


@pytest.mark.parametrize(
    ("a", "b", "witnesses"),
    [
        ("<.*?>", "<.*>", (None, "<>>", "<>>")),
        ("(a)|b", "a|(b)", (None, None, "a")),
        ("(a)", "a", (None, None, "a")),
        ("(?=(a))a", "(?=(a))a", (None, None, None)),
        ("(?=(a))ab", "(?=(ab))ab", (None, None, "ab")),
        (ecmare.compile("a|ab"), ecmare.compile("a|ab", semantics="posix"), (None, "ab", "ab")),
        (ecmare.compile("a", "y"), "a", (None, "ba", "ba")),
        (ecmare.compile("a", "i"), "[aA]", (None, None, None)),
        (re.compile(r"\d"), r"\d", ("٠", "٠", "٠")),
        (re.compile("a$"), "a$", (None, "a\n", "a\n")),
        (re.compile("[^a]"), "[^a]", ("😀", "😀", "😀")),
        (re.compile("[^a]+"), "[^a]+", (None, None, None)),
        (re.compile("[😀-🙏]"), r"\ud83d[\ude00-\ude4f]", (None, None, None)),
        (
            ecmare.compile(r"\p{Nd}", "u"),
            ecmare.compile(r"\p{Nd}(?<![^\0-\uffff])", "u"),
            ("𐒠",) * 3,
        ),
    ],
)
def test_distinguish(a, b, witnesses):
    answers = [ecmare.distinguish(a, b, by=by) for by in ("fullmatch", "search", "groups")]
    assert answers == [ecmare.Answer(witness, True) for witness in witnesses]


@pytest.mark.parametrize(
    ("a", "b", "witness"),
    [("<.*?>", "<.*>", None), ("a+b?", "a", None), ("a(?=b)", "ab", None), ("^a", "a", "ba")],
)
def test_distinguish_by_test(a, b, witness):
    assert ecmare.distinguish(a, b, by="test") == ecmare.Answer(witness, True)


def test_an_astral_witness_is_of_the_kind_that_was_meant():
    units = ecmare.compile(r"[\ud800-\udbff][\udc00-\udfff]")
    points = ecmare.compile(r"[[\u{10000}-\u{10ffff}]--\p{Nd}]|(?<![^])\p{Cs}{9}", "v")
    assert ecmare.difference(units, points) == ecmare.Answer("𐒠", True)


@pytest.mark.filterwarnings("ignore::ecmare.DialectWarning")
def test_where_re_has_its_own_rules_they_decide():
    assert ecmare.distinguish(re.compile("(?:|a)*"), "(?:|a)*", by="search").witness == "a"
    kept = "(?:(a)|b)+"
    assert ecmare.distinguish(re.compile(kept), kept, by="search") == PROOF
    assert ecmare.distinguish(re.compile(kept), kept, by="groups").witness == "ab"
    assert ecmare.distinguish(re.compile("(?:|a)*b"), "a*b", by="search") == PROOF


def test_bad_arguments():
    with pytest.raises(ecmare.Error, match="by must be one of"):
        ecmare.distinguish("a", "b", by="span")
    for bad in (b"a", ecmare.compile(b"a"), re.compile(b"a"), None):
        with pytest.raises(TypeError, match="str"):
            ecmare.distinguish("a", bad)


@pytest.mark.parametrize("by", ["search", "groups"])
def test_two_searches_against_every_short_text(by):
    rng, texts = Random(by), all_texts("ab\n😀", 3)
    features, kinds = Features(depth=1), Counter()
    for _ in range(150):
        first = random_pattern(rng, features, "u")
        second = rng.choice([first, first, first + random_pattern(rng, features, "u")])
        both = [
            ecmare.compile(each, rng.choice(["", "u"]), semantics=rng.choice(["ecma", "posix"]))
            for each in (first, second)
        ]
        answer = ecmare.distinguish(*both, by=by)

        def differs(text, both=both):
            a, b = (spans_of(each.search(text))[: 1 if by == "search" else None] for each in both)
            return a != b

        assert answer.witness is None or differs(answer.witness), both
        for text in filter(differs, texts if answer.proved else ()):
            assert answer.witness is not None, both
            assert len(answer.witness) <= utf16.length(text), both
        kinds[kind_of(answer)] += answer.proved
    assert kinds["witness"] > 60
    assert kinds["proof"] > 40


@pytest.mark.parametrize(
    "ask",
    [
        lambda **o: ecmare.example("a{99999}", **o),
        lambda **o: ecmare.find_divergence("[ab]*a[ab]{30}(c|d*)", **o),
        lambda **o: ecmare.difference("[ab]*a[ab]{30}", "[ab]*a[ab]{29}(?:a|b(?<=b))", **o),
        lambda **o: ecmare.distinguish("[ab]*a[ab]{30}", "(?:b*a)+[ab]{30}", by="search", **o),
    ],
)
def test_timeout(ask):
    with pytest.raises(ecmare.MatchTimeout):
        ask(timeout=0.05)


@pytest.mark.slow
def test_examples_are_short_and_readable():
    assert ecmare.example(r"[^a]\W\d{2}\S").witness == "b-00a"
    assert ecmare.example(r"(?=.*\d)(?=.*[A-Z]).{3,}").witness == "a0A"
    assert ecmare.example(r"\p{sc=Greek}", "u").witness.isprintable()
    assert ecmare.example("[[:upper:]]+", syntax="ere").witness == "A"
    assert ecmare.example("a+&~(?:a|aa)", syntax="boolean").witness == "aaa"
    assert (
        ecmare.example("a^") == ecmare.example("a&b", syntax="boolean") == ecmare.Answer(None, True)
    )


@pytest.mark.slow
def test_languages_against_every_short_text():
    texts, features = all_texts("abc \n", 3), Features(boolean=True, depth=1)
    pairs = zip(cases(120, features, seed=1), cases(120, features, seed=2), strict=True)
    kinds = Counter()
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
            kinds[kind_of(answer)] += 1
    assert kinds["witness"] > 200
    assert kinds["proof"] > 35


def test_a_backreference_is_refused():
    for ask in (
        ecmare.example,
        ecmare.find_divergence,
        lambda pattern: ecmare.Lexer([("twice", pattern)]),
        lambda pattern: ecmare.compile(pattern, semantics="posix").parse_tree("aa"),
    ):
        with pytest.raises(ecmare.UnsupportedError, match="backreference"):
            ask(r"(a)\1")
