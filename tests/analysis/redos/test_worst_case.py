import pickle
import re
from collections import Counter
from functools import partial
from itertools import product
from random import Random

import pytest

import ecmare
from ecmare.analysis.redos import assessment, diagnosis
from ecmare.analysis.redos.calls import METHODS
from ecmare.support.components import components
from tests.harness.check_growth import (
    by_the_backtracker,
    by_the_transcription,
    counter,
    results,
    verdicts,
)
from tests.support import python_calls, shared_rows

EXPONENTIAL = float("inf")


def degree_of(worst):
    return {"linear": 1, "polynomial": worst.degree, "exponential": EXPONENTIAL}.get(worst.growth)


def steps(pattern, flags, text, syntax="ecma", method=None):
    return counter(pattern, flags, syntax, method).steps(text)


@pytest.mark.parametrize(
    ("pattern", "flags", "degree"),
    [
        (r"\s+$", "", 2),
        (r"\s+$", "y", 1),
        (r"^\s+$", "", 1),
        (r"^\s+$", "m", 1),
        (r"^\s+x", "m", 2),
        ("^(a+)+$", "", EXPONENTIAL),
        ("^(a+)+", "", 1),
        ("^(a+)+[^]*$", "", 1),
        ("^(?:a|A)*$", "", 1),
        ("^(?:a|A)*$", "i", EXPONENTIAL),
        (r"^(?:\p{L}|\p{Nd})*$", "u", 1),
        (r"^(?:\p{sc=Greek}|\p{Lu})*$", "u", EXPONENTIAL),
        ("^(?:.|😀)*$", "", EXPONENTIAL),
        (r"^\d+\d+\d+x", "", 3),
        (".*a.*b.*c", "", 4),
        ("a|a*b", "", 1),
        ("a*b|c", "", 2),
        ("xa[ax]*", "", 1),
        (r"\b\w+@", "", 1),
        (r"(?<!\s)\s+$", "", 1),
        ("(?=a*b)", "", 2),
        ("^(?=(?:a|a)*b)", "", EXPONENTIAL),
        ("^(?:(?=a)a|(?!a)[ab])*$", "", 1),
        ("^(?:(?=aa)a|(?!ab)a)*$", "", EXPONENTIAL),
        ("^(?:(?<=ab)c|(?<=bb)c|[ab])*$", "", 1),
        ("(?<=a+)b", "", 2),
        (r"(?<=\w+=)x", "", 1),
        ("(?<=b(?:a|a)*)c", "", EXPONENTIAL),
        pytest.param("^(?:a{1,30}){1,30}$", "", 1, marks=pytest.mark.slow),
        ("x{100000}a*", "", 1),
        pytest.param("a*.{0,200}x.{0,200}y", "", 2, marks=pytest.mark.slow),
        (r"^(a*)*\1b", "", EXPONENTIAL),
        pytest.param(r"(a+)\1b", "", 3, marks=pytest.mark.slow),
        (r"^(a*)\1$", "", 2),
        pytest.param(r"x[\w.]{1,256}\.[a-z]{1,6}\b([\w./]*)", "", 1, marks=pytest.mark.slow),
        (r"^(['x])a*\1", "", 1),
        (r"""(["']).*?\1""", "g", 1),
        (r"(\*\*|__)[^x]+?\1x", "", 2),
        (r"^(?:(?=(a+))\1)+$", "", 1),
        (r"^\s*|\s*$", "", 1),
        (r"^\s*|\s*$", "g", 2),
        ("<[^>]*>|<", "", 1),
        ("<[^>]*>|<", "g", 2),
        ("a*b|a", "y", 1),
        ("a*b|a", "gy", 2),
    ],
)
def test_growth(pattern, flags, degree):
    worst = ecmare.worst_case(pattern, flags)
    assert (degree_of(worst), worst.proved) == (degree, True)
    if degree == 1:
        assert (worst.degree, worst.text(3), worst.spans) == (None, None, ())
    elif "200" not in pattern:
        small, large = (steps(pattern, flags, worst.text(n)) for n in (40, 80))
        assert large > small * 2 ** min(degree, 20) * 0.7


@pytest.mark.parametrize(
    ("pattern", "in_javascript", "in_python"),
    [
        ("^(?:(?:b?)*a)*$", 1, EXPONENTIAL),  # re takes an empty iteration.
        (r"^(?:\d|٣)*$", 1, EXPONENTIAL),
        (r"^(?:\Ba|b)*$", 1, 1),
        (r"^(?:a++)+$", None, 1),
        (r"^(?:[a-z]+ ?)++$", None, 1),
        (r"^(?>\w+\s?)+$", None, 1),
        (r"^(?>(?:a|a)*b)", None, EXPONENTIAL),  # An atomic group hides no failure inside it.
        (r"(?:ab)++c", None, 2),
        (r"^(?>a|a)*$", None, 1),
        (r"^(?>(?:a|a)+)$", None, 1),
        (r"^(<)?(?(1)(?:a+)+>|b)", None, EXPONENTIAL),
        (r"^(<)?(?(1)a|(?(1)(?:a+)+>))", None, 1),
    ],
)
def test_python(pattern, in_javascript, in_python):
    assert degree_of(ecmare.worst_case(pattern, syntax="python")) == in_python
    assert in_javascript is None or degree_of(ecmare.worst_case(pattern)) == in_javascript


