"""Each optimisation, alone and in company, against `spec`, on texts long enough to reach it."""

import re
from itertools import islice, product
from random import Random

import pytest

import ecmare
from ecmare.api.arguments import checked_arguments
from ecmare.api.engines import build
from ecmare.compiler.prefilter import describe_prefilter
from ecmare.core import form
from ecmare.core.rewrites import optimise
from ecmare.core.tuning import FULL, SWITCHES, Tuning
from ecmare.fuzz.patterns import Features, random_pattern, random_text
from tests.harness.agreement import answers, spans_of
from tests.support import cases, core_of, needs_kernel

#: Shapes that the passes look for, which random patterns seldom have.
TARGETS = [
    *("ab|ac|b|a|abc", "(?:ab|a(c)|[ab]c|aa)c?", "(?<=ab|ac|a)b", "(?:a|b|c)+|aa", "a|b|ab|c|"),
    *("(?:a{2}){2}", "(?:a+)*b", "(?:a*?)+b", "(a?)a*a+(b)", "aa{0,2}a?b", "(?:a?(?:ab)?)(b?)"),
    *(r"\b(a+)c\1", r"(a+)b\1", r"[ab]+\b", r"\Ba*b", "(?=b)*a", "(^)*a", "a*?b", "[ab]{1,3}?c"),
    *("(?:a|ab|){3}(b?)", "(?:|a){2}", "(?:a|^){3}$", "(?:a?b?){2,3}?(b)", "(?:a||b){2}(.?)$"),
    *("(a|ab|){3}(b?)$", "((a)?b?){2,3}?c", r"(a|){3}b\1"),
    *("(?:b||a|){2}", "..a*c", "[ab]b[ab]*c", "(?:a{1,2})+?", "(?:a{1,2}?)+", "(?:a{1,2})*?b"),
    *("(?:a{1,2}){2,3}(a)", "(?:a{2,3}){1,2}", "(?:a?){2,3}b", "(?<=(?:b|ab|){2})(a)"),
]


def tuned(source, flags="", semantics="ecma", tuning=None):
    return build(checked_arguments(source, flags, semantics), tuning or Tuning(tune_after=0))


@pytest.mark.thorough
@pytest.mark.parametrize("alone", [True, False], ids=["alone", "all but"])
@pytest.mark.parametrize("switch", SWITCHES)
def test_each_switch(switch, alone):
    settings = {name: (name == switch) == alone for name in SWITCHES}
    tuning, rng = Tuning(**settings, tune_after=0), Random(switch)
    matched = 0
    for source in [*TARGETS, *(case[0] for case in cases(30, Features(depth=2), seed=switch))]:
        for semantics in ("ecma", "posix"):
            oracle = ecmare.compile(source, semantics=semantics, engine="spec")
            pattern = tuned(source, "", semantics, tuning)
            for text in (
                "aaa",
                "aaabbc",
                "bbaabc",
                *(random_text(rng, Features()) for _ in range(4)),
            ):
                expected = answers(oracle, text)
                assert answers(pattern, text) == expected, (source, text)
                matched += bool(expected[0])
    assert matched > 400


@pytest.mark.parametrize("body", ["a", "a?", "a??", "a{1,2}", "a|", "|a", "ab|a|", "a*b?"])
def test_a_rewritten_repeat_keeps_its_order(body):
    for counts, lazy in product(["{2}", "{0,2}", "{1,3}", "{2,}", "*"], ["", "?"]):
        source = f"(?:{body}){counts}{lazy}"
        oracle, pattern = ecmare.compile(source, engine="spec"), tuned(source)
        assert answers(pattern, "aaaabab") == answers(oracle, "aaaabab"), source


def test_the_rewrites_do_fire():
    def root(source):
        return optimise(core_of(source, posix=False), FULL).root

    assert isinstance(root("a|b|[cd]"), form.Chars)
    assert [(root(s).min, root(s).max) for s in ("(?:a{2}){3}", "aa?a{1,2}")] == [(6, 6), (2, 4)]
    assert [(root(s).min, root(s).max) for s in ("(?:a{1,2}){3}", "(?:ab|){5}")] == [(3, 6), (0, 5)]
    assert len(root("a(?:b(?:cd))").items) == 4
    assert len(root("abc|x|abd|xy").items) == 2


@pytest.fixture(params=[True, False], ids=["vectors", "portable"])
def vectors(request, monkeypatch):
    from ecmare.compiler import assembler

    monkeypatch.setattr(assembler, "SHARED", assembler.Shared(request.param))
    ecmare.purge()


