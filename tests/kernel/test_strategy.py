"""What each stage is for, shown by counting the kernel's steps and its calls on Python."""

from itertools import product
from random import Random

import pytest

import ecmare
from ecmare.api.arguments import checked_arguments
from ecmare.api.engines import build
from ecmare.core.tuning import PLAIN, Tuning
from ecmare.support.limits import check_deadline
from tests.harness.agreement import STRATEGIES, answers
from tests.kernel.test_native import searcher
from tests.support import core_of, needs_kernel, python_calls, with_enough_time

pytestmark = needs_kernel

if ecmare.HAS_KERNEL:
    from ecmare.api import kernel_callbacks
    from ecmare.compiler.emit import compile_program


def fresh(source, flags="", semantics="ecma", tuning=None):
    return build(checked_arguments(source, flags, semantics), tuning or Tuning())


def cost(pattern, use):
    before = pattern._steps
    use(pattern)
    return pattern._steps - before


def words(count, seed=0):
    rng = Random(seed)
    return ["".join(rng.choices("abcdefghiklmnoprstu", k=rng.randint(3, 9))) for _ in range(count)]


def coin_flips(length, seed=0):
    return "".join(Random(seed).choices("ab", k=length))


@pytest.mark.parametrize("semantics", ["ecma", "posix"])
def test_a_long_list_of_words_needs_neither_python_nor_a_step_for_each_word(semantics):
    listed, text = words(20_000), " ".join(words(4000, seed=1))
    pattern, found = fresh(rf"\b(?:{'|'.join(listed)})\b", "", semantics), []
    pattern.search("")
    pattern.search("---")
    assert not python_calls(lambda: found.extend(pattern.findall(text)))
    assert found == list(filter(set(listed).__contains__, text.split()))
    assert pattern._steps < 1000 * len(text)
    assert cost(pattern, lambda p: p.findall(text)) < 3 * len(text)


def test_many_rules_with_counts_never_get_slower_with_use():
    rules = [
        rf"{w[:5]:q<5}.{{0,{20 + i % 30}}}\b([a-z0-9]{{{24 + i % 40}}})\b"
        for i, w in enumerate(words(90))
    ]
    pattern, text = fresh("|".join(rules), "i"), " ".join(words(20_000, seed=2))
    first, *later = (cost(pattern, lambda p: p.findall(text)) for _ in range(6))
    assert max(later) <= first
    assert later[-1] < 3 * len(text)


def test_a_dfa_that_does_not_pay_takes_a_dwindling_share():
    source, texts = "a[ab]{24}[^ab]", [coin_flips(20_000, seed) for seed in range(60)]
    alone, trying = (
        cost(
            fresh(source, tuning=Tuning(tune_after=0, automaton_after=after)),
            lambda p: list(map(p.search, texts)),
        )
        for after in (-1, Tuning().automaton_after)
    )
    assert alone < trying < 1.2 * alone


@pytest.mark.parametrize("semantics", ["ecma", "posix"])
@pytest.mark.parametrize("source", ["[ab]*a[ab]{20}c", "a[ab]{20}c"])
def test_a_table_that_fills_up_loses_no_match(source, semantics):
    text = coin_flips(400_000) + "a" + "b" * 20 + "c"
    assert fresh(source, "", semantics, STRATEGIES["automaton"]).search(text).end() == len(text)


def test_a_timeout_stops_the_building_of_states():
    text = coin_flips(400_000)
    program = compile_program(core_of("[ab]*a[ab]{100000}c", posix=False), PLAIN)
    # Made this way, its timeout is for searching alone, and so can be too short on any machine.
    pattern = searcher({"program": lambda *_: program}, 0, automaton_after=0, timeout=1e-6)
    with pytest.raises(ecmare.MatchTimeout):
        pattern.search(text)
    assert 0 < pattern._steps < len(text)


