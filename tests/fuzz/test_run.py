"""Finding, shrinking and grouping, with an engine in this process."""

from argparse import Namespace
from functools import cache
from itertools import islice

import pytest

from ecmare.cli.commands.fuzz import _carry_out
from ecmare.fuzz import run as run_module
from ecmare.fuzz.cases import random_cases
from ecmare.fuzz.differences import grouped
from ecmare.fuzz.oracle import expected
from ecmare.fuzz.protocol import Case
from ecmare.fuzz.run import Run
from tests.fuzz.planted import WRONG, has, reading

pytestmark = pytest.mark.pure


class Inside:
    def __init__(self, answer):
        self.answer, self.asked = answer, 0

    def ask(self, case, seconds):
        self.asked += 1
        return self.answer(case)

    def stop(self):
        pass


@cache
def cases():
    return list(islice(random_cases(0), 8000))


def found(answer, some=None, until_first=False):
    run = Run(Inside(answer), timeout=1)
    for case in some or cases():
        run.test(case)
        if until_first and run.differences:
            break
    return grouped(run.differences)


@pytest.mark.parametrize("fault", WRONG)
def test_a_planted_fault_is_found_and_shrunk(fault):
    (difference,) = found(WRONG[fault], until_first=True)
    case = difference.case
    assert len(case.pattern + case.flags + case.text) <= 14
    assert (difference.expected, difference.got) == (expected(case), WRONG[fault](case))
    assert difference.expected != difference.got


def test_an_honest_engine_has_none():
    assert found(expected, cases()[:2000]) == []


def test_two_faults_are_two_groups():
    def answer(case):
        fault = "no flag y" if "y" in case.flags else "dollar before a last line feed"
        return WRONG[fault](case)

    differences = found(answer, cases()[:4000])
    assert [each.case for each in differences[:2]] == [("$", "", "\n"), ("a", "y", "ba")]
    assert differences[1].count > 10


def test_pattern_flags_and_text_shrink_together():
    case = Case(r"(x)[b-d]+?(?<n>É|\d)\2y$", "imu", "--xcdÉéy")
    (difference,) = found(reading(r"\2", r"(?-i:\2)"), [case])
    assert len("".join(difference.case)) <= 11
    assert difference.case.flags == "i"


def test_few_requests_go_into_a_hang_that_is_known():
    hung = []

    def answer(case):
        hung.extend([case] * has(case, "+"))
        return {"hang": "no reply"} if has(case, "+") else expected(case)

    (difference,) = found(answer)
    assert (difference.kind, difference.case) == ("hang", ("+", "", ""))
    assert sum(has(case, "+") for case in cases()) > 1000
    assert len(hung) < 200


def test_a_case_that_there_was_no_time_to_shrink_says_so():
    run = Run(Inside(WRONG["no flag y"]), timeout=1, seconds=-1)
    run.test(Case("a+(c)?", "y", "bbba"))
    assert [each.is_smallest for each in run.differences] == [False]


def test_once_the_time_is_up_only_the_case_in_hand_is_confirmed(monkeypatch):
    """The clock counts requests, so the time runs out in the probes, among the cases and in shrinking."""
    options, late = Namespace(seed=0, cases=None), []
    for seconds in range(0, 400, 13):
        engine = Inside(WRONG["no flag y"])
        monkeypatch.setattr(run_module, "time", Namespace(monotonic=lambda of=engine: of.asked))
        _carry_out(run := Run(engine, timeout=1, seconds=seconds), None, options)
        late.append((engine.asked - seconds, [each.is_smallest for each in run.differences]))
    assert max(count for count, _ in late) <= 3
    assert {(), (False,), (True,)} <= {tuple(shrunk) for _, shrunk in late}


def test_only_the_transcription_can_make_a_difference(monkeypatch):
    monkeypatch.setattr(run_module, "expected", WRONG["no flag y"])
    assert found(expected, [Case("a", "y", "ba")]) == []


def test_a_hang_is_excused_where_the_standard_is_slow_too():
    run = Run(Inside(lambda case: {"hang": "no reply"}), timeout=1)
    run.test(Case("(a*)*b", "", "a" * 40))
    assert (run.differences, run.unconfirmed) == ([], 1)


def test_a_reply_may_give_texts_in_place_of_spans():
    case = Case("(.)(b)?$", "", "x😀")
    for index, count in ((2, 0), (1, 1)):
        run = Run(Inside(lambda _, at=index: {"index": at, "texts": ["\ude00", "\ude00", None]}), 1)
        run.replay(case)
        assert len(run.differences) == count
