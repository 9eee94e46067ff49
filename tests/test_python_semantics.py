"""`semantics="python"`, against `re` and on every engine."""

import re
import sysconfig
import warnings
from collections import Counter, deque
from functools import partial
from pathlib import Path
from random import Random

import pytest

import ecmare
import ecmare.re
from ecmare.api.arguments import checked_arguments
from ecmare.api.engines import build
from ecmare.core.samples import sample
from ecmare.core.traversal import without_groups
from ecmare.core.tuning import Tuning
from ecmare.unicode import interpreter, tables
from tests.harness import fuzz_python
from tests.harness.agreement import Tally, answers, random_features, rivals
from tests.harness.cpython_faults import spelt
from tests.harness.fuzz_python import loops_and_groups
from tests.harness.fuzz_re import with_patience
from tests.support import needs_kernel, python_calls, shared_rows

EVERY_CHARACTER = "".join(map(chr, range(0x110000)))


def compiled(source, flags="", **options):
    return ecmare.compile(source, flags, semantics="python", syntax="python", **options)


@pytest.mark.parametrize(
    ("source", "text"),
    [
        (r"(\d*)+", "12"),
        (r"(?:x??)+", "xx"),
        (r"(?:k(=v)?;)+", "k=v;k;"),
        (r"(?:(?:(?:|a)*|b)*|c)*$", "abca"),
        (r"(?:(?:a|){0,2}(|b)){2,}?c", "aabac"),
        (r"(?:(?:|a)*){2}b?", "aab"),
        (r"(a)?b\1|b", "b"),
        (r"(?i)(s)\1|(k)\2|(i)\3", "sſ kK iİ iı"),
        (r"(?ai)(é|a)\1", "éÉ aA"),
        (r"(<)?\w+(?(1)>|;)", "<a> b; <c; d>"),
        (r"(?:((?(1)a|b))c?)+", "babcbca"),
        (r"(?:(?=((?(1)a|b)+)).)+", "bbab"),
        (r"(?:()a|(b))*", "ba"),
        (r"(?:(?=(a)|(b)).)*", "abba"),
        (r"(?:(?(2)(?(1)x|())|)()){9}", "xx"),
        (r"^|\w+", "foo bar"),
        (r"a*?|(?=b)", "aab"),
        (r"(?>(a)|(b))*?c", "abc"),
        (r".|\ud83d\ude00", "\ud83d\ude00😀"),
    ],
)
def test_each_rule_on_every_engine(source, text):
    expected = fuzz_python.answers(re.compile(source), text)
    engines = {"spec": compiled(source, engine="spec"), **rivals(source, "", "python", "python")}
    assert len(engines) >= 2 + 6 * ecmare.HAS_KERNEL
    for name, pattern in engines.items():
        assert fuzz_python.answers(pattern, text) == expected, name


def test_random_patterns_against_re():
    found = Counter(fuzz_python.verdicts(Random(0), 500, every=5))
    assert [kind for kind in found if kind.startswith("!")] == []
    assert found["same"] > 490


@pytest.mark.parametrize("kind", ["small", "references", "large", "astral"])
def test_javascripts_syntax_under_it_on_every_engine(kind):
    rng, tally = Random(kind), Tally()
    count = 40 if kind in ("small", "references") else 6
    for _ in range(count):
        getattr(tally, f"try_{kind}")(rng, "python", random_features(rng, "python"))
    assert tally.wrong == []
    assert tally.matched > count / 2


@pytest.mark.filterwarnings("ignore::ecmare.DialectWarning")
def test_conditionals_and_atomic_groups_under_javascripts_semantics():
    rng, tally = Random(0), Tally()
    while tally.checked < 200:
        source = spelt(loops_and_groups(rng, 2))
        if ("(?(" in source or "(?>" in source) and ecmare.is_valid(source, syntax="python"):
            texts = ("".join(rng.choices("aab", k=rng.randint(0, 6))) for _ in range(4))
            tally.check(source, "", "ecma", "python", [(text, 0) for text in texts])
    assert tally.wrong == []
    assert tally.matched > 100