def test_a_dfa_on_trial_leaves_time_to_the_backtracker():
    program = compile_program(core_of("a[ab]{24}[^ab]", posix=False), PLAIN)

    def steps(timeout):
        pattern = searcher(
            {"program": lambda *_: program}, 0, automaton_after=2000, timeout=timeout
        )
        assert not any(pattern.search(coin_flips(1000, seed)) for seed in range(3))
        return pattern._steps

    # Such short searches never look at their deadline, but for the DFA's sake.
    assert steps(1e-9) < steps(0) - 1500


@pytest.mark.thorough
def test_a_large_pattern_with_little_time_never_fails_for_want_of_a_later_stage(monkeypatch):
    attempts = []

    def too_slow(*_):
        attempts.append(1)
        while True:
            check_deadline()

    def attempt(timeout):
        attempts.clear()
        arguments = checked_arguments(rf"\b(?:{'|'.join(words(5000))})\b", timeout=timeout)
        pattern = build(arguments, Tuning(tune_after=15_000))
        while pattern._steps < 30_000_000:
            assert pattern.search(f"the quick brown fox jumps {words(1)[0]}")

    monkeypatch.setattr(kernel_callbacks, "optimise", too_slow)
    with_enough_time(attempt)
    assert 0 < len(attempts) < 4


@pytest.mark.parametrize("semantics", ["ecma", "posix"])
@pytest.mark.parametrize("source", ["a*b|c", "(?:a|ab){1,50}c", "a{2,}b|ac|a+d", r"\Ba*b|a{7}c"])
def test_a_start_that_the_dfa_must_find_by_halving(source, semantics):
    pattern = fresh(source, "", semantics, STRATEGIES["automaton"])
    oracle = ecmare.compile(source, semantics=semantics, engine="spec")
    for length in (49, 50, 51, 90, 121):
        text = f"x{'a' * length}c"
        assert answers(pattern, text) == answers(oracle, text)


