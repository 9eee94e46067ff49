"""The basic syntax of POSIX."""

from random import Random

import pytest

import ecmare
from tests.support import all_texts, spans


@pytest.mark.parametrize(
    ("basic", "extended"),
    [
        (r"\(a\|b\)\+\1\?", r"(a|b)+\1?"),
        (r"a\{2\}b\{,1\}\(*\)\{1,\}", r"a{2}b{,1}(\*){1,}"),
        ("(a|b)+?{1}", r"\(a\|b\)\+\?\{1}"),
        (r"*a\|**b\|^*", r"\*a|\**b|^\*"),
        (r"a^\|\(^b\)\|^^", r"a\^|(^b)|^\^"),
        (r"$a\|\(b$\)\|a$\|$$", r"\$a|(b$)|a$|\$$"),
        (r"\<[[:alpha:]^]\w*\>.", r"\<[[:alpha:]^]\w*\>."),
        (r"\(\)a*\?", "()a*?"),
    ],
)
@pytest.mark.parametrize("flags", ["", "im"])
def test_it_means_what_the_extended_one_does(basic, extended, flags):
    ours, theirs = (
        ecmare.compile(source, flags, syntax=syntax, semantics="posix")
        for source, syntax in ((basic, "bre"), (extended, "ere"))
    )
    texts = [*all_texts("aB*^$\n", 4), "(a|b)+?{1}", "aab**"]
    assert any(map(theirs.search, texts))
    for text in texts:
        assert spans(ours.search(text)) == spans(theirs.search(text)), text


@pytest.mark.parametrize(
    ("pattern", "pos", "words"),
    [
        (r"a\(b", 1, "unterminated group"),
        (r"a\)", 1, "unmatched"),
        (r"a\{1", 1, "invalid interval"),
        (r"a\{2,1\}", 1, "out of order"),
        (r"^\{1\}", 1, "nothing to repeat"),
        ("a**", 2, "repeat a repeat"),
        (r"\(a\1\)", 3, "reference"),
        (r"\d", 0, "invalid escape"),
        ("a\\", 1, "at the end"),
    ],
)
def test_errors(pattern, pos, words):
    with pytest.raises(ecmare.PatternError, match=words) as caught:
        ecmare.compile(pattern, syntax="bre")
    assert caught.value.pos == pos


def test_escape():
    rng = Random(0)
    for _ in range(300):
        text = "".join(rng.choices("a\\^$.*+?()[]{}|1<é\n", k=rng.randint(0, 6)))
        pattern = ecmare.compile(ecmare.escape(text, syntax="bre"), syntax="bre")
        assert pattern.search(f"-{text}-", 1).span() == (1, 1 + len(text))


def test_it_has_the_flags_of_the_extended_syntax():
    with pytest.raises(ecmare.PatternError, match="BRE has no flag u"):
        ecmare.compile("a", "u", syntax="bre")
