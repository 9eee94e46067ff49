"""Each loop of each call looks at the clock. Work is counted, in function calls, and never timed."""

import pytest

import ecmare
import ecmare.re
from ecmare.cli.messages import COMMANDS
from ecmare.hypothesis import from_regex
from ecmare.support import limits
from tests.harness import deadlines
from tests.support import needs_kernel

SIZE = 3000
#: A loop over the input that made five calls for each item, and never looked, would pass this.
MOST_CALLS = 15_000


@pytest.fixture(scope="module")
def calls():
    deadlines.warm_up()
    return deadlines.calls_of(SIZE)


def check(call):
    stretch, functions = deadlines.longest_stretch(call, 100 * SIZE)
    assert stretch < MOST_CALLS, functions


@pytest.mark.pure
@pytest.mark.parametrize("name", deadlines.ON_TEXTS)
def test_on_a_long_text_or_template(calls, name):
    check(calls[name])


@pytest.mark.pure
@pytest.mark.slow
@pytest.mark.parametrize("name", deadlines.ON_PATTERNS)
def test_on_a_large_pattern(calls, name):
    for shape in deadlines.SHAPES:
        check(calls[f"{name}: {shape}"])


def test_a_loop_that_never_looks_is_seen():
    with pytest.raises(AssertionError, match="never_looks"):
        check(lambda _: [len(str(each)) for each in range(MOST_CALLS)])


def test_every_subcommand_is_counted():
    """`fuzz` times another process, so the tests of the fuzzer count its requests instead."""
    counted = {name.split()[1] for name in deadlines.ON_PATTERNS if name.startswith("ecmare ")}
    assert counted == COMMANDS.keys() - {"fuzz"}


@pytest.mark.parametrize("compile_", [ecmare.compile, ecmare.re.compile])
@pytest.mark.parametrize(
    "use",
    [
        lambda pattern, **options: ecmare.example(pattern, **options),
        lambda pattern, **options: ecmare.difference("b", pattern, **options),
        lambda pattern, **options: ecmare.distinguish(pattern, "b", **options),
        lambda pattern, **options: ecmare.find_divergence(pattern, **options),
        lambda pattern, **options: ecmare.worst_case(pattern, **options),
        lambda pattern, **options: next(ecmare.examples(pattern, **options)),
    ],
)
def test_an_analysis_takes_its_patterns_timeout_unless_it_has_one(compile_, use, monkeypatch):
    pattern, hours = compile_("(?:a|ab)+c", timeout=1000), iter(range(0, 10**12, 3600))
    monkeypatch.setattr(limits, "monotonic", lambda: next(hours))
    with pytest.raises(ecmare.MatchTimeout):
        use(pattern)
    assert use(pattern, timeout=1e13)


def test_a_strategy_takes_its_patterns_timeout(monkeypatch):
    pattern, hours = ecmare.compile("a+b", timeout=1000), iter(range(0, 10**12, 3600))
    monkeypatch.setattr(limits, "monotonic", lambda: next(hours))
    with pytest.raises(ecmare.MatchTimeout):
        from_regex(pattern)


def test_each_step_of_examples_has_its_own_time_and_leaves_no_deadline(monkeypatch):
    now = [0]
    monkeypatch.setattr(limits, "monotonic", lambda: now[0])
    texts = []
    for text in ecmare.examples("[abc]", timeout=1000):
        texts.append((text, limits.seconds_left()))
        now[0] += 3600
    assert texts == [("a", None), ("b", None), ("c", None)]


@needs_kernel
def test_the_kernel_looks_at_the_clock_within_one_replacement():
    """The result would need a terabyte."""
    with pytest.raises(ecmare.MatchTimeout):
        ecmare.compile("a", timeout=0.05)._substituted(((0,), 1) * 1_000_000, "a" + "b" * 10**6, 0)
