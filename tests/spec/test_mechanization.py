"""The results of De Santo, Barrière and Pit-Claudel's Coq mechanization, as properties."""

import sys

import pytest

import ecmare
from ecmare.core import form
from ecmare.core.rewrites import optimise
from ecmare.core.tuning import FULL
from ecmare.fuzz.patterns import Features
from ecmare.spec import quantifiers, subpatterns
from ecmare.spec.engine import regexp_record
from ecmare.spec.records import BACKWARD, FAILURE, FORWARD, MatchState
from ecmare.spec.static import count_left_capturing_parens_before, might_both_participate
from ecmare.spec.zipper import Zipper
from ecmare.support.trampoline import run
from ecmare.syntax.dialects import parse
from ecmare.unicode import utf16
from tests.support import ECMA_ENGINES, cases, core_of, spans

EVERYTHING = Features(backreferences=True, wide=True, depth=2)


def continuations_reached(pattern, flags, text, start, direction):
    """Run a matcher with a continuation that always fails, and return what it was called with."""
    parsed = parse(pattern, "".join(sorted(flags)))
    zipper = Zipper.of(parsed.root)
    rer = regexp_record(flags, zipper)
    matcher = run(subpatterns.compile_subpattern(zipper, rer, direction))
    state = MatchState(text, start, [None] * (1 + rer.capturing_groups_count))
    reached = []
    assert run(matcher(state, lambda y: reached.append(y) or FAILURE)) is FAILURE
    return reached


@pytest.mark.slow
@pytest.mark.parametrize("direction", [FORWARD, BACKWARD])
def test_the_matcher_invariant(direction):
    """A matcher fails or calls its continuation, further on in the same input.

    To get there, each pattern without an early error has compiled, no assertion has failed and no
    repeat has run out of fuel.
    """
    calls = 0
    for pattern, flags, text in cases(1200, EVERYTHING, longest=5):
        text = utf16.View(text, "u" in flags or "v" in flags).characters
        for start in range(len(text) + 1):
            for y in continuations_reached(pattern, flags, text, start, direction):
                calls += 1
                assert y.input is text
                assert 0 <= y.end_index <= len(text)
                assert (y.end_index - start) * direction.value >= 0
                assert all(
                    c is None or 0 <= c.start_index <= c.end_index <= len(text) for c in y.captures
                )
    assert calls > 2000


@pytest.mark.parametrize("pattern", ["^a*$", "^(?:|a){3,}$", "$(?<=^a*)"])
def test_the_fuel_is_enough_and_one_less_is_not(pattern, monkeypatch):
    compiled = ecmare.compile(pattern, engine="spec")
    assert compiled.search("aaaa")
    monkeypatch.setattr(
        subpatterns, "fuel_for", lambda *arguments: quantifiers.fuel_for(*arguments) - 1
    )
    with pytest.raises(quantifiers.OutOfFuelError):
        compiled.search("aaaa")


def test_the_star_of_a_strictly_nullable_pattern_is_empty():
    for body, _, text in cases(200, Features(depth=2)):
        for nullable in (f"(?=({body}))", f"(?<!{body})|^()", rf"(\b)(?:(?<={body}))+"):
            starred = f"(?:{nullable})*"
            assert optimise(core_of(starred, posix=False), FULL).root is form.EMPTY
            matches = list(ecmare.finditer(starred, text, engine="spec"))
            assert len(matches) == len(text) + 1
            for match in matches:
                assert match[0] == ""
                assert set(match.groups()) <= {None}


@pytest.mark.parametrize("engine", ECMA_ENGINES)
@pytest.mark.parametrize(
    ("pattern", "rewritten", "text", "before", "after"),
    [
        ("a|ab", "ab|a", "ab", [[0, 1]], [[0, 2]]),
        ("()?", "()|", "", [[0, 0], None], [[0, 0], [0, 0]]),
        (r"(?=(a))??ab\1c", r"(?:|(?=(a)))ab\1c", "abac", None, [[0, 4], [0, 1]]),
        (
            r"(?:(a)|(a))\2$",
            r"(?:(a)|(?!)())\2$",
            "aa",
            [[0, 2], None, [0, 1]],
            [[1, 2], [1, 2], None],
        ),
    ],
)
def test_counterexamples_to_rewrites(pattern, rewritten, text, before, after, engine):
    engine = "auto" if engine == "derivative" and "\\" in pattern else engine
    assert [spans(ecmare.search(p, text, engine=engine)) for p in (pattern, rewritten)] == [
        before,
        after,
    ]


def test_the_zipper_numbers_groups_and_tells_alternatives_apart():
    groups = list(Zipper.of(parse("((a)|b(c))(?:(d))").root).groups())
    assert list(map(count_left_capturing_parens_before, groups)) == [0, 1, 2, 3]
    assert [might_both_participate(groups[1], other) for other in groups] == [
        True,
        True,
        False,
        True,
    ]


@pytest.mark.slow
@pytest.mark.pure
def test_a_million_characters_need_no_recursion():
    limit = sys.getrecursionlimit()
    assert ecmare.match("^.*$", "a" * 1_000_000, engine="spec").end() == 1_000_000
    assert sys.getrecursionlimit() == limit
