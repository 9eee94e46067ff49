"""Check `worst_case` on random patterns, for each method, against counts of steps.

    python -m tests.harness.check_growth 5000 [--seed N]

On the attack text that `worst_case` gives, the steps must grow as fast as it says. Where it claims a
proof, they may grow no faster on random pumped texts: a prefix, a short piece n times, and a suffix.
A rewrite must give the call's result on every short text.

Half of the patterns are Python's, with atomic groups and conditionals. The plain backtracker counts the
steps. For some of JavaScript's the transcription of ECMA-262 does too, in checks of the deadline, which
its trampoline makes once in 128 calls.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle, islice, product
from math import inf, log2
from random import Random

import ecmare
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.redos.attacks import Attack, measured_degree
from ecmare.analysis.redos.calls import METHODS, Call
from ecmare.analysis.redos.variants import with_own_rules
from ecmare.backtracker.search import StepCounter
from ecmare.fuzz.patterns import Features, random_pattern
from ecmare.support.limits import Budget
from tests.harness.cpython_faults import spelt
from tests.harness.fuzz_python import loops_and_groups
from tests.harness.tally import count_verdicts

_MOST_STEPS = 1500
#: A few patterns would take many seconds each, mostly to end as unknown.
_SECONDS = 0.5
_PUMPS = ["".join(letters) for length in (1, 2) for letters in product("abc ", repeat=length)]
_TEXTS, _COUNTED_TEXTS = 6, 16
_SHORT_TEXTS = ["".join(each) for length in range(5) for each in product("abc", repeat=length)]
#: The share of JavaScript's patterns that are run on the transcription too.
_ON_THE_TRANSCRIPTION = 0.1
#: How far a measured degree may be from the true one. On short texts the lower terms still count.
_SLACK = 0.6


def results(pattern: ecmare.Pattern, method: str, text: str) -> list[object]:
    found = getattr(pattern, method)(text)
    matches = list(found) if method == "finditer" else [found]
    return [m and (m.lastindex, *map(m.span, range(pattern.groups + 1))) for m in matches]


def steps(call: Callable[[str], object], text: str) -> float:
    budget = Budget(_MOST_STEPS)
    try:
        with budget:
            call(text)
    except ecmare.LimitError:
        return inf
    return _MOST_STEPS - budget._left


def slopes(
    call: Callable[[str], object], text: Callable[[int], str], enough: Callable[[float], bool]
) -> float | None:
    """Estimate the degree of growth: the k for which twice the text takes 2**k times the steps.

    It doubles n in `text(n)` until an estimate is `enough` or the budget is spent. The result is
    None if there is nothing to estimate from.
    """
    counts, slope = [steps(call, text(4))], None
    for n in (8, 16, 32, 64, 128, 256, 512):
        counts.append(steps(call, text(n)))
        if counts[-1] == inf:
            return None if counts[-2] == inf else max(slope or 0, log2(_MOST_STEPS / counts[-2]))
        if len(counts) > 2 and counts[-2] > counts[-3] + 3:
            slope = log2(max(counts[-1] - counts[-2], 1) / (counts[-2] - counts[-3]))
            if enough(slope):
                break
        elif n >= 32 and enough(1):
            return 1
    return slope or 0  # With no estimate, the steps never grew.


def _degree(worst: ecmare.WorstCase) -> float:
    return inf if worst.growth == "exponential" else worst.degree or 1


def _random_attack(rng: Random) -> Attack:
    return Attack((rng.choice(["", *_PUMPS]), rng.choice(_PUMPS), rng.choice(["", *"abc \n"])), ())


def by_the_transcription(
    source: str, method: str, worst: ecmare.WorstCase, rng: Random
) -> str | None:
    """Return how the transcription's steps contradict a verdict, if they do."""
    degree, spec = _degree(worst), partial(results, ecmare.compile(source, engine="spec"), method)
    if degree > 1:
        least = min(degree, 3) - _SLACK
        slope = slopes(spec, lambda n: worst.text(n) or "", lambda each: each >= least)
        if slope is not None and slope < least and steps(spec, worst.text(512) or "") < inf:
            return f"! {source} is {worst}, but its slope is {slope:.2f}"
    for _ in range(_TEXTS if worst.proved and degree < inf else 0):
        attack = _random_attack(rng)
        slope = slopes(spec, attack.text, lambda each: each <= degree + _SLACK)
        if slope is None or slope <= degree + _SLACK:
            continue
        counted = counter(source, "", "ecma", method)
        # A bounded repeat looks like growth until the text is longer than its bound, so confirm
        # the slope on a long text.
        if steps(spec, attack.text(512)) < inf or _far_degree(counted, attack) > degree:
            return f"! {source} is {worst}, but has the slope {slope:.2f} on {attack.parts}"
    return None


def by_the_backtracker(
    source: str, syntax: str, method: str, worst: ecmare.WorstCase, rng: Random
) -> str | None:
    degree, counted = _degree(worst), counter(source, "", syntax, method)
    for _ in range(_COUNTED_TEXTS if worst.proved and degree < inf else 0):
        attack = _random_attack(rng)
        small, large = (counted.steps(attack.text(n)) for n in (12, 24))
        if large > small * 2 ** (degree + _SLACK) and _far_degree(counted, attack) > degree:
            return f"! {source} is {worst}, but grows faster on {attack.parts}"
    if worst.rewrite is None:
        return None
    ours, theirs = (
        ecmare.compile(each, syntax=syntax, semantics=syntax) for each in (source, worst.rewrite)
    )
    for text in [*_SHORT_TEXTS, *(_random_attack(rng).text(3) for _ in range(20))]:
        if results(ours, method, text) != results(theirs, method, text):
            return f"! {source} is {worst}, but its rewrite differs on {text!r}"
    return None


def counter(source: str, flags: str, syntax: str, method: str | None = None) -> StepCounter:
    analysed = Analysed.given(source, flags, syntax, None)
    return Call.of(analysed.parsed.arguments, method).counter(with_own_rules(analysed))


def _far_degree(counted: StepCounter, attack: Attack) -> float:
    return measured_degree(counted, attack, 100, inf)


def _random_source(rng: Random, syntax: str) -> str:
    features = Features(lookarounds=rng.random() < 0.4, backreferences=rng.random() < 0.2, depth=2)
    while True:
        body = (
            random_pattern(rng, features) if syntax == "ecma" else spelt(loops_and_groups(rng, 2))
        )
        if ecmare.is_valid(body, syntax=syntax):
            return body + rng.choice(["", "$", "c"])


def verdicts(rng: Random, count: int, timeout: float | None = None) -> Iterator[str]:
    """Yield the kind of each result. A failure begins with an exclamation mark."""
    for syntax in islice(cycle(["ecma", "python"]), count):
        source = _random_source(rng, syntax)
        is_transcribed = syntax == "ecma" and rng.random() < _ON_THE_TRANSCRIPTION
        for method in METHODS:
            try:
                worst = ecmare.worst_case(source, syntax=syntax, timeout=timeout, method=method)
            except ecmare.MatchTimeout:
                yield "unknown"
                continue
            failure = by_the_backtracker(source, syntax, method, worst, rng)
            if is_transcribed:
                failure = failure or by_the_transcription(source, method, worst, rng)
            is_plain = worst.proved or worst.growth == "unknown"
            yield failure or worst.growth + ", unproved" * (not is_plain) + ", rewritten" * bool(
                worst.rewrite
            )


if __name__ == "__main__":
    sys.exit(count_verdicts(__doc__, partial(verdicts, timeout=_SECONDS)))