PREFILTERED = [
    ("Qz", "", ["Qz"]),
    ("quick brown", "i", ["QUICK brown", "quick brow"]),
    ("kſ", "iu", ["\u212aS", "ks"]),
    ("Шерлок|漢字|😀!", "u", ["Шерлок", "漢字", "😀!", "(5@;>:"]),
    ("|".join(f"{a}{b}x" for a in "QZJ" for b in "1234"), "", ["Q1x", "J4x", "Z5x"]),
    (r"\w+@\w+", "", ["a@b", "@", "é@é"]),
    (r"[a-z]{1,3}?ING\b", "", ["abcdING", "ING"]),
    (r"(?<=a)Z(?!b)", "", ["aZ", "aZb"]),
    (r"\d{5,}", "", ["12345", "1234", "1" * 70]),
    (r"[\p{Lu}]{33}", "u", ["Ж" * 33, "A" * 32, "é" * 40]),
    (r"(.)Z\1", "", ["aZa", "😀Z"]),
    (
        r"(?:[A-Z][a-z]+-?){10}",
        "",
        ["Ab" * 10, "Ab" * 9 + "A", "Ab!" + "Abc-" * 10, "Ab" * 9 + "é"],
    ),
    (f"{'Qz' * 9}|{'Jx' * 20}", "", ["Qz" * 9, "Jx" * 20, "Jx" * 19]),
    ("éÉ|ÿĀ", "", ["éÉ", "ÿĀ", "iI"]),
]


@needs_kernel
@pytest.mark.usefixtures("vectors")
@pytest.mark.parametrize("wide", ["", "é", "♫", "😀"], ids=["ascii", "latin1", "2-byte", "4-byte"])
@pytest.mark.parametrize(
    ("source", "flags", "needles"), PREFILTERED, ids=lambda value: ascii(value)[:14]
)
def test_prefilters_at_every_offset_in_a_block(source, flags, needles, wide):
    assert describe_prefilter(optimise(core_of(source, flags, posix=False), FULL).root, lambda _: 0)
    pattern, oracle = tuned(source, flags), ecmare.compile(source, flags, engine="spec")
    assert oracle.search(f" {needles[0]} ")  # Some of the later needles are near misses.
    for needle in needles:
        expected = [match[0] for match in oracle.finditer(f" {needle} ")]
        for before in range(1, 70):
            for after in (0, 1, 31, 40):
                text = wide + " " * before + needle + " " * after
                assert [match[0] for match in pattern.finditer(text)] == expected, text


@needs_kernel
@pytest.mark.usefixtures("vectors")
@pytest.mark.parametrize("count", [2, 8, 9, 17, 20, 48, 49, 300])
def test_every_word_of_a_list_is_found(count):
    rng = Random(count)
    for alphabet in ("QZJXqzjx", "éÉÿþÐàQ", "ЖжЩš漢字Q", "😀😁𐐨𐑡Q"):
        words = ["".join(rng.choices(alphabet, k=rng.randint(3, 6))) for _ in range(count)]
        source, text = "|".join(words), " - ".join(words)
        expected = ecmare.findall(source, text, "u", engine="derivative")
        assert len(expected) >= count
        assert tuned(source, "u").findall(text) == expected


@needs_kernel
@pytest.mark.usefixtures("vectors")
@pytest.mark.parametrize("source", ["Qz9", r"\w+@x", r"\d{5}", "[^!]*!", "[^!]*?!"])
def test_matches_across_the_chunks_between_polls(source):
    for offset in range(65_536 - 7, 65_536 + 7):
        text = "a" * offset + "Qz912345@x!" + " " * 50
        expected = ecmare.search(source, text[offset - 9 :], engine="spec")
        assert tuned(source).search(text).end() == expected.end() + offset - 9


@needs_kernel
@pytest.mark.usefixtures("vectors")
@pytest.mark.parametrize(
    "source", [r"\w+", r"\s+", "[^;]+", ".+", r"\p{L}+", "[a-zé]{1,20}", ".*?;", r"(\S+);"]
)
def test_runs_of_every_length_and_width(source):
    rng = Random(source)
    pattern, oracle = tuned(source, "u"), ecmare.compile(source, "u", engine="spec")
    for alphabet in ("ab", "abé", "aЖ\u8000", "a\u0161😀"):
        lengths = (*range(1, 40), 63, 64, 65, 255, 300)
        runs = ("".join(rng.choices(alphabet, k=length)) for length in lengths)
        # Where a long run fails to match, the oracle takes quadratic time.
        text = "".join(
            run + rng.choice("; \n" if len(run) < 18 else [";", "; ", ";\n"]) for run in runs
        )
        text += "a" * 40
        assert pattern.findall(text) == oracle.findall(text) != []


