"""Python's syntax means what it does in `re`, or warns."""

import fnmatch
import pickle
import re
import warnings
from collections import Counter
from random import Random

import pytest

import ecmare
from ecmare.syntax import tree
from ecmare.syntax.dialects import parse
from ecmare.syntax.perl.grammars import GREP_PCRE, PYTHON
from ecmare.syntax.perl.parser import PerlParser
from tests.harness.agreement import answers, rivals
from tests.harness.fuzz_re import random_pattern, random_verdicts, verdict
from tests.support import needs_kernel

pytestmark = pytest.mark.filterwarnings("error::ecmare.DialectWarning")


def python(pattern, flags="", **options):
    return ecmare.compile(pattern, flags, syntax="python", **options)


@pytest.mark.parametrize(("engine", "count"), [("auto", 4000), ("spec", 600)])
def test_no_difference_goes_unwarned(engine, count):
    tally = Counter(random_verdicts(Random(0), count, engine))
    assert set(tally) <= {"same", "invalid", "warned", "conditional"}
    assert tally["same"] > count / 2


@pytest.mark.parametrize("semantics", ["ecma", "posix"])
def test_every_engine_agrees(semantics):
    warnings.simplefilter("ignore")
    rng, count = Random(semantics), 0
    for _ in range(150):
        source, text = random_pattern(rng), "".join(rng.choices("aabbc \né", k=6))
        try:
            expected = answers(python(source, semantics=semantics, engine="spec"), text)
        except (ecmare.PatternError, ecmare.UnsupportedError):
            continue
        count += 1
        for name, rival in rivals(source, "", semantics, "python").items():
            assert answers(rival, text) == expected, (name, source, text)
    assert count > 60


@pytest.mark.parametrize(
    ("source", "text"),
    [
        (r"\A(?P<year>\d{4})-(?P=year)\Z", "٢٠٢٦-٢٠٢٦"),
        (r"^\w+$", "naïve_1\n"),
        (r"(?x) a \  b  # comment\n [ #]{,2}".replace(r"\n", "\n"), "a b #"),
        (r"(?i)i[h-j]s\u212a", "İıſk"),
        (r"(?ai)ké", "KÉ"),
        (r"(?>a|ab)c|(?:a|ab){2}+c", "abac"),
        (r"a{1,3}+a|a++b", "aaab"),
        (r"(?<=(a|b){2})c", "abc"),
        (r"(a*)?b(|c)??", "bc"),
        (r"""(?i)(["'])x\1""", "'X'"),
        (r"[]^-]\0\101\N{EM DASH}{}", "]\0A—{}"),
        (r"\B", ""),
        (fnmatch.translate("*a*.py"), "data.py"),
    ],
)
def test_examples(source, text):
    assert verdict(source, 0, [text]) == "same"


def test_each_class_escape_and_case_is_that_of_re():
    """Every release of Unicode agrees on these blocks."""
    text = "".join(map(chr, [*range(0x250), *range(0x370, 0x530), *range(0x1E00, 0x2070)]))
    for source in (r"\w", r"\W", r"\d", r"\D", r"\s", r"\S", r"[^\W\d]", r"\b."):
        for flags in (0, re.A, re.I):
            assert python(source, flags).findall(text) == re.findall(source, text, flags), source
    for letter in filter(str.isalpha, text):
        assert python(letter, "i").findall(text) == re.findall(letter, text, re.I), letter


@pytest.mark.parametrize(
    ("source", "words", "pos"),
    [
        ("x(a*)*", "empty iteration", 1),
        ("(?:|a)+", "empty iteration", 0),
        ("x(?:(a)|b)+", "earlier iteration", 1),
        (r"(a)?\1", "unset", 4),
        (r"(?i)(\w)\1", "lower case", 8),
        (r"((?a:x|\W))", "miss a match", 1),
    ],
)
def test_a_departure_is_marked(source, words, pos):
    ecmare.purge()
    assert ecmare.is_valid(source, syntax="python")
    for call in (python, lambda each: ecmare.PatternSet([each], syntax="python").first("xaab")):
        with pytest.warns(ecmare.DialectWarning, match=f"{words}.* at position {pos}") as caught:
            call(source)
        assert [each.filename for each in caught] == [__file__]


def test_a_proof_is_about_the_semantics_that_it_names(command):
    kept = "(?:(a)|b)+"
    with pytest.warns(ecmare.DialectWarning):
        assert ecmare.find_divergence(kept, groups=True, syntax="python").witness is None
    assert ecmare.find_divergence(re.compile(kept), groups=True).witness == "ab"
    done = command("equiv", "--check", "--syntax", "python", "--by", "search", "(?:|a)*", "a*")
    assert (done.code, 'differ on "a"' in done.out) == (1, True)


def test_what_is_refused():
    with pytest.raises(ecmare.UnsupportedError, match="cannot run a conditional"):
        python("(a)?(?(1)b|c)", engine="derivative")
    with pytest.raises(ecmare.UnsupportedError, match="item 0: an atomic group keeps"):
        ecmare.PatternSet(["(?>a|ab)"], syntax="python", semantics="posix")
    with pytest.raises(ecmare.UnsupportedError, match="cannot run an atomic group"):
        python("(?>a|ab)", engine="derivative")
    with pytest.raises(ecmare.PatternError, match=r"\(\?P<name>"):
        python("(?<n>a)")


