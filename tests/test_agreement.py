"""Every engine and strategy of a semantics gives the answers of `spec`."""

from collections import Counter
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ecmare
from ecmare.fuzz.patterns import PLAIN_ATOMS, QUANTIFIERS, WIDE_ATOMS, WIDE_TEXT, Features
from tests.harness import fuzz_coverage
from tests.harness.agreement import Tally, answers, engines_for, random_features, rivals
from tests.harness.fuzz_grep import AS_BASIC
from tests.support import cases, first_then_slow

#: POSIX has more engines to compare, and a slower definition.
WITH_POSIX_IN_CI = ["ecma", pytest.param("posix", marks=pytest.mark.thorough)]


def _compound(parts):
    return st.one_of(
        st.builds("{}{}".format, parts, parts),
        st.builds("{}|{}".format, parts, parts),
        st.builds(
            "({}){}{}".format, parts, st.sampled_from(QUANTIFIERS), st.sampled_from(["", "?"])
        ),
        st.builds(
            "({}{})".format, st.sampled_from(["", "?:", "?=", "?!", "?<=", "?<!", "?i:"]), parts
        ),
    )


atoms = st.sampled_from([*PLAIN_ATOMS, *WIDE_ATOMS, "", "^", "$", r"\b", r"\B", "a*", ".+?"])
patterns = st.recursive(atoms, _compound, max_leaves=8)
flags = st.builds(
    "{}{}".format, st.sampled_from(["", "i", "m", "s", "ims", "y"]), st.sampled_from(["", "u", "v"])
)
texts = st.lists(st.sampled_from(WIDE_TEXT), max_size=8).map("".join)


@pytest.mark.parametrize("semantics", ["ecma", "posix"])
def test_spans_and_groups(semantics):
    matched = []

    @settings(max_examples=400)
    @given(pattern=patterns, flags=flags, text=texts)
    def check(pattern, flags, text):
        expected = answers(ecmare.compile(pattern, flags, semantics=semantics, engine="spec"), text)
        others = rivals(pattern, flags, semantics)
        assert {rival.engine for rival in others.values()} == engines_for(semantics)
        for name, rival in others.items():
            assert answers(rival, text) == expected, name
        matched.append(bool(expected[0]))

    check()
    assert sum(matched) > 80


@pytest.mark.parametrize("semantics", ["ecma", "posix"])
def test_everything_built_on_matches(semantics):
    matched = []

    def results(engine, pattern, flags, text, limit, pos, end):
        compiled = ecmare.compile(pattern, flags, semantics=semantics, engine=engine)
        template = r"<\g<0>\1>" if compiled.groups else "\ud83d"
        return (
            compiled.findall(text, pos, end),
            compiled.split(text, limit),
            compiled.subn(template, text, limit),
            compiled.sub(lambda m: f"\ude00{m.span()}{m.groups()}{m.lastindex}", text, limit),
            [(m.span(), m.pos, m.endpos, m[0]) for m in compiled.finditer(text, pos, end)],
        )

    @settings(max_examples=300)
    @given(patterns, flags, texts, st.integers(-1, 2), st.integers(-1, 9), st.integers(0, 9))
    def check(pattern, flags, text, limit, pos, end):
        case = pattern, flags, text, limit, pos, end
        expected = results("spec", *case)
        assert results("auto", *case) == expected
        matched.append(bool(expected[0]))

    check()
    assert sum(matched) > 30


