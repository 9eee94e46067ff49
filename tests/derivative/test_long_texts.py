"""What the derivative engines remember or cap, on inputs large enough for that to begin."""

import pytest

import ecmare
from tests.harness.agreement import answers

pytestmark = pytest.mark.pure


def assert_agrees(source, texts, semantics):
    pattern, oracle = (
        ecmare.compile(source, semantics=semantics, engine=engine)
        for engine in ("derivative", "spec")
    )
    assert any(map(oracle.search, texts))
    for text in texts:
        assert answers(pattern, text) == answers(oracle, text), text


@pytest.mark.parametrize("semantics", ["ecma", "posix"])
def test_a_dead_end_for_one_state_is_not_one_for_another(semantics):
    assert_agrees("a.*x|a|b.*y|b", ["ab" + " " * 70 + "y", "aab" + " " * 70 + "x"], semantics)


@pytest.mark.parametrize("semantics", ["ecma", "posix"])
@pytest.mark.parametrize("source", ["(?:|a){100}", "(|a){100,101}", "(|a){100,}", "(a|){100}?(a?)"])
def test_a_capped_minimum_keeps_its_gap_to_the_maximum(source, semantics):
    assert_agrees(source, ["", "aa", "ab"], semantics)


@pytest.mark.parametrize("semantics", ["ecma", "posix"])
def test_the_cap_for_a_short_text_does_not_serve_a_longer_one(semantics):
    assert_agrees("^(a|){200}$", ["aa", "a" * 40, "a"], semantics)