def test_a_pattern_of_res_is_read_with_its_flags():
    ours = ecmare.compile(re.compile("a . b # c", re.X | re.I | re.S), timeout=60)
    assert (ours.flags, ours.syntax, ours.timeout) == ("isx", "python", 60)
    assert pickle.loads(pickle.dumps(ours)).search("A\nB")
    assert ecmare.compile(re.compile("a")) is python("a", semantics="python")
    assert ecmare.findall(re.compile(rb"\w\s", re.I), b"a\xa0\xe9 b ") == [b"b "]
    assert ecmare.PatternSet([re.compile(r"x\Z"), r"x\Z"]).matching("x") == [0]
    for options in ({"flags": "i"}, {"syntax": "ere"}):
        with pytest.raises(ecmare.Error, match="compiled"):
            ecmare.compile(re.compile("a"), **options)


def test_the_flags_are_res():
    for name in ("A", "I", "M", "S", "U", "X"):
        flag = re.RegexFlag[name]
        assert getattr(ecmare, name) == getattr(ecmare, flag.name) == flag
        assert python("a", flag) == python("a", name.lower())
    assert ecmare.compile("a", ecmare.I | ecmare.M).flags == "im"
    for flag in (ecmare.A, ecmare.U, ecmare.X, "x"):
        with pytest.raises(ecmare.PatternError, match='syntax="python"'):
            ecmare.compile("a", flag)
    for flags in ("v", "au", re.L):
        with pytest.raises(ecmare.PatternError):
            python("a", flags)


def test_escape_is_res():
    text = "".join(map(chr, range(300)))
    assert ecmare.escape(text, syntax="python") == re.escape(text)


@pytest.mark.parametrize(
    "source", ["a*+b", "(?>a+)b", "(?:[ab]{2,900}+)*c", "(?>a*?)b", "(?:a|[bc])*+d"]
)
def test_a_possessive_repeat_of_one_set_is_linear(source):
    assert python(source).linear
    assert python(source, semantics="posix").linear


@needs_kernel
def test_the_hint_for_a_possessive_repeat_is_linear():
    with pytest.raises(ecmare.PatternError, match=r"write a\*\(\?!a\) for"):
        ecmare.compile("a*+")
    assert ecmare.compile("a*(?!a)b").linear


def test_nesting_takes_no_recursion():
    with warnings.catch_warnings(action="ignore"):
        assert python("(?>(" * 450 + "a|b" + "))" * 450).match("b").lastindex == 1


def term(source, flags="", syntax="python"):
    ((only,),) = (each.terms for each in parse(source, flags, syntax).root.alternatives)
    return only


@pytest.mark.parametrize(
    ("source", "flags", "syntax", "kind"),
    [
        ("$", "", "python", "last-line-end"),
        ("$", "m", "python", "line-end"),
        (r"\Z", "m", "python", "text-end"),
        (r"\b", "", "python", "word-edge"),
        (r"\<", "", "ere", "word-start"),
        ("^", "m", "bre", "line-start"),
    ],
)
def test_an_anchor_is_one_node(source, flags, syntax, kind):
    assert term(source, flags, syntax).kind == kind


def test_sets_conditionals_and_keep_are_nodes():
    assert {type(term(each, "i")) for each in (r"\w", ".", "k", "[^a]")} == {tree.Set}
    parsed = PerlParser("(?P<n>a)?(?(n)b)(?(2)c|d)()", "", PYTHON).parse()
    conditionals = [node for node in tree.walk(parsed.root) if type(node) is tree.Conditional]
    assert [(each.group, len(each.body.alternatives)) for each in conditionals] == [(1, 2), (2, 2)]
    parsed = PerlParser(r"(a)\K(b)\2", "", GREP_PCRE).parse()
    _, keep, _, reference = parsed.root.alternatives[0].terms
    assert (type(keep), parsed.groups.keeps, reference.group) == (tree.Keep, (2,), 3)


@pytest.mark.parametrize(
    "source", ["(?(1)a)", "(a)(?(0)a)", "(a)(?(1)a|b|c)", "(?(n)a)", "(a)(?(1", "(a)(?(?=a)b)"]
)
def test_an_invalid_conditional_is_invalid(source):
    with pytest.raises(re.error):
        re.compile(source)
    assert not ecmare.is_valid(source, syntax="python")


def test_a_conditional_that_an_earlier_iteration_could_decide_is_warned_of():
    with pytest.warns(ecmare.DialectWarning, match="earlier iteration"):
        assert python("(?:(?(1)b|a)(c)){2}").fullmatch("acac")
    assert re.fullmatch("(?:(?(1)b|a)(c)){2}", "acbc")


@pytest.mark.parametrize(
    "term", [r"[k\w]", r"[\]k]", r"[\\]k]", "[]k]", "[^]k]", r"\w", r"\b.", "k", r"\0", r"\01"]
)
def test_a_term_that_was_read_before_is_read_again_under_the_flags_in_force(term):
    text = "k K \u212a é ] \\k] \0 \1 \x001"
    for scope in ["", "i", "a", "ai", "x", "i", ""]:
        source = f"(?{scope}:{term})1?|{term}{term}"
        ours = ecmare.compile(source, syntax="python", semantics="python")
        assert ours.findall(text) == re.findall(source, text), source
