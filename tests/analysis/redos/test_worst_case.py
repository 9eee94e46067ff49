import pickle
import re
from collections import Counter
from random import Random

import pytest

import ecmare
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.redos import assessment
from ecmare.analysis.redos.assessment import backtracker_for
from ecmare.support.components import components
from tests.harness.check_growth import verdict, verdicts
from tests.support import shared_rows

EXPONENTIAL = float("inf")


def degree_of(worst):
    return {"linear": 1, "polynomial": worst.degree, "exponential": EXPONENTIAL}.get(worst.growth)


def steps(pattern, flags, text, syntax="ecma"):
    return backtracker_for(Analysed.given(pattern, flags, syntax, None)).steps(text)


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
        ("^(?:a{1,30}){1,30}$", "", 1),
        ("x{100000}a*", "", 1),
        ("a*.{0,200}x.{0,200}y", "", 2),
        (r"^(a*)*\1b", "", EXPONENTIAL),
        (r"(a+)\1b", "", 3),
        (r"^(a*)\1$", "", 2),
        (r"x[\w.]{1,256}\.[a-z]{1,6}\b([\w./]*)", "", 1),
        (r"^(['x])a*\1", "", 1),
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
    ],
)
def test_python(pattern, in_javascript, in_python):
    assert degree_of(ecmare.worst_case(pattern, syntax="python")) == in_python
    assert in_javascript is None or degree_of(ecmare.worst_case(pattern)) == in_javascript


def test_what_competes_and_why():
    worst = ecmare.worst_case(r"😀\d+\.?\d*$")
    assert worst.spans == ((1, 4), (7, 10))
    assert worst.sentence.startswith(r'\d+ and \d* can both take "0"')
    assert worst.text(3) == "😀000x"
    assert (
        ecmare.worst_case(r"(?<=a+)x").sentence == 'At each "a", a+ reads back over the whole run.'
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
    for pattern, syntax in ((r"^(?>\w+\s?)+$", "python"), ("(?<=(?=a*b)x)", "ecma")):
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
    with pytest.raises(ecmare.Error, match="at least 0"):
        ecmare.worst_case("a+$").text(-1)
    assert ecmare.worst_case("(?:a" * 900 + ")*" * 900 + "$").growth != "linear"


def test_a_failure_that_is_remembered_still_counts_in_full():
    assert [steps("(?:a|a)*b", "y", "a" * n) for n in range(4)] == [
        5 * (2 ** (n + 1) - 1) for n in range(4)
    ]


@pytest.mark.pure
def test_the_transcription_contradicts_no_verdict():
    kinds = Counter(verdicts(Random(0), 25))
    assert [kind for kind in kinds if kind.startswith("!")] == []
    assert kinds["linear"] > 10
    assert kinds["polynomial"] > 4


@pytest.mark.pure
@pytest.mark.parametrize(("source", "claimed"), [("a*b", "a"), ("a", "a*b")])
def test_the_transcription_contradicts_a_wrong_verdict(source, claimed, monkeypatch):
    """The check passes whatever it cannot measure, so it has to be seen to measure."""
    wrong = ecmare.worst_case(claimed)
    monkeypatch.setattr(ecmare, "worst_case", lambda _: wrong)
    assert any(verdict(source, Random(seed)).startswith("!") for seed in range(10))


@pytest.mark.slow
def test_real_patterns():
    rows = shared_rows("vectors/real-patterns.jsonl")
    found = [(row["known"], ecmare.worst_case(row["pattern"], row["flags"]).growth) for row in rows]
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