def test_the_semantics_differ_only_in_which_match_they_choose():
    def compare(pattern, flags, text):
        ecma, posix = (ecmare.compile(pattern, flags, semantics=s) for s in ("ecma", "posix"))
        assert bool(ecma.fullmatch(text)) == bool(posix.fullmatch(text)), (pattern, flags, text)
        first, longest = ecma.search(text), posix.search(text)
        assert bool(first) == bool(longest), (pattern, flags, text)
        if first:
            (start, end), (posix_start, posix_end) = first.span_utf16(), longest.span_utf16()
            assert (start, end <= posix_end) == (posix_start, True), (pattern, flags, text)
            seen["longer" if end < posix_end else "the same"] += 1

    seen = Counter()
    settings(max_examples=300)(given(patterns, flags, texts)(compare))()
    # Hypothesis's patterns seldom tell the semantics apart. These, over three letters, often do.
    for case in cases(400, Features(depth=2)):
        compare(*case)
    assert seen["the same"] > 250
    assert seen["longer"] > 35


def fewest_by_an_engine(tally, semantics):
    return min(tally.by_engine[engine] for engine in engines_for(semantics))


@pytest.mark.parametrize("seed", first_then_slow(2))
@pytest.mark.parametrize("semantics", WITH_POSIX_IN_CI)
def test_generated_patterns(semantics, seed):
    rng, tally = Random(seed), Tally()
    for _ in range(250):
        tally.try_small(rng, semantics, random_features(rng, semantics))
    assert tally.wrong == []
    assert tally.checked > 980
    assert tally.matched > 450
    assert fewest_by_an_engine(tally, semantics) > 500


@pytest.mark.parametrize("seed", first_then_slow(3))
@pytest.mark.parametrize("semantics", WITH_POSIX_IN_CI)
def test_long_texts_large_counts_and_large_alternations(semantics, seed):
    rng, tally = Random(seed), Tally()
    for _ in range(30):
        tally.try_large(rng, semantics, random_features(rng, semantics))
    assert tally.wrong == []
    assert tally.checked > 80
    assert tally.matched > 55
    assert fewest_by_an_engine(tally, semantics) > 75


@pytest.mark.parametrize("semantics", WITH_POSIX_IN_CI)
def test_astral_texts_that_outgrow_a_window(semantics):
    rng, tally = Random(0), Tally()
    for _ in range(40):
        tally.try_astral(rng, semantics, random_features(rng, semantics))
    assert tally.wrong == []
    assert tally.checked > 100
    assert tally.matched > 70
    assert fewest_by_an_engine(tally, semantics) > 95


def test_the_fuzz_target_finds_nothing_in_pattern_like_bytes():
    rng = Random(0)
    pieces = b"ab()[]|*?+^$.\\1&~\0\xff"
    outcomes = Counter(
        fuzz_coverage.check(rng.randbytes(2) + bytes(rng.choices(pieces, k=9))) for _ in range(300)
    )
    assert outcomes["refused"] > 150
    assert outcomes["match"] + outcomes["no match"] > 35


@pytest.mark.thorough
@pytest.mark.filterwarnings("ignore::ecmare.DialectWarning")
@pytest.mark.parametrize("mode", fuzz_coverage.MODES, ids="-".join)
def test_the_fuzz_target_compares_the_engines_on_valid_patterns(mode):
    """Most random bytes are refused, so these inputs are made of parts that every syntax takes."""
    rng, outcomes = Random("-".join(mode)), Counter()
    parts = ["a", "b", ".", "[ab]", "[^a]", "(a|ab)", "(b|.a)", "(a*b?)", "(^a|b$)", "é"]
    for _ in range(40):
        terms = (part + rng.choice(["", "", "*", "+", "?"]) for part in rng.choices(parts, k=3))
        source = rng.choice(["", "", "|", "&"]).join(terms)
        source = source.translate(AS_BASIC) if mode[1] == "bre" else source
        text = "".join(rng.choices("aabbAé\n", k=6))
        # The first three choices of flags are "", "i" and "m", which every syntax has.
        options = bytes([rng.randrange(3), fuzz_coverage.MODES.index(mode)])
        outcomes[fuzz_coverage.check(options + f"{source}\0{text}".encode())] += 1
    assert outcomes["match"] + outcomes["no match"] == 40
    assert outcomes["match"] > 10
