"""What each syntax means."""

import string
from random import Random

import pytest

import ecmare
from ecmare.syntax.dialects import DIALECTS
from tests.support import BOOLEAN_ENGINES


@pytest.mark.parametrize("engine", ["auto", "spec"])
@pytest.mark.parametrize(
    ("pattern", "flags", "text", "expected"),
    [
        (r"\8\1\401\c[\c_\c]", "", "8\x01 1\\c\x1f", "8\x01 1\\c\x1f"),
        (r"a{,1}]}{", "", "a{,1}]}{", "a{,1}]}{"),
        (r"\u{2}\p", "", "uup", "uup"),
        (r"[\d-x]+", "", "a-1x", "-1x"),
        (r"(?<𝒜>.)\k<\ud835\udc9c>", "", "abb", "bb"),
        (r"(?:(?<n>a)|(?<n>b))\k<n>", "", "abb", "bb"),
        (r"(?<=\1(a))b", "", "abaab", "b"),
        (r"(?i:a(?-i:b))(?s:.)(?m:^)", "", "ABAb\n", "Ab\n"),
        (r"[\q{a|abc|ab}]", "v", "abc", "abc"),
        (r"[[a-z]--[aeiou]--\q{x}]+", "v", "axbce", "bc"),
        (r"[\p{L}&&\p{ASCII}&&[^b]]+", "v", "ébcd", "cd"),
        (r"[^\p{Lu}]", "iv", "aA1", "1"),
        (r"\P{Lu}", "iu", "A", "A"),
        (r"\bſ", "iu", "ſ", "ſ"),
        (r"\ud83d\ude00+", "u", "😀😀", "😀😀"),
    ],
)
def test_ecmascript(pattern, flags, text, expected, engine):
    assert ecmare.search(pattern, text, flags, engine=engine)[0] == expected


@pytest.mark.parametrize(("semantics", "engine"), [("posix", "auto"), ("ecma", "spec")])
@pytest.mark.parametrize(
    ("pattern", "flags", "text", "expected"),
    [
        (".", "", "\n😀", ["\n", "😀"]),
        (".|[^x]", "m", "\n\r", ["\r"]),
        ("^a$", "m", "a\na\ra", ["a"]),
        ("^a|a$", "", "b\na\n", []),
        ("[]a-c-]+", "", "x]b-", ["]b-"]),
        (r"[\n]+", "", "\\n\n", ["\\n"]),
        ("[[.-.][=a=]]+", "", "-a", ["-a"]),
        ("a+?b", "", "baab", ["b", "aab"]),
        ("a{,2}b", "", "aaab", ["aab"]),
        ("a{x)", "", "a{x)", ["a{x)"]),
        ("[[:upper:]]+", "i", "aÉ1", ["aÉ"]),
        (r"\<\w+\>\s", "", "é_1 ", ["é_1 "]),
        (r"\Ba\b", "", "a éa", ["a"]),
        ("^*a", "", "ba", ["a"]),
    ],
)
def test_ere(pattern, flags, text, expected, semantics, engine):
    assert (
        ecmare.findall(pattern, text, flags, syntax="ere", semantics=semantics, engine=engine)
        == expected
    )


@pytest.mark.parametrize(
    ("name", "members"),
    {
        "alpha": string.ascii_letters,
        "alnum": string.ascii_letters + string.digits,
        "blank": " \t",
        "cntrl": "".join(map(chr, range(32))) + "\x7f",
        "digit": string.digits,
        "graph": "".join(map(chr, range(33, 127))),
        "lower": string.ascii_lowercase,
        "print": "".join(map(chr, range(32, 127))),
        "punct": string.punctuation,
        "space": string.whitespace,
        "upper": string.ascii_uppercase,
        "xdigit": string.hexdigits,
    }.items(),
    ids=lambda value: ascii(value[:6]),
)
def test_named_classes_are_the_posix_locales_on_ascii(name, members):
    assert ecmare.findall(f"[[:{name}:]]", "".join(map(chr, range(128))), syntax="ere") == sorted(
        members
    )


@pytest.mark.parametrize(
    "pattern",
    [
        "(a",
        "[a",
        "[]",
        "*a",
        "a{2,1}",
        "a{1",
        "[b-a]",
        "[[:x:]]",
        "[[.ab.]]",
        "[a-c-e]",
        r"\d",
        r"\1",
        "a\\",
        "(?:a)",
    ],
)
def test_invalid_ere(pattern):
    with pytest.raises(ecmare.PatternError):
        ecmare.compile(pattern, syntax="ere")


def test_ere_has_no_unicode_or_dot_flag():
    with pytest.raises(ecmare.PatternError, match="no flag s"):
        ecmare.compile("a", "s", syntax="ere")


@pytest.mark.parametrize("engine", BOOLEAN_ENGINES)
@pytest.mark.parametrize(
    ("pattern", "text", "expected"),
    [
        ("a&b|c", "c", ("c",)),
        ("a.&.b", "aab", ("ab",)),
        ("~a*b", "aacbb", ("aacbb",)),
        (r"\&\~[&~]", "&~&", ("&~&",)),
        ("(a+)b*&a*(b+)", "aabb", ("aabb", "aa", "bb")),
        ("~(a)(?=(b))", "ccb", ("cc", None, None)),
        ("(?:(a)&.|b)*", "ab", ("ab", None)),
    ],
)
def test_boolean(pattern, text, expected, engine):
    match = ecmare.search(pattern, text, "u", syntax="boolean", semantics="posix", engine=engine)
    assert (match[0], *match.groups()) == expected


@pytest.mark.filterwarnings("ignore::ecmare.DialectWarning")
@pytest.mark.parametrize("syntax", [*DIALECTS, "boolean"])
def test_random_text_is_a_pattern_or_a_pattern_error(syntax):
    rng, valid, invalid = Random(0), 0, 0
    pieces = [
        *"ab1,-^$.*+?|()[]{}\\&~<>=!:kpuqc😀\ud83d",
        "(?",
        "[:",
        ":]",
        "[.",
        "\\k<",
        "\\p{",
        "\\q{",
    ]
    for _ in range(6000):
        pattern = "".join(rng.choices(pieces, k=rng.randint(1, 8)))
        flags = rng.choice(["", "u", "iv"] if syntax in ("ecma", "boolean") else ["", "im"])
        try:
            ecmare.search(
                pattern,
                pattern,
                flags,
                syntax=syntax,
                semantics="posix" if syntax == "boolean" else "ecma",
            )
            valid += 1
        except ecmare.UnsupportedError:
            continue
        except ecmare.PatternError as error:
            report, pos = str(error), error.pos
            assert 0 <= pos <= len(pattern)
            assert "^" in report.splitlines()[2]
            invalid += 1
    assert valid > 500
    assert invalid > 2000