@needs_kernel
@pytest.mark.slow
@pytest.mark.parametrize("semantics", ["ecma", "posix"])
def test_changing_strategy_in_the_middle_of_a_text(semantics):
    rng, features, checked = Random(2), Features(depth=2), 0
    eager = [
        Tuning(tune_after=2000, automaton_after=40, memo_after=1),
        Tuning(tune_after=0, automaton_after=-1, memo_after=0),
    ]
    for _ in range(40):
        source = random_pattern(rng, features)
        pieces = [random_text(rng, features) + rng.choice(["", "\n", "c"]) for _ in range(4)]
        text = "".join(rng.choices(pieces, k=5000))
        # The derivative engine stands in for `spec`, which it is tested against on shorter texts.
        oracle = ecmare.compile(source, semantics=semantics, engine="derivative")
        expected = list(oracle.finditer(text))
        for tuning in eager:
            actual = list(tuned(source, "", semantics, tuning).finditer(text))
            assert [m.span() for m in actual] == [m.span() for m in expected], source
            assert list(map(spans_of, actual[::997])) == list(map(spans_of, expected[::997])), (
                source
            )
        checked += len(expected)
    assert checked > 10_000


@needs_kernel
@pytest.mark.parametrize(
    "source", ["(?=(a*)(b))a", "(?<=(b)(a*))a", "(?:(?=(a*?(?=(a*b))))a)+", "(?=(?:(a)|b)*$)(a)"]
)
def test_groups_of_lookarounds_that_the_memo_skips(source):
    text = "b" + "a" * 40 + "b"
    pattern = tuned(source, tuning=Tuning(tune_after=0, memo_after=0))
    oracle = ecmare.compile(source, engine="spec")
    assert list(map(spans_of, list(pattern.finditer(text)))) == list(
        map(spans_of, oracle.finditer(text))
    )
    assert pattern.findall(text) == oracle.findall(text) != []


@needs_kernel
@pytest.mark.parametrize("tune_after", [0, 10**9], ids=["tuned", "plain"])
@pytest.mark.parametrize(
    ("source", "semantics"),
    [
        (r"^(a|ab)(?:b|c)*-\1$", "ecma"),
        (r"(\w+?)(?:a|b|c)*-\1$", "ecma"),
        (r"^(?:(a)|a)(?:b|c)*-(?(1)c|a)", "python"),
    ],
)
def test_the_memo_tells_apart_paths_whose_groups_are_still_to_be_read(
    source, semantics, tune_after
):
    """Two paths meet with other groups set, and only the later one leads to a match."""
    arguments = checked_arguments(source, "", semantics, semantics)
    pattern = build(arguments, Tuning(tune_after=tune_after, automaton_after=-1, memo_after=0))
    oracle = build(arguments._replace(engine="spec"))
    texts = [f"ab{'c' * n}-{end}" for n in (0, 1, 40) for end in ("a", "ab", "abc", "b", "c")]
    assert [answers(pattern, text) for text in texts] == [answers(oracle, text) for text in texts]
    assert any(map(oracle.search, texts))


@needs_kernel
@pytest.mark.parametrize("source", ["a{300}b", "[ab]{2,400}c", "(.*)a{270}?(b)", "(?:a{260,}|b)+c"])
def test_long_counts_with_the_runs_that_the_memo_knows(source):
    pattern = tuned(source, tuning=Tuning(tune_after=0, automaton_after=-1, memo_after=0))
    oracle, rng, matched = re.compile(source), Random(source), 0
    for _ in range(40):
        text = "".join("a" * rng.randrange(250, 420) + rng.choice("bbc\n") for _ in range(3))
        expected = [m.regs for m in oracle.finditer(text)]
        assert [m.regs for m in pattern.finditer(text)] == expected
        matched += bool(expected)
    assert matched > 15


@needs_kernel
@pytest.mark.parametrize("semantics", ["ecma", "posix"])
@pytest.mark.parametrize(
    "source",
    [
        *("(?<=(b)[ab]{0,20})a", "(?<=(b|^)([ab]{2,25}?))a", "(?<!ab.{1,30})a", "(?=(.{0,20})b)a"),
        *("a(.{3,22}?)bb", "(?:([ab]{0,18})(?=c)c?){2,3}", "(?<=(?:c?a{0,17}){2}b)."),
    ],
)
def test_the_stops_of_a_bounded_repeat_that_the_memo_skips(source, semantics):
    pattern = tuned(source, "", semantics, Tuning(tune_after=0, automaton_after=-1, memo_after=0))
    oracle, rng = ecmare.compile(source, semantics=semantics, engine="spec"), Random(source)
    runs = ("a" * rng.choice([0, 1, 16, 19, 21, 27]) + rng.choice("bbc") for _ in range(20))
    texts, matched = ["".join(islice(runs, 4)) for _ in range(5)], 0
    # The random texts seldom have "bb", or two runs in a row that end in "c".
    for text in [*texts, ("a" * 21 + "bb" + "aaacac") * 4]:
        expected = answers(oracle, text)
        assert answers(pattern, text) == expected, text
        matched += len(expected[0])
    assert matched > 3


