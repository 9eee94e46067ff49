"""Sizes, timeouts and interrupts. No test here takes a time: each would hang if its promise failed."""

import asyncio
import contextvars
import gc
import os
import signal
import sys
import threading
from contextlib import suppress
from functools import cache, partial
from itertools import count, product, takewhile
from random import Random

import pytest

import ecmare
from ecmare.api import compiling
from ecmare.derivative.builders import GroupRegexBuilder
from ecmare.support import interning, limits
from tests.support import EVERY_ENGINE, core_of, needs_kernel, python, with_enough_time

DEPTH = limits.NESTING


@pytest.mark.parametrize(
    ("pattern", "options", "limit"),
    [
        ("a" * 16_000_001, {}, "16,000,000 characters"),
        ("(" * 1001 + ")" * 1001, {}, "1,000 levels"),
        ("(?=" * 300_000, {}, "1,000 levels"),
        ("[" * 1001, {"flags": "v"}, "1,000 levels"),
        ("(" * 1001, {"syntax": "ere"}, "1,000 levels"),
        ("a" + "*" * 2000, {"syntax": "ere"}, "1,000 levels"),
        ("~" * 1001 + "a", {"syntax": "boolean", "semantics": "posix"}, "1,000 levels"),
        ("()" * 65_536, {}, "65,535 groups"),
        (r"\p{RGI_Emoji}" * 1000, {"flags": "v"}, "4,000,000 nodes"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_past_a_limit(pattern, options, limit):
    with pytest.raises(ecmare.LimitError, match=limit):
        ecmare.compile(pattern, **options)


@pytest.mark.parametrize("semantics", ["ecma", "posix"])
def test_at_the_limit_of_nesting(semantics):
    check_the_limit_of_nesting(semantics, "auto")


@pytest.mark.slow
@pytest.mark.pure
@pytest.mark.parametrize(("semantics", "engine"), EVERY_ENGINE)
def test_at_the_limit_of_nesting_on_every_engine(semantics, engine):
    check_the_limit_of_nesting(semantics, engine)


def check_the_limit_of_nesting(semantics, engine):
    options = {"semantics": semantics, "engine": engine}
    assert ecmare.search("(b|" * DEPTH + "a" + ")" * DEPTH, "a", **options).span(DEPTH) == (0, 1)
    assert ecmare.search("(?=" * DEPTH + "ab" + ")" * DEPTH, "xab", **options).span() == (1, 1)
    assert ecmare.search("[" * DEPTH + "a" + "]" * DEPTH, "a", "v", **options)


@pytest.mark.parametrize("semantics", ["ecma", "posix"])
def test_large_patterns_below_the_limits(semantics):
    def search(pattern, text, flags=""):
        return ecmare.search(pattern, text, flags, semantics=semantics)

    assert search("(a)" * 10_000, "a" * 10_000).span(10_000) == (9_999, 10_000)
    assert search("a{9007199254740991}", "aaa") is None
    assert search("a{0," + "9" * 5000 + "}", "aaa").span() == (0, 3)
    assert search("(a?){9007199254740991}b", "aab").span(1) == (2, 2)
    assert search("(?:a{1000}){1000}", "a" * 999_999) is None
    assert search(r"\p{RGI_Emoji}", "x👍🏽", "iv").span() == (1, 3)
    words = [f"w{number}x" for number in range(20_000)]
    assert search("|".join(words), "w20000x w19999x").span() == (8, 15)


def test_only_the_gap_between_huge_counts_matters():
    assert ecmare.match(f"(?:|a){{{10**40},{10**40 + 1}}}", "aa").span() == (0, 1)


@needs_kernel
def test_deeply_nested_loops_on_the_kernel():
    assert ecmare.search("(" * DEPTH + "a" + ")*" * DEPTH, "aaa").span(DEPTH) == (2, 3)
    assert ecmare.search("(?:a{1000}){1000}", "a" * 10**6).end() == 10**6


def endless(semantics, engine):
    """Return a pattern and a text that would keep an engine busy for very long."""
    if semantics == "ecma" and engine != "derivative":
        return r"^(a|a?)*(a*)(a*)(a*)(a*)(a*)\1\2\3\4\5\6b", "a" * 100 + "!b"
    # The lookahead rules out the kernel's DFA, which would make short work of the rest.
    return "(?:[ab]{1,200}a(?!cc)){1,200}?c", "".join(Random(0).choices("ab", k=400_000)) + "!aac"


@pytest.mark.thorough
@pytest.mark.parametrize(("semantics", "engine"), EVERY_ENGINE)
def test_a_timeout_stops_every_call_and_leaves_the_pattern_usable(semantics, engine):
    source, text = endless(semantics, engine)
    source = source if "^" in source else f"^{source}|!"

    def attempt(timeout):
        pattern = ecmare.compile(source, semantics=semantics, engine=engine, timeout=timeout)
        for call in (
            *(pattern.search, pattern.match, pattern.fullmatch, pattern.findall, pattern.split),
            *(partial(pattern.sub, ""), partial(pattern.subn, "")),
            lambda text: list(pattern.finditer(text)),
        ):
            with pytest.raises(ecmare.MatchTimeout):
                call(text)
        assert pattern.search("b" if source.endswith("b") else "!")

    with_enough_time(attempt, shortest=0.125)


def test_a_timeout_stops_compilation():
    with pytest.raises(ecmare.MatchTimeout):
        ecmare.compile("ab|" * 300_000, timeout=0.001)


@pytest.mark.parametrize("engine", ["auto", "derivative"])
def test_each_step_of_an_iterator_has_its_own_time(engine):
    def attempt(timeout):
        matches = ecmare.finditer("(a)", "aaa", engine=engine, timeout=timeout)
        first = next(matches)
        threading.Event().wait(timeout + 0.05)
        return first[1], next(matches)[1]

    assert with_enough_time(attempt) == ("a", "a")


def test_a_budget_is_spent_by_work_and_holds_inside_a_deadline():
    with limits.Budget(3), limits.Deadline(1e6):
        for _ in range(3):
            limits.check_deadline()
        with pytest.raises(ecmare.LimitError, match="3 units of work"):
            limits.check_deadline()
    limits.check_deadline()


def test_the_time_of_sub_includes_its_function():
    with pytest.raises(ecmare.MatchTimeout):
        ecmare.sub("a", lambda _: threading.Event().wait(0.02) or "", "a" * 10_000, timeout=0.1)


@pytest.mark.thorough
@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs POSIX timers")
@pytest.mark.parametrize(("semantics", "engine"), EVERY_ENGINE)
def test_ctrl_c_stops_a_match(semantics, engine):
    script = f"""if True:
        import signal, ecmare
        from tests.test_limits import endless
        source, text = endless({semantics!r}, {engine!r})
        pattern = ecmare.compile("^" + source + "|!", semantics={semantics!r}, engine={engine!r})
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 0.2)
        try:
            pattern.search(text)
        except KeyboardInterrupt:
            print(pattern.search("!")[0])
    """
    assert python("-c", script).stdout.strip() == b"!"


def test_every_cache_is_bounded(monkeypatch):
    monkeypatch.setattr(limits, "AUTOMATON_CACHE", 2000)
    for number in range(1500):
        ecmare.search(f"a{number}", "")
    assert 0 < len(compiling.CACHE) <= 512
    assert ecmare.match("a", "a", engine="derivative")  # Importing it interns a few constants.
    ecmare.purge()
    gc.collect()
    before = len(interning.table)
    assert ecmare.match("(?:ab){20000}", "ab" * 20_000, engine="derivative")
    gc.collect()
    assert len(interning.table) < before + 5000
    ecmare.purge()
    gc.collect()
    assert len(interning.table) <= before


@pytest.mark.thorough
def test_a_cache_with_no_bound_does_not_grow_with_the_patterns():
    """Such a cache may hold only what there is a fixed amount of, such as a Unicode table."""

    def use(numbers):
        for number, flags in product(numbers, ["", "iu", "iv"]):
            source = rf"(?<g{number}>[a-{chr(0x100 + number)}])\p{{Lu}}|{number}"
            for semantics, engine in product(["ecma", "posix"], ["auto", "spec", "derivative"]):
                assert ecmare.search(source, str(number), flags, semantics=semantics, engine=engine)

    def sizes():
        caches = (each for each in gc.get_objects() if type(each) is type(cache(len)))
        return {
            each: each.cache_info().currsize
            for each in caches
            if each.cache_info().maxsize is None and each.__module__.startswith("ecmare")
        }

    use(range(100, 102))
    before = sizes()
    assert any(before.values())
    use(range(102, 106))
    assert sizes() == before


@pytest.mark.thorough
@needs_kernel
@pytest.mark.skipif(
    sys.platform != "linux" or "LD_PRELOAD" in os.environ, reason="needs a plain Linux process"
)
def test_under_a_cap_on_memory():
    script = """if True:
        import resource, ecmare
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
        text = "ab" * 50_000_000 + "c"
        for semantics in ("ecma", "posix"):
            print(ecmare.search("(?:a|b)*c", text, semantics=semantics).end())
            print(ecmare.search("(?:ab|a|b)*c", text, semantics=semantics).end())
        deep = ecmare.compile(r"(a|ab|b)*\\1c")
        for cap in (2 << 30, 400 << 20):
            resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
            try:
                deep.search(text)
            except (ecmare.LimitError, MemoryError) as error:
                print(type(error).__name__)
        print(deep.search("aac").end())
    """
    assert python("-c", script).stdout.split() == [
        *[b"100000001"] * 4,
        b"LimitError",
        b"MemoryError",
        b"3",
    ]


def test_no_python_code_runs_as_terms_die_where_it_would_swallow_ctrl_c():
    regex = GroupRegexBuilder()(core_of("(?:(x)|[y-z]){7,9}(?=(q))", posix=False).root)
    gc.collect()
    before, calls = len(interning.table), []
    sys.setprofile(lambda frame, event, _: event == "call" and calls.append(frame.f_code.co_name))
    del regex
    sys.setprofile(None)
    assert (calls, len(interning.table) < before) == ([], True)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs POSIX timers")
def test_ctrl_c_stops_an_iterator_that_is_drained_from_c():
    script = """if True:
        import collections, signal, ecmare
        matches, last = ecmare.finditer("a", "a" * 100_000_000), collections.deque(maxlen=1)
        next(matches)
        signal.signal(signal.SIGVTALRM, signal.default_int_handler)
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.02)
            last.extend(matches)
        except KeyboardInterrupt:
            print(last[0].end() < 100_000_000)
    """
    assert python("-c", script).stdout.strip() == b"True"


REPLACEMENTS = {
    "sub": lambda function, **options: ecmare.sub("a", function, "a", **options),
    "global": lambda function, **options: ecmare.RegExp("a", "g", **options).replace("a", function),
    "sticky": lambda function, **options: ecmare.RegExp("a", "y", **options).replace("a", function),
}


@pytest.mark.parametrize("engine", ["auto", "spec", "derivative"])
@pytest.mark.parametrize("how", REPLACEMENTS)
def test_a_replacement_function_and_its_tasks_inherit_no_deadline(how, engine):
    seen = []

    async def look():
        seen.append(limits.seconds_left())

    def function(*_):
        seen.append(limits.seconds_left())
        seen.append(asyncio.create_task(look()))
        return "b"

    async def main():
        assert REPLACEMENTS[how](function, engine=engine, timeout=1000) == "b"
        await seen.pop()

    asyncio.run(main())
    assert seen == [None, None]


def test_a_deadline_ends_with_its_call_even_in_a_copy_of_its_context():
    with limits.Deadline(1e-9):
        context = contextvars.copy_context()
    assert context.run(limits.seconds_left) is None


@pytest.mark.parametrize("engine", ["auto", "spec", "derivative"])
def test_a_call_with_no_timeout_is_not_timed_in_the_middle_of_another(engine):
    with limits.Deadline(1e-9):
        assert ecmare.findall("(?:z|y)" * 40, "zy" * 40, engine=engine) == ["zy" * 20] * 2
        with pytest.raises(ecmare.MatchTimeout):
            limits.check_deadline()


def test_ctrl_c_at_any_point_leaves_no_deadline_behind():
    def interrupt_at(moment):
        """Python looks for signals on entering a function, and on returning from one in C."""

        def profile(frame, event, _):
            if event in ("call", "c_return") and next(events) == moment:
                raise KeyboardInterrupt

        events = count()
        with suppress(KeyboardInterrupt):
            sys.setprofile(profile)
            with limits.Deadline(1000), limits.Deadline(None), limits.Budget(5), limits.Deadline(9):
                pass
            sys.setprofile(None)
            return False
        return True

    for moment in takewhile(interrupt_at, count()):
        assert limits._in_force() is None, moment
    assert moment > 10
