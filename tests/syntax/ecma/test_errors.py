import re

import pytest

import ecmare
from ecmare.syntax.dialects import dialect_of, parse


def error_of(pattern, flags="", **options):
    with pytest.raises(ecmare.PatternError) as caught:
        ecmare.compile(pattern, flags, **options)
    return caught.value


@pytest.mark.parametrize(
    ("pattern", "flags", "pos", "words"),
    [
        ("ab(c", "", 2, "unterminated group"),
        ("ab)", "", 2, "unmatched"),
        ("a[bc", "", 1, "unterminated character class"),
        ("a|*", "", 2, "nothing to repeat"),
        ("a{1}{2}", "", 4, "nothing to repeat"),
        ("^*", "", 1, "nothing to repeat"),
        ("(?<=a)?", "", 6, "nothing to repeat"),
        ("(?=a)?", "u", 5, "nothing to repeat"),
        ("a{2,1}", "", 1, "out of order"),
        ("[ab-a]", "", 2, "out of order"),
        (r"[\d-a]", "u", 1, "range"),
        ("a\\", "", 1, "end of the pattern"),
        (r"(a)\2", "u", 3, "does not exist"),
        (r"(?<a>.)\k<b>", "", 7, "does not exist"),
        (r"(?<a>.)\k", "", 7, "named reference"),
        (r"(?<a>.)[\k]", "", 8, "invalid escape"),
        ("(?<a>.)(?<a>.)", "", 7, "duplicate"),
        ("(?<a>x|(?<a>.))", "", 7, "duplicate"),
        ("(?<1>.)", "", 3, "group name"),
        ("(?<a", "", 2, "unterminated group name"),
        ("(?ii:a)", "", 0, "repeated modifier"),
        ("(?i-i:a)", "", 0, "repeated modifier"),
        ("(?-:a)", "", 0, "invalid modifiers"),
        (r"\u{110000}", "u", 0, "invalid escape"),
        (r"\01", "u", 0, "invalid escape"),
        (r"a\p{lu}", "u", 1, "unknown Unicode property"),
        (r"\p{RGI_Emoji}", "u", 0, "v flag"),
        (r"\P{RGI_Emoji}", "v", 0, "negated"),
        (r"[^\q{ab}]", "v", 0, "strings"),
        ("[a&&b--c]", "v", 5, "mixed"),
        ("[a-c&&b]", "v", 4, "mixed"),
        ("[a&&&b]", "v", 2, "set operation"),
        ("[(]", "v", 1, "invalid character"),
        ("[a!!]", "v", 2, "set operation"),
        ("😀😀(", "", 2, "unterminated group"),
        ("\ud83d\ude00(", "u", 2, "unterminated group"),
    ],
)
def test_each_early_error_has_its_position(pattern, flags, pos, words):
    error = error_of(pattern, flags)
    assert (error.pos, error.pattern) == (pos, pattern)
    assert words in error.msg


@pytest.mark.parametrize(("flags", "pos"), [("ix", 1), ("ii", 1), ("uv", 1), (re.X, 0)])
def test_bad_flags(flags, pos):
    assert error_of("a", flags).pos == pos


def test_the_caret_lines_up():
    assert str(error_of(r"(?P<year>\d{4})")).splitlines()[:3] == [
        "invalid group at position 0",
        r"    (?P<year>\d{4})",
        "    ^^^",
    ]
    assert str(error_of("漢\x1b\ud800)")).splitlines()[1:3] == [
        r"    漢\x1b\ud800)",
        " " * 16 + "^",
    ]
    assert len(str(error_of("a" * 9000 + ")" + "b" * 9000))) < 300


@pytest.mark.parametrize(
    ("pattern", "flags", "advice"),
    [
        ("(?P<n>a)", "", "(?<name>...)"),
        ("(?<n>a)(?P=n)", "", r"\k<name>"),
        ("(?i)a", "", "(?i:...)"),
        ("(?#note)", "", "comments"),
        ("(?>a)", "", "atomic"),
        ("a*+", "", "possessive"),
        (r"\Aa", "u", "write ^"),
        (r"a\Z", "u", "write $"),
        ("[[:alpha:]]", "u", 'syntax="ere"'),
        ("x{,2}", "u", "{0,n}"),
        (r"a\-b", "u", "without the backslash"),
        (r"\y", "v", "valid without the v flag"),
        (r"\p{Greek}", "u", r"\p{Script=Greek}"),
        (r"[\u{1F600}-\u{1F64F}]", "", "valid with the u flag"),
        (r"[\w--\d]", "u", "valid with the v flag in place of u"),
    ],
)
def test_hints(pattern, flags, advice):
    assert advice in str(error_of(pattern, flags))


@pytest.mark.parametrize(
    ("pattern", "count"),
    [
        (r"a\Z", 1),
        ("x{,2}", 1),
        (r"[\p{L}]", 1),
        ("[[:alpha:]]", 1),
        (r"\u{61}", 1),
        (r"\\Z\{,2}[:a]p{2}", 0),
    ],
)
def test_valid_forms_with_another_meaning_are_for_the_command_to_warn_of(
    pattern, count, recwarn, capsys
):
    assert len(dialect_of("ecma").surprises(parse(pattern))) == count
    ecmare.compile(pattern)
    assert (len(recwarn), capsys.readouterr().err) == (0, "")
