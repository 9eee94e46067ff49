"""The transcription checks the parser: it reads escapes itself, and asserts the early errors."""

import pytest

from ecmare.spec.engine import SpecEngine
from ecmare.support.searching import Anchoring
from ecmare.support.walks import preorder
from ecmare.syntax import tree
from ecmare.syntax.dialects import parse


def everything_in(parsed):
    def below(value):
        if isinstance(value, tuple):
            return value
        return [getattr(value, name) for name in getattr(type(value), "__match_args__", ())]

    return list(preorder(parsed.root, below))


@pytest.mark.parametrize(
    ("pattern", "flags", "text"),
    [
        (r"\t\cj\0\x41\u00e9\.\101\8", "", "\t\n\0Aé.A8"),
        (r"[\b][\-][\c_][\x41-\x43][\7]", "", "\b-\x1fB\x07"),
        (r"\u{1F600}\ud83d\ude00[\-][\u{41}-\u{43}]", "u", "😀😀-B"),
        (r"[\b][\&][\q{\x41\u{42}}][\t-\r]", "v", "\b&AB\n"),
        (r"(?<\u0061𝒜>x)(y)\k<a\u{1d49c}>\2", "", "xyxy"),
    ],
)
def test_a_wrong_value_from_the_parser_changes_nothing(pattern, flags, text):
    parsed, spoilt = parse(pattern, flags), 0
    for node in everything_in(parsed):
        if isinstance(node, tree.Character) and node.spelling != "plain":
            node.value, spoilt = ord("?"), spoilt + 1
        elif isinstance(node, tree.Backreference):
            node.group, spoilt = "wrong", spoilt + 1
    assert spoilt > 1
    assert SpecEngine(parsed).read(text).find(0, Anchoring.FULL)


@pytest.mark.parametrize(
    "pattern", [r"[\q{ab}]", r"[[a\q{}]--b]", r"[\q{ab}&&\q{a|bc}]", r"\p{Emoji_Keycap_Sequence}"]
)
def test_negated_strings_that_the_parser_let_through_are_caught(pattern):
    parsed = parse(pattern, "v")
    parsed.root.alternatives[0].terms[0].negated = True
    with pytest.raises(AssertionError):
        SpecEngine(parsed)


def test_so_is_a_class_at_the_end_of_a_range():
    parsed = parse(r"[\d-x]")
    with pytest.raises(AssertionError):
        SpecEngine(tree.Tree(parsed.source, "u", parsed.root, parsed.groups))
