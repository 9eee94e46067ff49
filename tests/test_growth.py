"""Linear time, shown by counting steps."""

from collections import deque
from random import Random

import pytest

import ecmare
from ecmare.api.arguments import checked_arguments
from ecmare.api.engines import build
from ecmare.api.parsed import Parsed
from ecmare.core.tuning import Tuning
from ecmare.derivative.engine import DerivativeEngine
from ecmare.derivative.scanner import Scanner
from ecmare.fuzz.patterns import Features, random_pattern, random_text
from ecmare.support.interface import ECMA
from ecmare.support.searching import Anchoring
from ecmare.unicode.charset import CharSet
from tests.harness.hostile_families import FAMILIES
from tests.support import core_of, needs_kernel, python_calls

#: With no DFA to fall back on, the memo alone must do.
MEMO_ALONE = Tuning(automaton_after=-1)


@pytest.fixture
def python_steps(monkeypatch):
    """Return a function that counts the characters read in Python since it was last called."""
    scanners, initialise = [], Scanner.__init__

    def watched(scanner, *arguments, **options):
        initialise(scanner, *arguments, **options)
        scanners.append(scanner)

    def count():
        total = sum(scanner.steps for scanner in scanners)
        scanners.clear()
        return total

    monkeypatch.setattr(Scanner, "__init__", watched)
    return count


@pytest.mark.pure
@pytest.mark.parametrize(
    "sources", [["b[abc]*", "ab"], ["ab", "bc|b[abc]*d"], ["ab", "b[abc]*", "c[abc]*d"]]
)
def test_a_set_of_derivative_engines(sources, python_steps):
    def steps(count):
        deque(ecmare.PatternSet(sources, engine="derivative").finditer("cab" * count), maxlen=0)
        return python_steps()

    assert 0 < steps(1000) <= 15 * steps(100)


@needs_kernel
@pytest.mark.parametrize("tuning", [Tuning(), MEMO_ALONE], ids=["auto", "memo"])
@pytest.mark.parametrize("semantics", ["ecma", "posix"])
@pytest.mark.parametrize("name", FAMILIES)
def test_hostile_families_on_the_kernel(name, semantics, tuning, python_steps):
    family = FAMILIES[name]

    def steps(length):
        pattern = build(checked_arguments(family.pattern, "", semantics), tuning)
        family.run(pattern, family.text(length))
        return pattern._steps + python_steps()

    assert 0 < steps(100_000) <= 15 * steps(10_000)


@pytest.mark.slow
@pytest.mark.pure
@pytest.mark.parametrize("posix", [False, True])
@pytest.mark.parametrize("name", FAMILIES)
def test_hostile_families_without_the_kernel(name, posix, python_steps):
    family = FAMILIES[name]
    # Its states hold a thread for each count so far: linear only once the text passes the count.
    source = family.pattern.replace("1000000000", "10")

    def steps(length):
        pattern = ecmare.compile(
            source, semantics="posix" if posix else "ecma", engine="derivative"
        )
        family.run(pattern, family.text(length))
        return python_steps()

    assert 0 < steps(3000) <= 15 * steps(300)


@pytest.mark.thorough
@needs_kernel
@pytest.mark.parametrize("semantics", ["ecma", "posix"])
def test_random_patterns_on_pumped_texts(semantics, python_steps):
    rng, features, grew = Random(1), Features(depth=2), 0
    for _ in range(250):
        source = random_pattern(rng, features)
        head, unit, tail = (random_text(rng, features, 3) for _ in range(3))
        counts = []
        for repeats in (6000, 60_000):
            pattern = build(checked_arguments(source, "", semantics))
            # No match is kept: one can keep its iterator open, whose steps count only at its end.
            deque(pattern.finditer(head + (unit or "a") * repeats + tail), maxlen=0)
            counts.append(pattern._steps + python_steps())
        assert counts[1] <= 15 * counts[0] + 100_000, (source, head, unit, tail)
        grew += counts[1] > 2 * counts[0]
    assert grew > 150


@needs_kernel
@pytest.mark.parametrize("source", ["a.*z&~(.*y.*)|a", "(?=.*z)a&.|a"])
def test_boolean_patterns_iterate_in_linear_time(source, python_steps):
    def steps(length):
        pattern = build(checked_arguments(source, "", "posix", "boolean"))
        assert len(pattern.findall("a" * length)) == length
        return pattern._steps + python_steps()

    assert 0 < steps(20_000) <= 15 * steps(2000)