@pytest.mark.parametrize(
    ("source", "unit", "tail"),
    [
        ("(?<=.{%d})", "a", ""),
        ("(?<!a{%d})b", "a", "b"),
        ("(?=.{%d})", "a", ""),
        ("(?<=b.{0,%d})a", "a", ""),
        ("(?<=b.{1,%d}?)a", "a" * 999 + "b", ""),
        ("(?<=.{1,%d})a", "a", ""),
        ("(?=.{0,%d}b)a", "a", ""),
        ("(?!.{5,%d}?[bc])a", "a" * 999 + "b", ""),
        ("(?:a|ab){1,%d}[cd]", "ab", ""),
        ("(?:a|ab){1,%d}[cd]", "a", "c"),
        (r"[a-z]{8}\s[^]{0,%d}\d", "somewords ", ""),
    ],
)
def test_counts_do_not_multiply_the_steps(source, unit, tail):
    text = unit * (100_000 // len(unit)) + tail
    for count in (1000, 4000):
        assert cost(fresh(source % count), lambda p: p.findall(text)) < 100 * len(text)


def test_a_gap_between_literals_is_read_only_near_them():
    text = ("plain words " * 100 + "Result ") * 100
    pattern = fresh(r"[a-z]{10}\s+[^]{0,100}Result[^]{0,100}\d", tuning=STRATEGIES["tuned"])
    assert cost(pattern, lambda p: p.search(text)) < len(text) / 2


@pytest.mark.parametrize(
    "source", [r"\s+$", r"\w+\.(?:txt|md)$", ".{3}$", r"(?s:^(.*)$)", "(?s:b.*)"]
)
def test_the_end_of_a_text_is_reached_without_reading_it(source):
    def steps(count):
        pattern = fresh(source, tuning=STRATEGIES["tuned"])
        return cost(pattern, lambda p: p.search("a b.txt \n" * count + "c.md"))

    assert steps(100_000) == steps(1000)


def test_a_large_program_is_tried_only_where_its_prefilter_says():
    source = "|".join(rf"[{word}][{word[::-1]}]\w{{8}}\d" for word in words(100))
    pattern, text = (
        fresh(source, tuning=STRATEGIES["tuned"]),
        ("uncharacteristically" + " a b" * 70) * 100,
    )
    assert cost(pattern, lambda p: p.search(text)) < 20 * len(text)


def test_many_alternatives_with_groups_cost_little_for_each_character():
    keywords, text = words(65), " ".join(words(20_000, seed=3) + words(65))
    pattern = fresh("|".join(rf"\b({word})\b" for word in keywords))
    assert {match.lastindex for match in pattern.finditer(text)} == set(range(1, 66))
    assert cost(pattern, lambda p: list(p.finditer(text))) < 2 * len(text)


@pytest.mark.parametrize(
    ("source", "unit"),
    [("(a{1,500})*", "a"), ("(a|ab|b)*(b*)", "ab"), ("(a.*z|a)*", "a"), ("((?=.*$)a|a)*", "a")],
)
def test_posix_groups_take_linear_time_and_no_python(source, unit):
    def steps(count):
        pattern = fresh(source, "", "posix", Tuning(tune_after=0))
        assert pattern.match(unit).end(1) == len(unit)
        pattern.match(unit * 600).groups()
        assert not python_calls(lambda: pattern.match(unit * count).groups())
        return pattern._steps

    assert steps(40_000) <= 12 * steps(4000)


def test_a_pattern_used_a_few_times_is_compiled_once_and_plainly():
    for semantics in ("ecma", "posix"):
        pattern, page = (
            fresh(r"([a-z]+) *= *([0-9]+)(;|, *x)", "", semantics),
            "set a = 12;" + " " * 20_000,
        )
        calls = python_calls(lambda p=pattern, page=page: [p.findall(page) for _ in range(3)])
        assert (calls["compile_program"], calls["optimise"], calls["compile_parts"]) == (1, 0, 0)


@pytest.mark.parametrize("error", [MemoryError, ecmare.MatchTimeout])
def test_tuning_that_fails_is_done_without(error, monkeypatch):
    def failing(*_):
        raise error

    monkeypatch.setattr(kernel_callbacks, "optimise", failing)
    assert len(fresh(r"\w+ing\b").findall("sing a song " * 100_000)) == 100_000
    assert fresh("^(?=(a+)+$)").search("a" * 5000 + "!") is None


def test_regexp_and_lexer_do_not_loop_in_python():
    regexp = ecmare.RegExp(r"(\d+):(?<m>\d+)", "g")
    lexer = ecmare.Lexer([("time", r"\d+:\d+"), ("word", "[a-z]+"), ("other", "[^]")], "u")

    def calls(count):
        text = "at 12:30 😀 " * count
        return python_calls(
            lambda: (
                regexp.replace(text, "$<m> past $1"),
                regexp.match(text),
                regexp.split(text),
                lexer.tokenize(text),
            )
        ).total()

    calls(50_000)
    assert calls(5000) == calls(5)


@pytest.mark.thorough
def test_compiling_is_linear_up_to_the_limit():
    def calls(count):
        source = "|".join(word + "[0-9]?" * (i % 9 == 0) for i, word in enumerate(words(count)))
        return python_calls(lambda: fresh(source).search("--------")).total()

    assert calls(10_000) <= 11 * calls(1000)
    assert fresh("ab" * 1_000_000).match("ab" * 1_000_001).end() == 2_000_000


def test_a_pattern_that_is_never_run_is_only_parsed():
    calls = python_calls(lambda: fresh(r"([a-z]+) *= *(\d+)").groupindex)
    assert (calls["parse"] > 0, calls["lower"], calls["compile_program"]) == (True, 0, 0)


@pytest.mark.parametrize("semantics", ["ecma", "posix", "python"])
def test_a_pattern_whose_tree_was_let_go_is_parsed_again_for_each_stage(semantics, monkeypatch):
    monkeypatch.setattr(type(kernel_callbacks.RECENT_FORMS), "_MOST_CHARACTERS", 0)
    source, text = r"(a|ab)(c|bcd)?(d*)*", "abcd "
    pattern = fresh(source, "", semantics)
    expected = ecmare.findall(source, text, semantics=semantics, engine="spec")
    for count in (1, 100_000):
        fresh("another")
        assert len(kernel_callbacks.RECENT_FORMS) == 1
        assert pattern.findall(text * count) == expected * count
    assert pattern.linear


def test_a_match_that_fails_on_its_first_character_takes_no_steps():
    pattern = fresh(r"(?:if|else)\b|\d+")
    assert pattern.match("x if", 2)
    before = pattern._steps
    assert not any([pattern.match("x if"), pattern.match("x if", 1), pattern.fullmatch("é😀")])
    assert pattern._steps == before


@pytest.mark.parametrize("semantics", ["ecma", "posix", "python"])
@pytest.mark.parametrize(
    "source",
    [
        *(r"(?:\w+ ){1,%d}END|\w+", r"(\w+ ){0,%d}?END|\w+", r"(?:\w+ ){2,%d}(?=END)|\w+"),
        *(r"(?=(?:\w+ ){1,%d}END)|\w+", r"(?:(?=\w)\w+ ?){1,%d}END|\w+"),
    ],
)
def test_a_maximum_on_a_group_is_not_multiplied_out(source, semantics):
    text = "word " * 4000
    for most in (100, 2000):
        pattern = fresh(source % most, "", semantics)
        assert len(list(pattern.finditer(text))) == 4000
        assert pattern._steps < 100 * len(text)


@pytest.mark.thorough
@pytest.mark.parametrize("semantics", ["ecma", "posix", "python"])
def test_a_maximum_that_decides_the_match_is_kept(semantics):
    rng = Random(0)
    for body, shape, lazy in product(
        ["(a|ab|b)", "(a+b?)", "(?:(a)|b|)", "(?:(?:[ab]{1,2}){1,2})"],
        ["%sc|a", "(?=%sc)(.)", "(?!%sc)[ab]", "(?<=c%s)b", "(?:%sb){1,3}c|b"],
        ["", "?"],
    ):
        source = shape % f"{body}{{{rng.randrange(3)},{rng.randrange(3, 7)}}}{lazy}"
        tuning = Tuning(tune_after=0, automaton_after=-1, memo_after=0, elastic_above=0)
        pattern = fresh(source, "", semantics, tuning)
        oracle = ecmare.compile(source, semantics=semantics, engine="derivative")
        for _ in range(6):
            text = "".join(rng.choices("abc", [9, 5, 2], k=rng.randrange(8, 24)))
            found = [[m.regs for m in each.finditer(text)] for each in (pattern, oracle)]
            assert found[0] == found[1], (source, text)


@pytest.mark.parametrize(
    "source",
    [
        *(
            r"\w+ab/c",
            "(?:ab)?b/",
            "(?:ab|c)a",
            "(?!ab)c/",
            "(?<=ab)/c",
            "(?:a/){0,3}c",
            "(?:a/)+b",
        ),
        *("a/b|c", "(?=a/b)a", "[ab]*a/{2}", "ab/" * 7, "a\u0161", r"(a)?(?:b/c){2}\1"),
    ],
)
def test_a_plain_program_looks_first_for_a_literal_that_every_match_holds(source):
    rng, pattern = Random(source), fresh(source, tuning=Tuning(tune_after=10**12))
    oracle = ecmare.compile(source, engine="spec")
    for _ in range(150):
        text = "".join(rng.choices(["a", "b", "c", "/", "ab/" * 3, "a/"], k=rng.randrange(9)))
        bounds = rng.randrange(3), len(text) - rng.randrange(2)
        assert pattern.findall(text, *bounds) == oracle.findall(text, *bounds), text


def test_a_text_without_that_literal_costs_a_plain_program_little():
    pattern, text = fresh(r"(\w+) Safari/(\d+)"), "Mozilla five point zero like Gecko " * 20
    assert cost(pattern, lambda p: p.search(text)) < len(text) // 8
