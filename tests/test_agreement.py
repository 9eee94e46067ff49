"""Every engine and strategy of a semantics gives the answers of `spec`."""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ecmare
from tests.harness import fuzz_coverage
from tests.harness.agreement import Tally, answers, random_features, rivals
from tests.harness.generate import PLAIN_ATOMS, QUANTIFIERS, WIDE_ATOMS, WIDE_TEXT


def seeds(count):
    return [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, count))]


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
@settings(max_examples=400)
@given(pattern=patterns, flags=flags, text=texts)
def test_spans_and_groups(semantics, pattern, flags, text):
    expected = answers(ecmare.compile(pattern, flags, semantics=semantics, engine="spec"), text)
    for name, rival in rivals(pattern, flags, semantics).items():
        assert answers(rival, text) == expected, name


@pytest.mark.parametrize("semantics", ["ecma", "posix"])
@settings(max_examples=300)
@given(
    pattern=patterns,
    flags=flags,
    text=texts,
    limit=st.integers(-1, 2),
    pos=st.integers(-1, 9),
    end=st.integers(0, 9),
)
def test_everything_built_on_matches(semantics, pattern, flags, text, limit, pos, end):
    def results(engine):
        compiled = ecmare.compile(pattern, flags, semantics=semantics, engine=engine)
        template = r"<\g<0>\1>" if compiled.groups else "\ud83d"
        return (
            compiled.findall(text, pos, end),
            compiled.split(text, limit),
            compiled.subn(template, text, limit),
            compiled.sub(lambda m: f"\ude00{m.span()}{m.groups()}{m.lastindex}", text, limit),
            [(m.span(), m.pos, m.endpos, m[0]) for m in compiled.finditer(text, pos, end)],
        )

    assert results("auto") == results("spec")


@settings(max_examples=300)
@given(pattern=patterns, flags=flags, text=texts)
def test_the_semantics_differ_only_in_which_match_they_choose(pattern, flags, text):
    ecma, posix = (ecmare.compile(pattern, flags, semantics=s) for s in ("ecma", "posix"))
    assert bool(ecma.fullmatch(text)) == bool(posix.fullmatch(text))
    first, longest = ecma.search(text), posix.search(text)
    assert bool(first) == bool(longest)
    if first:
        assert first.span_utf16()[0] == longest.span_utf16()[0]
        assert first.span_utf16()[1] <= longest.span_utf16()[1]


@pytest.mark.parametrize("seed", seeds(2))
@pytest.mark.parametrize("semantics", ["ecma", "posix"])
def test_generated_patterns(semantics, seed):
    rng, tally = Random(seed), Tally()
    for _ in range(250):
        tally.try_small(rng, semantics, random_features(rng, semantics))
    assert tally.wrong == []
    assert tally.checked > 980


@pytest.mark.parametrize("seed", seeds(3))
@pytest.mark.parametrize("semantics", ["ecma", "posix"])
def test_long_texts_large_counts_and_large_alternations(semantics, seed):
    rng, tally = Random(seed), Tally()
    for _ in range(30):
        tally.try_large(rng, semantics, random_features(rng, semantics))
    assert tally.wrong == []
    assert tally.checked > 80


@pytest.mark.parametrize("semantics", ["ecma", "posix"])
def test_astral_texts_that_outgrow_a_window(semantics):
    rng, tally = Random(0), Tally()
    for _ in range(40):
        tally.try_astral(rng, semantics, random_features(rng, semantics))
    assert tally.wrong == []
    assert tally.checked > 100


def test_the_fuzz_target_finds_nothing_in_pattern_like_bytes():
    rng = Random(0)
    for _ in range(300):
        fuzz_coverage.check(rng.randbytes(2) + bytes(rng.choices(b"ab()[]|*?+^$.\\1&~\0\xff", k=9)))
