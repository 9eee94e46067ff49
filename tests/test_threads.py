import json
import os
import sys
import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from random import Random

import pytest

import ecmare
from ecmare.api.arguments import checked_arguments
from ecmare.api.engines import build
from ecmare.core.tuning import Tuning
from ecmare.derivative.builders import language
from ecmare.derivative.engine import DerivativeEngine
from ecmare.derivative.locations import derivative, nullable
from ecmare.derivative.symbolic import delta, evaluate
from ecmare.support import limits
from ecmare.support.trampoline import run
from tests.harness.agreement import STRATEGIES
from tests.support import core_of, location, needs_kernel, python, with_enough_time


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
    assert sum(map(len, expected)) > 100
    for tuning in (Tuning(automaton_after=0), Tuning(tune_after=500, automaton_after=50)):
        pattern = build(checked_arguments(source, "", semantics, "ecma", engine), tuning)
        with ThreadPoolExecutor(6) as pool:
            assert list(pool.map(pattern.findall, texts)) == expected


@pytest.mark.usefixtures("frequent_switches")
def test_threads_read_the_groups_of_one_iterators_matches():
    matches = list(ecmare.finditer("(a|ab)(b*)", "abb " * 500, semantics="posix"))
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda match: match.groups(), matches * 2)) == {("ab", "b")}


@pytest.mark.usefixtures("frequent_switches")
def test_threads_share_one_set_while_its_members_are_compiled():
    words = [f"w{i}x".encode() for i in range(60)]
    patterns = ecmare.PatternSet([word + rb"(\d)" for word in words])
    filler = b" " * (20_000 if ecmare.HAS_KERNEL else 20)
    buffer = bytearray(b"".join(word + b"7" + filler for word in words[::2]))

    def answers(_):
        return patterns.matching(buffer), [(i, m[1]) for i, m in patterns.finditer(buffer)]

    evens = list(range(0, 60, 2))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(answers, range(8))) == [(evens, [(i, b"7") for i in evens])] * 8


@needs_kernel
def test_a_long_scan_lets_other_threads_run():
    def tuned(timeout):
        pattern = ecmare.compile(r"^(a|a?)*(a*)(a*)(a*)(a*)(a*)\1\2\3\4\5\6b", timeout=timeout)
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


def test_a_pattern_does_not_wait_for_work_on_another(monkeypatch):
    entered, may_leave, build_engine = (
        threading.Event(),
        threading.Event(),
        DerivativeEngine.__init__,
    )

    def slow_at_first(*arguments, **options):
        if not entered.is_set():
            entered.set()
            may_leave.wait()
        build_engine(*arguments, **options)

    slow, quick = (build(checked_arguments(source)) for source in "ab")
    monkeypatch.setattr(DerivativeEngine, "__init__", slow_at_first)
    with ThreadPoolExecutor(1) as pool:
        tree = pool.submit(slow.parse_tree, "a")
        entered.wait()
        assert quick.parse_tree("b").flatten() == "b"
        may_leave.set()
    assert tree.result().flatten() == "a"


@needs_kernel
@pytest.mark.usefixtures("frequent_switches")
@pytest.mark.parametrize("strategy", [None, *STRATEGIES])
def test_threads_scan_long_texts_at_once_without_the_gil(strategy):
    rng = Random(0)
    # Random letters seldom match the last pattern, so each unit ends with a word that does.
    alphabets = "aabbc ", "ab😀c Ж"
    units = ["".join(rng.choices(letters, k=300)) + " cabababac " for letters in alphabets]
    for source, semantics in [
        (r"\b(a|ab)([ab]{2,5})c", "posix"),
        (r"(?<![^ ])(?=([ab]+)c)[^ ]{3}|cc\S", "ecma"),
        (r"c([ab]{7})c", "ecma"),
    ]:
        oracle = ecmare.compile(source, semantics=semantics, engine="spec")
        arguments = checked_arguments(source, "", semantics)
        pattern = build(arguments, STRATEGIES[strategy] if strategy else Tuning())
        # The stretches with no match are what a scan lets go of the GIL for.
        texts = [(unit + "abab " * 30_000) * 3 for unit in units] * 3
        with ThreadPoolExecutor(4) as pool:
            found = list(pool.map(pattern.findall, texts))
        assert found == [oracle.findall(unit) * 3 for unit in units] * 3
        assert any(found), source