@needs_kernel
@pytest.mark.parametrize("semantics", ["ecma", "python"])
@pytest.mark.parametrize(
    "source",
    [
        r"(?=(?:(a)|(b)|c)*(d)?).",
        r"(?:(?=(a+)(b)?|(c))[ac])+",
        r"(?>(?:(a)|(b))*?(c))d|a",
        r"(?>(?=(\w*))(a*)(?>b+|(c)))d?",
        r"(a)?(?=[ab]*(?(1)(c)|(d)))\w",
    ],
)
@pytest.mark.filterwarnings("ignore::ecmare.DialectWarning")
def test_the_groups_that_the_memo_replays(source, semantics):
    rng, arguments = Random(source), checked_arguments(source, "", semantics, "python")
    with_memo, without = (build(arguments, Tuning(memo_after=after)) for after in (0, -1))
    for _ in range(30):
        text = "".join(rng.choice("aabbcd") * rng.choice([1, 1, 2, 70]) for _ in range(12))
        assert answers(with_memo, text) == answers(without, text), text


@pytest.mark.parametrize(
    ("source", "unit"),
    [
        (r"(?>(?:a|b)*)c", "ab"),
        (r"(?:(a)|b)*+c", "ab"),
        (r"^(?:(?>a|ab)|b|ab)*c", "ab"),
        (r"(?>(?>(a*))b?)c", "a"),
        (r"(?=(a*))a", "a"),
        (r"^(?:(a)|a)*(?(1)b|c)", "a"),
        (r"^(?:((?(1)a|a))a*)*b", "a"),
        (r"^(?:(?:a?)*)*b", "a"),
        (r"|a*b", "a"),
    ],
)
@pytest.mark.parametrize("semantics", ["ecma", "python"])
@pytest.mark.filterwarnings("ignore::ecmare.DialectWarning")
def test_growth_is_linear(source, unit, semantics):
    def steps(count):
        pattern = build(checked_arguments(source, "", semantics, "python"))
        assert pattern.linear
        if not ecmare.HAS_KERNEL:
            return python_calls(lambda: [m.span() for m in pattern.finditer(unit * count)]).total()
        deque(pattern.finditer(unit * count * 100), maxlen=0)
        return pattern._steps

    assert 0 < steps(1000) <= 15 * steps(100)


@pytest.mark.parametrize("semantics", ["ecma", "python"])
@pytest.mark.parametrize(
    ("source", "start", "unit", "degree"),
    [
        (r"""(['"])(?:\\\\|\\.|(?!\1).)*\1""", "'", "\\", 1),
        (r"^(x)(?:\1x?)+$", "x", "x", 1),
        (r"^(a*)*\1$", "", "a", 4),
    ],
)
def test_growth_with_a_reference_is_polynomial(source, start, unit, degree, semantics):
    def steps(count):
        pattern = build(checked_arguments(source, "", semantics))
        text = start + unit * count + "!"
        calls = python_calls(lambda: pattern.search(text))
        return pattern._steps if ecmare.HAS_KERNEL else calls.total()

    small = 25 if degree > 1 else 10_000 if ecmare.HAS_KERNEL else 200
    assert 0 < steps(2 * small) <= 1.5 * 2**degree * steps(small)


@needs_kernel
def test_it_runs_on_the_dfa():
    source, text = r"(?:(?:\w|\d|)*\s?)*!", "word1 " * 20_000
    on_dfa, on_backtracker = compiled(source), compiled(source, engine="vm")
    assert on_dfa.match(text + "?") is on_backtracker.match(text + "?") is None
    assert on_dfa._steps * 2 < on_backtracker._steps


@needs_kernel
@pytest.mark.parametrize("flags", [0, re.A], ids=["unicode", "ascii"])
@pytest.mark.parametrize("source", [r"\w+", r"\d+", r"\s+", r"\b", r"(?i)[\W\d]+", r"(?i)[^a-z]+"])
def test_classes_on_every_code_point(source, flags):
    ours, theirs = (module.finditer(source, EVERY_CHARACTER, flags) for module in (ecmare.re, re))
    assert [match.span() for match in ours] == [match.span() for match in theirs]


@needs_kernel
@pytest.mark.slow
@pytest.mark.parametrize("flags", [re.I, re.I | re.A], ids=["unicode", "ascii"])
def test_case_on_every_code_point(flags):
    cased = {
        c
        for each in EVERY_CHARACTER
        if each.lower() != each.upper()
        for c in each + each.swapcase()
    }
    text = "".join(sorted(cased))
    for each in text:
        assert ecmare.re.findall(each, text, flags) == re.findall(each, text, flags), each
    rest = "".join(each for each in EVERY_CHARACTER if each not in cased)
    assert ecmare.re.search(f"[{text}]", rest, flags) is re.search(f"[{text}]", rest, flags) is None
    pairs = "".join(a + b for a in text for b in re.findall(a, text, re.I))
    assert ecmare.re.findall(r"(.)\1|..", pairs, flags) == re.findall(r"(.)\1|..", pairs, flags)


