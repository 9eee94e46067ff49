"""RE2, Rust and PCRE2. CI also puts each case to the engine itself."""

import unicodedata
from collections import Counter
from importlib.util import find_spec
from random import Random

import pytest

import ecmare
from tests.harness import check_engines, engines
from tests.support import require

NAMES = "re2", "rust", "pcre"
NO = "refused"
#: A pattern, a text, and what a search finds in each of the three.
CASES = [
    (r"\w+", "aé", "a", "aé", "a"),
    (r"\s", "\v", None, "\v", "\v"),
    (r"\v", "\n", None, None, "\n"),
    (r"(?i)\w", "ſ", "ſ", "ſ", None),
    (r"(?i)\P{Lu}", "a", None, None, None),
    (r"a$", "a\n", None, None, "a"),
    (r"(?m)\n^", "\n", "\n", "\n", None),
    (r"a\Z", "a", NO, NO, "a"),
    (r"\<a\b{end}", "a", None, "a", None),
    (r"(?-u:\b)a", "éa", NO, "a", NO),
    (r"(?-u).", "a", NO, NO, NO),
    (r"\x{61}\141", "aa", "aa", NO, "aa"),
    (r"\u0061", "a", NO, "a", NO),
    (r"\Qa*\E+", "a**", "a**", NO, "a**"),
    (r"\R\h\N", "\r\n a", NO, NO, "\r\n a"),
    (r"[\b]", "\b", NO, NO, "\b"),
    (r"[a-c&&[^b]]+", "ab", None, "a", None),
    (r"[\w--\d~~1]+", "2a1", NO, "a1", NO),
    (r"[[:^alpha:]]", "a1", "1", "1", "1"),
    (r"[:a:]", "a", "a", "a", NO),
    (r"[\d-z]", "-", "-", NO, NO),
    (r"\p{Greek}", "\u0342", None, None, "\u0342"),
    (r"\p{letter}", "a", NO, "a", NO),
    (r"\p{^L}", "1", "1", NO, "1"),
    (r"a{,2}", "aa", None, NO, "aa"),
    (r"a{01}", "a", None, "a", "a"),
    (r"(?:a{100}){11}|b", "b", NO, "b", "b"),
    (r"a++a", "aa", NO, "aa", None),
    (r"^*a", "a", "a", "a", NO),
    (r"(?U)a+b+?", "abb", "abb", "abb", "abb"),
    (r"(?x)[a b]+ c", "a bc", NO, "bc", "a bc"),
    (r"(?<n>a)(?<n>b)", "ab", "ab", NO, NO),
    (r"(a)\g{-1}(?(1)b)", "aab", NO, NO, "aab"),
    (r"(?<=a|bc)d", "bcd", NO, NO, "d"),
    (r"(?<=a*)d", "d", NO, NO, NO),
]
EACH = [(name, *case[:2], case[2 + n]) for case in CASES for n, name in enumerate(NAMES)]


def require_engines():
    require(all(map(find_spec, engines.MODULES.values())), "the extra `ci`")


@pytest.mark.parametrize(("name", "pattern", "text", "found"), EACH)
def test_a_case(name, pattern, text, found):
    if found is NO:
        with pytest.raises(ecmare.PatternError):
            ecmare.compile(pattern, syntax=name)
    else:
        match = ecmare.search(pattern, text, syntax=name)
        assert (match and match[0]) == found


@pytest.mark.parametrize(
    "pattern", ["(?R)", "(?1)(a)", "(*SKIP)", "(?C1)", r"\1(a)", r"a\Kb", "(?J)"]
)
def test_what_pcre_has_and_ecmare_lacks(pattern):
    with pytest.raises(ecmare.UnsupportedError, match="not supported"):
        ecmare.compile(pattern, syntax="pcre")


def test_the_rules_are_perls_unless_others_are_named():
    assert ecmare.match(r"(\d*)+", "12", syntax="pcre")[1] == ""
    with pytest.warns(ecmare.DialectWarning):
        assert ecmare.match(r"(\d*)+", "12", syntax="pcre", semantics="ecma")[1] == "12"
    assert ecmare.search("a|ab", "ab", syntax="re2", semantics="posix")[0] == "ab"


@pytest.mark.parametrize("name", NAMES)
def test_escape_and_bytes(name):
    text = "".join(map(chr, range(200)))
    assert ecmare.fullmatch(ecmare.escape(text, syntax=name), text, syntax=name)
    with pytest.raises(ecmare.UnsupportedError, match="not for bytes"):
        ecmare.compile(b"a", syntax=name)


@pytest.mark.slow
def test_the_cases_on_the_engines():
    require_engines()
    for name, pattern, text, found in EACH:
        compiled = engines.compiled(name, pattern)
        match = NO if isinstance(compiled, str) else compiled.search(text)
        assert (match if match in (NO, None) else match.group()) == found, (name, pattern)


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_the_classes_on_every_character_of_unicode_14(name):
    require_engines()
    old = (
        chr(p) for p in range(0x110000) if unicodedata.category(chr(p)) not in ("Cn", "Cs", "Co")
    )
    text = "".join(old)
    for pattern in (r"\w", r"\d", r"\s", "(?i)[a-zà-öα-ωа-я]", r"\p{N}", "[[:punct:][:space:]]"):
        theirs = engines.compiled(name, pattern + "+").findall(text)
        ours = ecmare.findall(pattern + "+", text, syntax=name)
        # Unicode 16 and 17 give a few of those characters other properties.
        assert len({*"".join(ours)} ^ {*"".join(theirs)}) <= 2 * (pattern == r"\w"), pattern


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "pattern", "text", "span"),
    [
        ("re2", "(?:a||b)*", "ab", (0, 2)),
        ("rust", "(?:a||b)*", "ab", (0, 2)),
        ("re2", r"\B", "aéa", (2, 2)),
        ("rust", ".*b|.*c", "abc", (0, 3)),
    ],
)
def test_what_is_not_modelled_is_real(name, pattern, text, span):
    require_engines()
    ours = engines.spans(ecmare.compile(pattern, syntax=name), text, 0)
    assert engines.spans(engines.compiled(name, pattern), text, 0) == [span] != ours


@pytest.mark.slow
def test_random_patterns_on_the_engines():
    require_engines()
    kinds = Counter(check_engines.verdicts(Random(0), 150))
    assert [kind for kind in kinds if kind.startswith("!")] == []
    assert min(kinds[f"from {name}: gives the same matches"] for name in NAMES) > 40
    assert min(kinds[f"to {','.join(each)}: is proved"] for each in check_engines.TARGETS) > 80