@pytest.mark.parametrize(
    ("pattern", "syntax", "degrees"),
    [
        (r"(\w+\s?)+", "python", (1, 1, EXPONENTIAL, 1)),
        (r"\s*,", "python", (2, 1, 1, 2)),
        (r"a*a*", "ecma", (1, 1, 2, 1)),
        ("|a*b", "ecma", (1, 1, 1, 1)),
        ("|a*b", "python", (1, 1, 1, 2)),  # After an empty match, re tries for a longer one.
    ],
)
def test_each_method(pattern, syntax, degrees):
    for method, degree in zip(METHODS, degrees, strict=True):
        worst = ecmare.worst_case(pattern, syntax=syntax, method=method)
        assert (degree_of(worst), worst.proved, method in worst.sentence) == (degree, True, True)


@pytest.mark.parametrize(
    ("pattern", "text"),
    [
        ("^(a+)+$", lambda length: "a" * (length - 1) + "b"),
        (r"\s+$", lambda length: " " * (length - 1) + "a"),
        (r"^\d+\d+\d+x", lambda length: "0" * length),
        pytest.param(
            "^(a{1,30}){1,30}$", lambda length: "a" * (length - 1) + "b", marks=pytest.mark.slow
        ),
        ("^" + "a?" * 30 + "a" * 30, lambda length: "a" * (length - 2) + "\n!"),
    ],
)
def test_it_hangs_at_about_the_length_that_it_says(pattern, text):
    length = ecmare.worst_case(pattern).hangs_at
    shorter, longer = (steps(pattern, "", text(round(length * share))) for share in (0.85, 1.1))
    assert shorter < 10**8 <= longer


@pytest.mark.slow
def test_a_linear_pattern_hangs_only_if_its_constant_is_large():
    patterns = r"\w+", r"\d{4}-\d\d", r"^\s{1,40}\s{1,40}$"
    assert [ecmare.worst_case(each).hangs_at for each in patterns] == [None] * 3
    assert 10**5 < ecmare.worst_case(r"\s{1,100}$").hangs_at < 10**6


@pytest.mark.parametrize(
    ("pattern", "method"),
    [
        (r'"(?:\\\\|\\"|[^"])*"', "search"),
        (r'"(\\.|[^"])*"', "finditer"),
        (r"(\w+\s?)+", "fullmatch"),
        (r"(?:\w+\s?)+:", "match"),
        (r"^\s*|\s*$", "finditer"),
    ],
)
def test_a_rewrite_is_linear_and_gives_the_same_result_in_re(pattern, method):
    rewrite = ecmare.worst_case(pattern, syntax="python", method=method).rewrite
    assert ecmare.worst_case(rewrite, syntax="python", method=method).growth == "linear"
    ours, theirs = re.compile(pattern), re.compile(rewrite)
    for text in ("".join(each) for length in range(6) for each in product('"\\a :', repeat=length)):
        assert results(ours, method, text) == results(theirs, method, text)


def test_a_rewrite_for_python_is_possessive_where_that_will_do():
    assert ecmare.worst_case(r"\s*(.*?),", syntax="python", method="match").rewrite == r"\s*+(.*?),"
    assert ecmare.worst_case(r"^(\w+\s?)+:", syntax="python").rewrite == r"^(?>(\w+\s?)+):"


@pytest.mark.parametrize("group", ["(x)", "(x+)y"])
def test_a_backreference_is_named_and_marked(group):
    pattern = rf"^{group}(?:\1x?)+$"
    worst = ecmare.worst_case(pattern)
    assert r"by \1 or by x at" in worst.sentence
    assert [pattern[start:end] for start, end in worst.spans] == [r"\1", "x"]


def test_at_a_timeout_it_gives_what_it_knows(monkeypatch):
    def too_late(*_, **__):
        raise ecmare.MatchTimeout

    monkeypatch.setattr(diagnosis, "remedy", too_late)
    worst = ecmare.worst_case("^(a+)+$", timeout=60)
    assert (worst.growth, worst.hangs_at is None, worst.rewrite) == ("exponential", False, None)
    monkeypatch.setattr(assessment.Assessment, "_measure", too_late)
    worst = ecmare.worst_case("a+$", timeout=60)
    assert (worst.growth, worst.proved) == ("unknown", False)
    assert worst.sentence.endswith("It is at most quadratic.")