@pytest.mark.slow
def test_the_tables_are_what_the_interpreter_says():
    if tables.canonical_name(interpreter.FAMILY, interpreter.row_name("w")) is None:
        pytest.skip("this interpreter's Unicode has no tables")
    for letter in interpreter.CLASSES:
        assert interpreter.members(letter) == interpreter.scan_class(letter)
    for what, scan in interpreter.MAPPINGS.items():
        assert tables.read_pairs(interpreter.FAMILY, interpreter.row_name(what)) == scan()


def every_answer(pattern, texts):
    return [fuzz_python.answers(pattern, text) for text in texts]


@needs_kernel
@pytest.mark.slow
def test_real_patterns_on_real_text():
    library = Path(sysconfig.get_path("stdlib"))
    names = "textwrap.py", "this.py", "LICENSE.txt", "email/header.py", "html/parser.py"
    text = "".join((library / name).read_text(encoding="utf-8")[:600] for name in names)
    rows, matching, slow = shared_rows("vectors/python-patterns.jsonl"), 0, 0
    for row in rows:
        flags = sum(re.RegexFlag[letter.upper()] for letter in row["flags"])
        with warnings.catch_warnings(action="ignore"):
            ours, theirs = (module.compile(row["pattern"], flags) for module in (ecmare.re, re))
        examples = [sample(without_groups(ours._core().root), n)[:25] for n in range(3)]
        texts = text, *text.splitlines()[::20], *examples
        expected = with_patience(partial(every_answer, theirs, texts))
        assert expected is None or every_answer(ours, texts) == expected, row
        slow += expected is None
        matching += any(map(ours.search, texts))
    assert slow < 10
    assert matching > 0.8 * len(rows)


def test_a_pattern_of_res_gets_it_unless_another_is_named():
    theirs = re.compile(r"^|\w+")
    assert ecmare.findall(theirs, "foo bar") == ["", "foo", "bar"]
    assert ecmare.findall(theirs, "foo bar", semantics="ecma") == ["", "oo", "bar"]
    assert ecmare.PatternSet([theirs])[0].semantics == "python"
    assert ecmare.PatternSet([theirs], semantics="posix")[0].semantics == "posix"
    assert ecmare.compile("a", syntax="python").semantics == "ecma"


def test_a_compiled_pattern_may_be_given_its_own_options():
    pattern = compiled("a")
    assert ecmare.search(pattern, "a", syntax="python", semantics="python")
    for options in ({"syntax": "ere"}, {"semantics": "posix"}, {"timeout": 1}):
        with pytest.raises(ecmare.Error, match="compiled pattern"):
            ecmare.search(pattern, "a", **options)


@pytest.mark.parametrize("semantics", ["ecma", "python"])
@pytest.mark.parametrize("source", [rb"\u0061", rb"[\U00000061]", rb"\N{DIGIT ONE}", b"(?u:a)"])
def test_bytes_have_no_unicode(source, semantics):
    with pytest.raises(ecmare.PatternError, match="bytes pattern"):
        ecmare.compile(source, syntax="python", semantics=semantics)


@pytest.mark.parametrize("syntax", ["ecma", "ere", "boolean"])
def test_any_syntax_runs_under_it(syntax):
    assert ecmare.search("((a)|b|)*", "ab", semantics="python", syntax=syntax).groups() == ("", "a")


def test_what_has_no_order_is_refused():
    with pytest.raises(ecmare.UnsupportedError, match="posix"):
        ecmare.compile("a&b", syntax="boolean", semantics="python")
    with pytest.raises(ecmare.UnsupportedError, match="conditional"):
        ecmare.compile("(a)?(?(1)b)", syntax="python", semantics="posix")


def test_a_set_iterates_as_its_alternation_does():
    rng, compared = Random(0), 0
    sources = ["", "a*", "a*?", "b|", "|ab", r"\b", "(?=a)", "ab", "b+", "$", "a??b?", ".", "😀?"]
    for _ in range(150):
        some = rng.sample(sources, rng.randint(1, 4))
        text = "".join(rng.choices(["a", "a", "b", " ", "😀", "\ud83d", "\ude00"], k=6))
        found = ecmare.PatternSet(some, syntax="python", semantics="python").finditer(text)
        joined = re.finditer("|".join(f"({each})" for each in some), text)
        expected = [(match.lastindex - 1, match.span()) for match in joined]
        assert [(index, match.span()) for index, match in found] == expected, (some, text)
        compared += len(expected)
    assert compared > 500
