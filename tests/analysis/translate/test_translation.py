import pickle
import re
import sys
from collections import Counter
from random import Random

import pytest

import ecmare
from ecmare.analysis.answers import PROOF
from ecmare.analysis.peers import ask_v8
from tests.harness.check_translation import DIALECTS, verdicts
from tests.support import require_gnu_grep, require_node

ENDS = "\r\u2028\u2029"


@pytest.mark.parametrize(
    ("source", "pattern", "flags", "target", "expected", "new_flags"),
    [
        ("python", r"(?P<y>\d{4})\Z", "", "ecma", r"(?<y>\p{Nd}{4})$", "u"),
        ("python", r"^a.b$", "", "ecma", r"^a[^\n]b(?=\n?$)", "u"),
        ("python", r"^a.b", "ms", "ecma", r"(?<=^|\n)a.b", "su"),
        ("python", r"(?m)^$", "", "ecma", r"(?<=^|\n)(?=\n|$)", "u"),
        ("ecma", r"(?<=^|\n)a(?=\n|$)", "u", "python", "(?m)^a$", ""),
        ("ecma", "[_-b]", "i", "ere", "[ab_`]", "i"),
        ("python", r"\bfoo\b", "", "ecma", r"(?<![\p{L}\p{N}_])foo(?![\p{L}\p{N}_])", "u"),
        ("python", r"(?ax) \b \w+ [ ]  # A word.", "", "ecma", r"\b\w+ ", "u"),
        ("python", r"(?i)select", "", "ecma", "select", "iu"),
        ("python", r"a*+b{,2}", "", "ecma", "a*(?!a)b{0,2}", "u"),
        ("python", r"\ud83d\ude00", "", "ecma", r"\u{d83d}\u{de00}", "u"),
        ("ecma", r"^\w+$", "", "python", r"(?a)^\w+\Z", ""),
        ("ecma", r"\bfoo\B", "i", "python", r"(?ai)\bfoo\B", ""),
        ("ecma", r"\B", "u", "python", r"(?a)(?!\b)", ""),
        ("ecma", r"ask", "iu", "python", r"(?i)ask", ""),
        ("ecma", r"(?<n$>a)(?<m>\/)😀é\u00e8", "", "python", r"(a)(?P<m>/)😀é\xe8", ""),
        ("ecma", r"(?<=a|bc)d(?<!x?y)", "", "python", r"(?:(?<=a)|(?<=bc))d(?<!y)(?<!xy)", ""),
        ("ecma", r"[[&&]|[^]+|[]", "u", "python", r"[&\[]|[\s\S]+|[^\s\S]", ""),
        ("ecma", r"a|b", "gy", "python", r"^(?:a|b)", ""),
        ("ecma", r"[\q{ab|c}]", "v", "python", "ab|c", ""),
        ("ecma", "<.*?>", "", "ere", f"<[^>{ENDS}]*>", "m"),
        ("ecma", "<(.+?)>", "s", "ere", "<(.[^>]*)>", ""),
        ("ecma", r"\/\*[^]*?\*\/", "", "ere", r"/\*([^*]|\*+[^*/])*\*+/", ""),
        ("ecma", "=|==", "", "ere", "=", ""),
        ("ecma", r"\d+(?:\.\d+|)", "", "ere", r"[0-9]+(\.[0-9]+)?", ""),
        ("ecma", r"[\]^\\-]", "", "ere", r"[]\^-]", ""),
        ("ecma", r"[^a]+b[^\n]", "u", "ere", "[^a]+b([^\t-\v]|[\t\v])", ""),
        ("ecma", r"(?:^|x)a{2,}(?:b$)?", "", "bre", r"\(^\|x\)a\{2,\}\(b$\)\?", ""),
        ("ecma", r"x?^a", "", "bre", r"x\?\(^\)a", ""),
        ("ecma", "x|(?!)", "", "ere", "x|a^", ""),
        ("ere", "=|==", "", "ecma", "==|=", "u"),
        ("ere", "(a|ab|abc)x?", "i", "python", "(?i)(abc|ab|a)x?", ""),
        ("ere", r"\<[[:upper:]]+\.", "", "bre", r"\<[[:upper:]]\+\.", ""),
        ("bre", r"^*a+\(b\)\{2\}", "", "ere", r"^\*a\+(b){2}", ""),
        ("python", "a b", re.I | re.X, "python", "(?ix)a b", ""),
        ("ecma", ".", "g", "ecma", ".", "g"),
    ],
)
def test_what_a_careful_person_would_write(source, pattern, flags, target, expected, new_flags):
    made = ecmare.translate(pattern, flags, source=source, target=target)
    assert (made.pattern, made.flags, made.answer) == (expected, new_flags, PROOF)


