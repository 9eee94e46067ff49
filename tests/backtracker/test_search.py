"""The plain backtracker, against the transcription of the standard."""

import pytest

import ecmare
from ecmare.api.arguments import checked_arguments
from ecmare.api.parsed import Parsed
from ecmare.api.python_pattern import PythonPattern
from ecmare.backtracker.search import Backtracker
from ecmare.fuzz.patterns import Features
from ecmare.support.interface import ECMA
from tests.harness.agreement import answers
from tests.support import cases


@pytest.mark.slow
@pytest.mark.pure
def test_with_javascripts_rules_it_finds_the_standards_matches_and_groups():
    matched = 0
    for source, flags, text in cases(1000, Features(backreferences=True, wide=True)):
        parsed = Parsed.read(checked_arguments(source, flags))
        core = parsed.core(ECMA)
        ours = PythonPattern(parsed.arguments, parsed.tree.groups, core, Backtracker(core))
        expected = answers(ecmare.compile(source, flags, engine="spec"), text)
        assert answers(ours, text) == expected, (source, flags, text)
        matched += bool(expected[0])
    assert 400 < matched < 900