@needs_kernel
@pytest.mark.parametrize("source", ["(a|ab)(c|bcd)(d*)", "((?=a)a|ab|b)*(b?)(?<!aa)"])
def test_posix_groups_of_one_iteration_before_and_after_tuning(source):
    text = "abcd abab " * 400
    expected = [
        m.regs for m in ecmare.finditer(source, text, semantics="posix", engine="derivative")
    ]
    assert len(expected) >= 400
    pattern = tuned(source, "", "posix", Tuning(tune_after=8000))
    assert [match.regs for match in pattern.finditer(text)] == expected


@needs_kernel
@pytest.mark.parametrize("semantics", ["ecma", "posix"])
@pytest.mark.parametrize(("flags", "extra"), [("", "b"), ("i", "[Bb]"), ("", "[ab]c"), ("", "c?")])
def test_a_long_list_in_a_plain_program(flags, extra, semantics):
    rng = Random(extra)
    words = [
        "".join(rng.choices("abcB", k=rng.randint(2, 5))) + "(c)" * (i % 50 == 0)
        for i in range(300)
    ]
    source, text = (
        f"(?:{'|'.join([*words[:150], extra, *words[150:]])})a?",
        "".join(rng.choices("abcB ", k=60)),
    )
    expected = answers(ecmare.compile(source, flags, semantics=semantics, engine="spec"), text)
    assert len(expected[0]) > 9
    for after in (-1, 0):
        tuning = Tuning(tune_after=10**9, automaton_after=after, memo_after=10**9)
        assert answers(tuned(source, flags, semantics, tuning), text) == expected


@needs_kernel
@pytest.mark.parametrize("tune_after", [0, 10**9])
def test_a_long_list_in_a_lookbehind(tune_after):
    rng = Random(0)
    words = ["".join(rng.choices("abcd", k=rng.randint(3, 6))) for _ in range(300)]
    source, text = f"(?<=({'|'.join(words)}))-", "-".join(rng.sample(words, 12))
    pattern = tuned(source, tuning=Tuning(tune_after=tune_after))
    assert len(pattern.findall(text)) == 11
    assert answers(pattern, text) == answers(ecmare.compile(source, engine="spec"), text)


@needs_kernel
def test_a_large_pattern_has_a_prefilter_before_it_is_tuned():
    rng = Random(0)
    words = ["".join(rng.choices("abcdé", k=rng.randint(12, 14))) for _ in range(100)]
    pattern, text = tuned("|".join(words), tuning=Tuning()), " - ".join(words) + " ab" * 100_000
    assert pattern.findall(text) == words
    assert 0 < pattern._steps < len(text)


@needs_kernel
def test_any_one_group_can_be_read_after_the_memo_has_skipped_lookarounds():
    eager = Tuning(tune_after=0, automaton_after=-1, memo_after=0)
    for source in ("(?=(a*)(?=.*(x))(a*)x)(?<n>a)", "(a)(?=.*?(?=.*(x)).*(?<n>x))(a)?"):
        pattern, oracle = tuned(source, tuning=eager), ecmare.compile(source, engine="spec")
        text = "aaaaaxaax"
        for group in [*range(oracle.groups + 1), "n"]:
            ours, theirs = ([m.span(group) for m in p.finditer(text)] for p in (pattern, oracle))
            assert ours == theirs != []
            template = rf"\g<0>:\g<{group}>:\g<1>"
            assert pattern.sub(template, text) == oracle.sub(template, text)


@pytest.mark.parametrize("source", ["(a*){11}b", "(|a){11}$", "(a|^){11}b", "(a|ab|){11,}?(b)"])
def test_minimums_beyond_twice_the_text(source):
    pattern, oracle = tuned(source), ecmare.compile(source, engine="spec")
    assert oracle.search("aab")
    for length in range(4):
        for text in map("".join, product("ab", repeat=length)):
            assert answers(pattern, text) == answers(oracle, text), text


@needs_kernel
@pytest.mark.parametrize("source", [r"\p{L}+", r"\P{L}+", "[^😀]+"])
def test_long_runs_of_astral_characters_end_at_the_edge_of_an_interval(source):
    edges = "\U000103ff𐐀\U0001049d\U0001049e\U0001f5ff😀😁\U0010ffff"
    pattern, oracle = tuned(source, "u"), ecmare.compile(source, "u", engine="spec")
    assert 0 < sum(bool(oracle.search(edge)) for edge in edges) < len(edges)
    for first, second in product(edges, repeat=2):
        text = first * 300 + second + first
        assert spans_of(pattern.search(text)) == spans_of(oracle.search(text))
