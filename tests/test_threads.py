import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest

import ecmare
from ecmare.api.arguments import checked_arguments
from ecmare.api.engines import build
from ecmare.core.tuning import Tuning
from ecmare.support import limits
from tests.support import needs_kernel, with_enough_time


@pytest.fixture
def frequent_switches():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(interval)


@pytest.mark.usefixtures("frequent_switches")
@pytest.mark.parametrize("engine", ["auto", "derivative"])
@pytest.mark.parametrize("semantics", ["ecma", "posix"])
def test_threads_share_one_pattern_while_its_automata_are_built_and_flushed(
    semantics, engine, monkeypatch
):
    monkeypatch.setattr(limits, "AUTOMATON_CACHE", 1500)
    source, rng = r"\b(a|ab)([ab]{2,5})c", Random(0)
    texts = ["".join(rng.choices("aabbc ", k=600)) for _ in range(24)]
    expected = [ecmare.findall(source, text, semantics=semantics, engine="spec") for text in texts]
    for tuning in (Tuning(automaton_after=0), Tuning(tune_after=500, automaton_after=50)):
        pattern = build(checked_arguments(source, "", semantics, "ecma", engine), tuning)
        with ThreadPoolExecutor(6) as pool:
            assert list(pool.map(pattern.findall, texts)) == expected


@pytest.mark.usefixtures("frequent_switches")
def test_threads_read_the_groups_of_one_iterators_matches():
    matches = list(ecmare.finditer("(a|ab)(b*)", "abb " * 500, semantics="posix"))
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda match: match.groups(), matches * 2)) == {("ab", "b")}


@needs_kernel
def test_a_long_scan_lets_other_threads_run():
    def tuned(timeout):
        pattern = ecmare.compile(r"^(a|a?)*\1b", timeout=timeout)
        pattern.search("a" * 100_000 + "b")
        return pattern

    def bystander_ran_during_a_scan():
        ran, go = threading.Event(), threading.Event()
        bystander = threading.Thread(target=lambda: go.wait() and ran.set())
        bystander.start()
        go.set()
        with pytest.raises(ecmare.MatchTimeout):
            pattern.search("a" * 100 + "!b")
        in_time = ran.is_set()
        bystander.join()
        return in_time

    pattern, interval = with_enough_time(tuned), sys.getswitchinterval()
    sys.setswitchinterval(100)  # Now the GIL changes hands only when it is given up.
    try:
        # A busy machine may not schedule the other thread during any one scan.
        assert any(bystander_ran_during_a_scan() for _ in range(20))
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.usefixtures("frequent_switches")
def test_an_iterator_goes_on_while_another_thread_reads_groups():
    matches = ecmare.finditer(r"(\w+),(\w+)", ("a" * 20_000 + ",b ") * 10, semantics="posix")
    with ThreadPoolExecutor(1) as pool:
        assert list(pool.map(lambda match: match[2], matches)) == ["b"] * 10