@pytest.mark.parametrize(
    ("source", "pattern", "target", "expected", "witness"),
    [
        ("ecma", "[^a]", "python", "[^a]", "😀"),
        ("ecma", r"\bfoo\b", "ere", r"\bfoo\b", "fooé"),
        ("ecma", r"\bé", "ere", r"\Bé", "éé"),
        ("ecma", r"\b[§é]", "bre", r"\b[§é]", "é"),
        # Python 3.14 lets `\B` match in the empty text, as grep does.
        ("python", r"(?a)\B", "ere", r"\B", "é" if sys.version_info >= (3, 14) else ""),
        ("python", "a$", "ere", "a$", "a\n"),
        ("python", r"\w", "ere", "[[:alnum:]_]", "²"),
        ("ere", "a?(ab)?", "ecma", "a?(ab)?", "ab"),
    ],
)
def test_a_plain_respelling_comes_with_its_witness(source, pattern, target, expected, witness):
    made = ecmare.translate(pattern, source=source, target=target)
    assert (made.pattern, made.answer) == (expected, ecmare.Answer(witness, True))


def test_an_empty_iteration_is_mended_for_python():
    made = ecmare.translate("(?:|a)*", target="python")
    assert (made.pattern, made.answer) == ("a*", ecmare.Answer(None, True))


def test_the_semantics_are_mended_even_where_an_anchor_cannot_be():
    assert ecmare.translate(r"\ba.*?b", "s", target="ere").pattern == r"\ba[^b]*b"


def test_lookarounds_become_the_anchors_that_they_came_from():
    there = ecmare.translate(r"$\>|\<", source="ere", target="ecma")
    assert ecmare.translate(there.pattern, there.flags, target="ere").pattern == r"$\>|\<"


def test_groups_are_renumbered_and_can_be_compared():
    made = ecmare.translate("(?:a(b))+(c)", target="ere", groups=True)
    assert (made.pattern, made.groups, made.answer) == ("(a(b))+(c)", {1: 2, 2: 3}, PROOF)
    made = ecmare.translate("(=)|(==)", source="ere", target="ecma", groups=True)
    assert (made.pattern, made.groups, made.answer) == ("(==)|(=)", {1: 2, 2: 1}, PROOF)
    sharing = "(a|ab)(c|bcd)(d*)"
    assert ecmare.translate(sharing, source="ere", target="ecma").pattern == sharing
    made = ecmare.translate(sharing, source="ere", target="ecma", groups=True)
    assert (made.pattern, made.answer) == ("(ab|a)(c|bcd)(d*)", PROOF)
    assert ecmare.translate("(?:(a)|b)+", target="python").answer == PROOF
    assert ecmare.translate("(?:(a)|b)+", target="python", groups=True).answer.witness == "ab"


@pytest.mark.parametrize(
    ("source", "pattern", "target", "expected"),
    [
        ("ecma", r"(?<q>['x])\k<q>\1(?:0)", "python", r"(?P<q>['x])(?P=q)(?:\1)0"),
        ("ecma", r"(?:a|b)(c)\1", "bre", r"\(a\|b\)\(c\)\2"),
        ("python", r"(a)(?i:\1)b", "ecma", r"(a)(?i:\1)b"),
        ("python", r"(?>a|ab)(c)\1", "ecma", r"(?=(a|ab))\1(c)\2"),
    ],
)
def test_a_backreference_is_respelt_and_left_unproved(source, pattern, target, expected):
    made = ecmare.translate(pattern, source=source, target=target)
    assert (made.pattern, made.answer) == (expected, ecmare.Answer(None, False))