@pytest.mark.parametrize("source", ["a|ab", "(?=ab)a(?<!bb)"])
def test_an_early_match_does_not_cost_a_pass_over_the_text(source):
    search = DerivativeEngine(core_of(source)).read("xab" + "x" * 100_000)
    assert search.find(0, Anchoring.SEARCH).start == 1
    assert 0 < search.scanner.steps < 50


@pytest.mark.slow
@pytest.mark.pure
@pytest.mark.parametrize("source", ["(a|aa)*", "(a*)*b", "(a|b|ab)*"])
def test_groups_and_parse_trees_of_long_texts(source, python_steps):
    text = "a" * 99_999 + ("b" if "b" in source else "a")
    pattern = ecmare.compile(source, semantics="posix", engine="derivative")
    assert pattern.fullmatch(text).end(1) >= 99_999
    assert pattern.parse_tree(text).flatten() == text
    assert len(text) <= python_steps() <= 5 * len(text)


def kernel_steps(source, use, semantics="ecma", tuning=None):
    pattern = build(checked_arguments(source, "", semantics), tuning or Tuning())
    use(pattern)
    return pattern._steps


@needs_kernel
def test_a_group_outside_a_lookaround_does_not_cost_its_length():
    def steps(length):
        def use(pattern, text="a" * length + "x"):
            assert {(m[2], m["n"]) for m in pattern.finditer(text)} == {("a", "a")}
            assert pattern.sub(r"\g<0>\g<n>", text) == "aa" * length + "x"

        return kernel_steps("(?=.*(x))(?<n>a)", use)

    assert 0 < steps(40_000) <= 15 * steps(4000)


@needs_kernel
@pytest.mark.parametrize("semantics", ["ecma", "posix"])
@pytest.mark.parametrize(
    ("source", "unit"),
    [
        ("(?:a|){9007199254740991}", "b"),
        ("(?:a|ab|){9007199254740991}[cd]", "ab"),
        ("(a*){1000000000}[bc]", "a"),
        ("(a|ab|){1000000000}[cd]", "ab"),
        (r"[a-z]{1,%d}\d", "a"),
        ("a{%d}[bc]", "a"),
    ],
)
def test_counts_as_large_as_the_text(source, unit, semantics):
    def steps(length):
        counted, text = source.replace("%d", str(length // 2)), unit * length
        return kernel_steps(counted, lambda p: p.findall(text), semantics, MEMO_ALONE)

    assert 0 < steps(50_000) <= 15 * steps(5000)


@needs_kernel
def test_the_groups_of_many_short_matches_share_one_allowance():
    text = ("a" * 14 + "c") * 2000
    steps = kernel_steps(
        "((a*)*b|a*)c", lambda p: p.findall(text), tuning=Tuning(automaton_after=0)
    )
    assert 0 < steps < 200 * len(text)


def compiling_work(source, flags, monkeypatch):
    """Count the calls, and the bounds of the sets that are made, in compiling and one search."""
    sizes, initialise = [], CharSet.__init__
    plain = Tuning(memo_after=-1)  # Or only the larger search would start its memo, and be tuned.
    with monkeypatch.context() as patch:
        patch.setattr(CharSet, "__init__", lambda s, b=(): sizes.append(len(b)) or initialise(s, b))
        calls = python_calls(lambda: build(checked_arguments(source, flags), plain).search("a"))
    return calls.total() + sum(sizes)


def apart(count):
    return [chr(0x20000 + 2 * number) for number in range(count)]


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("write", "flags"),
    [
        (lambda n: f"[[^a]--{'--'.join(apart(n))}]", "v"),
        (lambda n: f"[[^a]--[{']--['.join(apart(n))}]]", "iv"),
        (lambda n: f"[[^{']&&[^'.join(apart(n))}]]", "v"),
        (lambda n: f"[[{']['.join(apart(n))}]]", "v"),
        pytest.param(
            lambda n: f"(?:{'|'.join(['(?<n>a)'] * n)})" + r"\k<n>" * n, "", marks=needs_kernel
        ),
    ],
)
def test_compiling_is_not_quadratic(write, flags, monkeypatch):
    small, large = (compiling_work(write(count), flags, monkeypatch) for count in (200, 2000))
    assert large < 14 * small


@pytest.mark.parametrize("flags", ["iu", "iv"])
def test_a_property_is_not_closed_under_case_again_for_each_class(flags):
    ecmare.search(r"[\p{L}x]", "x", flags)
    source = "".join(rf"[\p{{L}}{chr(0xF0000 + number)}]" for number in range(100))
    calls = python_calls(lambda: Parsed.read(checked_arguments(source, flags)).core(ECMA))
    assert 100 < calls.total() < 100 * 100