@pytest.mark.thorough
@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and POSIX timers")
@pytest.mark.parametrize("seed", range(2))
def test_threads_forks_signals_and_timeouts_together(seed):
    done = python("-m", "tools.turmoil", 400, "--seed", seed)
    assert (done.returncode, done.stderr.decode()) == (0, "")
    tally = json.loads(done.stdout)
    assert min(tally[outcome] for outcome in ("right", "timed out", "interrupted", "forked")) > 0


def test_a_derivative_is_right_though_another_thread_replaces_its_transitions():
    class Forgetful(dict):
        def __setitem__(self, regex, transition):
            pass

    words = [language(core_of(word).root) for word in ("ab", "b*c", "ac", "b*d", "ad") * 20]
    at, values = location("a", 0), {}
    for word in words:
        transition = run(delta(word, Forgetful()))
        derived = run(evaluate(transition, partial(nullable, at=at), values))
        assert derived is run(derivative(word, at))


@pytest.mark.skipif(
    not sysconfig.get_config_var("Py_GIL_DISABLED") or sys.version_info < (3, 14),
    reason="needs a free-threaded Python, 3.14 or later",
)
def test_the_import_leaves_the_gil_off():
    script = "import sys, ecmare.re; print(ecmare.HAS_KERNEL, sys._is_gil_enabled())"
    done = python("-W", "error", "-c", script)
    assert (done.stdout.decode().split(), done.stderr) == ([str(ecmare.HAS_KERNEL), "False"], b"")


def at_once(count, work):
    """Return what each of some threads gets from `work`, which they all begin together."""
    barrier = threading.Barrier(count)
    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(lambda number: (barrier.wait(), work(number))[1], range(count)))


@needs_kernel
@pytest.mark.usefixtures("frequent_switches")
@pytest.mark.parametrize("semantics", ["ecma", "posix", "python"])
def test_threads_make_every_short_call_while_a_pattern_is_tuned(semantics):
    source, texts = r"(?<w>\p{L}|ab)(b*)\d", ["abb1 Жb2 ab3", "😀 " * 600 + "a1", "none"]

    def answers(pattern):
        return [
            (
                [(match.regs, match.span_utf16(), match["w"]) for match in pattern.finditer(text)],
                [each and each.groups() for each in (pattern.search(text), pattern.match(text))],
                (pattern.findall(text), pattern.split(text)),
                [pattern.sub(each, text) for each in (r"\2\1", r"<\1>", lambda match: match[2])],
            )
            for text in texts
        ]

    expected = answers(ecmare.compile(source, "u", semantics=semantics, engine="spec"))
    for after in range(0, 20_000, 500):
        tuning = Tuning(tune_after=after, automaton_after=after // 10)
        pattern = build(checked_arguments(source, "u", semantics), tuning)
        found = at_once(4, lambda _, pattern=pattern: [answers(pattern) for _ in range(10)])
        assert found == [[expected] * 10] * 4


@needs_kernel
@pytest.mark.usefixtures("frequent_switches")
def test_threads_that_drain_one_iterator_get_each_match_once():
    matches = ecmare.finditer(r"(a|ab)(b*)", "abb " * 50_000, semantics="posix")

    def drain(_):
        spans = []
        while True:
            with suppress(ValueError):  # Another thread is in the middle of a step.
                spans.extend(match.span(2) for match in matches)
                return spans

    found = sorted(span for spans in at_once(4, drain) for span in spans)
    assert found == [(start + 2, start + 3) for start in range(0, 200_000, 4)]


def test_a_replacement_function_holds_up_no_other_user_of_its_pattern():
    pattern, found = ecmare.compile("a"), []

    def spin(_):
        thread = threading.Thread(
            target=lambda: started.wait() and found.append(pattern.match("a"))
        )
        thread.start()
        started.set()
        while not found:  # Never blocking, which would let go of any lock that Python knows of.
            pass
        return "b"

    started = threading.Event()
    assert pattern.sub(spin, "a") == "b"
