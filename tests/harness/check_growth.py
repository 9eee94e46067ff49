"""Check `worst_case` on random patterns, against the steps of the transcription of ECMA-262.

    python -m tests.harness.check_growth 5000 [--seed N]

On the attack text that `worst_case` gives, the steps must grow as fast as it says. Where it claims a
proof, they may grow no faster on random pumped texts: a prefix, a short piece n times, and a suffix.
A step is one check of the deadline, which the transcription's trampoline makes once in 128 calls.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from itertools import product
from math import inf, log2
from random import Random

import ecmare
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.redos.assessment import backtracker_for
from ecmare.analysis.redos.attacks import Attack, measured_degree
from ecmare.support.limits import Budget
from tests.harness.generate import Features, random_pattern
from tests.harness.tally import count_verdicts

_MOST_STEPS = 1500
_PUMPS = ["".join(letters) for length in (1, 2) for letters in product("abc ", repeat=length)]
_TEXTS = 6
#: How far a measured degree may be from the true one. On short texts the lower terms still count.
_SLACK = 0.6


def steps(pattern: ecmare.Pattern, text: str) -> float:
    budget = Budget(_MOST_STEPS)
    try:
        with budget:
            pattern.search(text)
    except ecmare.LimitError:
        return inf
    return _MOST_STEPS - budget._left


def slopes(
    pattern: ecmare.Pattern, text: Callable[[int], str], enough: Callable[[float], bool]
) -> float | None:
    """Estimate the degree of growth: the k for which twice the text takes 2**k times the steps.

    It doubles n in `text(n)` until an estimate is `enough` or the budget is spent. The result is
    None if there is nothing to estimate from.
    """
    counts, slope = [steps(pattern, text(4))], None
    for n in (8, 16, 32, 64, 128, 256, 512):
        counts.append(steps(pattern, text(n)))
        if counts[-1] == inf:
            return None if counts[-2] == inf else max(slope or 0, log2(_MOST_STEPS / counts[-2]))
        if len(counts) > 2 and counts[-2] > counts[-3] + 3:
            slope = log2(max(counts[-1] - counts[-2], 1) / (counts[-2] - counts[-3]))
            if enough(slope):
                break
        elif n >= 32 and enough(1):
            return 1
    return slope or 0  # With no estimate, the steps never grew.


def verdict(source: str, rng: Random) -> str:
    """Return the kind of result. A failure begins with an exclamation mark."""
    worst, spec = ecmare.worst_case(source), ecmare.compile(source, engine="spec")
    degree = inf if worst.growth == "exponential" else worst.degree or 1
    if degree > 1:
        least = min(degree, 3) - _SLACK
        slope = slopes(spec, lambda n: worst.text(n) or "", lambda each: each >= least)
        if slope is not None and slope < least and steps(spec, worst.text(512) or "") < inf:
            return f"! {source} is {worst}, but its slope is {slope:.2f}"
    for _ in range(_TEXTS if worst.proved and degree < inf else 0):
        attack = Attack(
            (rng.choice(["", *_PUMPS]), rng.choice(_PUMPS), rng.choice(["", *"abc \n"])), ()
        )
        slope = slopes(spec, attack.text, lambda each: each <= degree + _SLACK)
        if slope is None or slope <= degree + _SLACK:
            continue
        # A bounded repeat looks like growth until the text is longer than its bound, so confirm
        # the slope on a long text.
        if steps(spec, attack.text(512)) < inf or _far_degree(source, attack) > degree:
            return f"! {source} is {worst}, but has the slope {slope:.2f} on {attack.parts}"
    return worst.growth + ("" if worst.proved or worst.growth == "unknown" else ", unproved")


def _far_degree(source: str, attack: Attack) -> float:
    return measured_degree(
        backtracker_for(Analysed.given(source, "", "ecma", None)), attack, 100, inf
    )


def verdicts(rng: Random, count: int) -> Iterator[str]:
    for _ in range(count):
        features = Features(
            lookarounds=rng.random() < 0.4, backreferences=rng.random() < 0.2, depth=2
        )
        yield verdict(random_pattern(rng, features) + rng.choice(["", "$", "c"]), rng)


if __name__ == "__main__":
    sys.exit(count_verdicts(__doc__, verdicts))