def test_a_backreference_may_still_have_a_witness():
    assert ecmare.translate(r"(a)?\1b", target="python").answer == ecmare.Answer("b", False)
    assert ecmare.translate(r"(x).*?\1", "s", target="bre").answer == ecmare.Answer("xxxx", False)


@pytest.mark.parametrize("pattern", ["(?m)^$", "(?m)$", r"(?<!\S)(?!\S)"])
def test_v8_finds_no_line_end_inside_an_emoji(pattern):
    require_node()
    made, match = (
        ecmare.translate(pattern, source="python", target="ecma"),
        re.search(pattern, "😀"),
    )
    assert ask_v8([(made.pattern, made.flags, "😀", 0)], None) == [[(2, 2)] if match else []]


@pytest.mark.parametrize(
    ("source", "pattern", "target", "what", "marked"),
    [
        ("ecma", "😀(?=bc)", "ere", "a lookaround", "(?=bc)"),
        ("ecma", "a(?<=b+)", "python", "a lookbehind of varying width", "(?<=b+)"),
        ("ecma", r"x\1(a)", "python", "a reference to a group that has not ended", r"\1"),
        ("ecma", r"(?:(?<n>a)|(?<n>b))\k<n>", "python", "a reference to a name", r"\k<n>"),
        ("ecma", "xa{40000}", "bre", "a count above 32,767", "a{40000}"),
        ("ecma", "(a)" * 10 + r"\10", "ere", "a reference to a group after the 9th", r"\10"),
        ("python", r"(a)|b\1", "ere", "a reference to a group that has not ended", r"\1"),
        ("python", "x(?>a|ab)", "ere", "an atomic group", "(?>a|ab)"),
    ],
)
def test_what_the_target_cannot_express(source, pattern, target, what, marked):
    with pytest.raises(ecmare.UnsupportedError, match=f"cannot express {what}") as caught:
        ecmare.translate(pattern, source=source, target=target)
    problem, _, carets = str(caught.value).splitlines()
    assert problem.endswith(f"at position {pattern.index(marked)}")
    assert carets.strip() == "^" * len(marked)


def test_bad_arguments():
    with pytest.raises(ecmare.Error, match="target must be one of"):
        ecmare.translate("a", target="boolean")
    with pytest.raises(ecmare.PatternError):
        ecmare.translate("(", target="ere")
    with pytest.raises(TypeError, match="must be a str"):
        ecmare.translate(b"a", target="ere")
    with pytest.raises(ecmare.MatchTimeout):
        ecmare.translate("[ab]*a[ab]{30}(c|d*)", target="ere", timeout=0.05)


@pytest.mark.slow
def test_a_deep_pattern_and_a_long_one():
    deep = "(?:a|b" * 900 + ")*" * 900
    assert ecmare.translate(deep, target="python") == ecmare.Translation(deep, "", {}, PROOF)
    words = "|".join(f"w{number}x" for number in range(3000))
    assert ecmare.translate(words, source="ere", target="bre").answer == PROOF


def test_a_translation_pickles_under_its_public_name():
    made = ecmare.translate("(a)", target="ere")
    assert (pickle.loads(pickle.dumps(made)), b"ecmare." in pickle.dumps(made)) == (made, False)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::ecmare.DialectWarning")
@pytest.mark.parametrize("source", DIALECTS)
def test_random_patterns_on_the_real_targets(source):
    require_node()
    require_gnu_grep()
    kinds = Counter(verdicts(Random(0), 30, source))
    assert [kind for _, kind in kinds if kind.startswith("!")] == []
    assert min(kinds[target, "proved"] for target in DIALECTS if target != source) > 6