def test_what_competes_and_why():
    worst = ecmare.worst_case(r"😀\d+\.?\d*$")
    assert worst.spans == ((1, 4), (7, 10))
    assert worst.sentence.startswith(r'\d+ and \d* can both take "0"')
    assert worst.text(3) == "😀000x"
    assert (
        ecmare.worst_case(r"(?<=a+)x").sentence
        == 'At each "a" of a search, a+ reads back over the whole run.'
    )
    assert ecmare.worst_case("^(.*,){3}x").sentence.startswith("Each .* and the next can both")
    assert ecmare.worst_case(r"^(\w|\d)+$").spans == ((2, 4), (5, 7))
    assert (pickle.loads(pickle.dumps(worst)), b"ecmare." in pickle.dumps(worst)) == (worst, False)


@pytest.mark.slow
def test_a_degree_too_high_to_measure_is_a_lower_bound():
    worst = ecmare.worst_case("^(?:a+b?){1,17}$")
    assert (worst.growth, worst.degree, worst.proved) == ("polynomial", 15, False)


def test_a_compiled_pattern_brings_its_syntax():
    assert ecmare.worst_case(re.compile(r"^(?:\d|٣)*$")).growth == "exponential"


def test_what_is_not_proved_is_not_called_linear(monkeypatch):
    for pattern, syntax in ((r"^(?=(a))(?(1)a|(?:b+)+$)", "python"), ("(?<=(?=a*b)x)", "ecma")):
        worst = ecmare.worst_case(pattern, syntax=syntax)
        assert (worst.growth == "linear", worst.proved) == (False, False)
    monkeypatch.setattr(assessment, "BUDGET", 5)
    assert ecmare.worst_case(r"^\w+$").growth == "unknown"


def test_bad_arguments():
    with pytest.raises(ecmare.PatternError):
        ecmare.worst_case("(")
    with pytest.raises(ecmare.UnsupportedError):
        ecmare.worst_case("a&b", syntax="boolean")
    with pytest.raises(ecmare.MatchTimeout):
        ecmare.worst_case("a*[ab]{30}a[ab]*$", timeout=1e-4)
    with pytest.raises(ecmare.Error, match="method must be one of"):
        ecmare.worst_case("a", method="sub")
    with pytest.raises(ecmare.Error, match="at least 0"):
        ecmare.worst_case("a+$").text(-1)


@pytest.mark.slow
def test_deep_nesting():
    assert ecmare.worst_case("(?:a" * 900 + ")*" * 900 + "$").growth != "linear"


def test_a_failure_that_is_remembered_still_counts_in_full():
    assert [steps("(?:a|a)*b", "y", "a" * n) for n in range(4)] == [
        5 * (2 ** (n + 1) - 1) for n in range(4)
    ]


@pytest.mark.pure
@pytest.mark.slow
def test_the_steps_contradict_no_verdict():
    kinds = Counter(verdicts(Random(0), 25))
    assert [kind for kind in kinds if kind.startswith("!")] == []
    assert kinds["linear"] > 40
    assert kinds["polynomial"] + kinds["polynomial, rewritten"] > 4


@pytest.mark.pure
@pytest.mark.parametrize("method", METHODS)
def test_the_transcription_contradicts_no_verdict(method):
    for source in ("a*a*b|a", "(?:a|b)*c", r"(a|b)b*\1"):
        worst = ecmare.worst_case(source, method=method)
        assert by_the_transcription(source, method, worst, Random(0)) is None


@pytest.mark.pure
@pytest.mark.parametrize(("source", "claimed"), [("a*b", "a"), ("a", "a*b")])
def test_the_checks_contradict_a_wrong_verdict(source, claimed):
    """A check passes whatever it cannot measure, so it has to be seen to measure."""
    wrong = ecmare.worst_case(claimed)
    for check in (
        partial(by_the_transcription, source),
        partial(by_the_backtracker, source, "ecma"),
    ):
        assert any(check("search", wrong, Random(seed)) for seed in range(10))


def test_a_verdict_on_a_wide_count_takes_little_work():
    """Only the command reports a large constant, and to look for one takes millions of calls."""
    calls = python_calls(lambda: ecmare.worst_case(r"Google.{0,50}/\+/web/snippet"))
    assert 0 < calls.total() < 500_000


@pytest.mark.slow
def test_real_patterns():
    rows = shared_rows("vectors/real-patterns.jsonl")
    search = partial(ecmare.worst_case, method="search")
    found = [(row["known"], search(row["pattern"], row["flags"]).growth) for row in rows]
    assert {growth for known, growth in found if known == "superlinear"} <= {
        "polynomial",
        "exponential",
    }
    assert {growth for known, growth in found if known == "linear"} <= {"linear", "unknown"}
    assert sum(growth == "unknown" for _, growth in found) <= 0.03 * len(found)
    known = Counter(row["known"] for row in rows)
    assert min(known["linear"], known["superlinear"]) > 75


def test_components_come_after_all_that_they_lead_to():
    graph = {1: [2, 5], 2: [3], 3: [2, 4], 4: [], 5: [1, 4], 6: [5]}
    assert list(map(sorted, components(graph, graph.get))) == [[4], [2, 3], [1, 5], [6]]
