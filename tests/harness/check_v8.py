"""Compare ecmare with V8 on the cases of `ecmare fuzz`, and account for every difference.

    python -m tests.harness.check_v8 1000000 --seed 1

Unlike that command it also starts searches inside the text, and it shrinks nothing. ECMARE_NODE chooses
the Node.js. The exit code is 1 if any difference is not a named departure of V8.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from itertools import islice
from random import Random

import ecmare
from ecmare.analysis.peers import Case, PeerAnswer, ask_v8
from ecmare.fuzz.cases import random_cases
from ecmare.fuzz.oracle import confirmed
from ecmare.unicode import utf16
from tests.harness.tally import count_verdicts
from tests.harness.v8_departures import INVALID, departure

_BATCH = 5_000


def ask_ecmare(case: Case, engine: str = "auto") -> PeerAnswer:
    pattern, flags, text, start = case
    try:
        regexp = ecmare.RegExp(pattern, flags + "g" * ("g" not in flags), engine=engine)
    except ecmare.PatternError:
        return INVALID
    regexp.last_index = start
    return list(result.indices) if (result := regexp.exec(text)) else []


def verdicts(rng: Random, count: int) -> Iterator[str]:
    """Yield the kind of each result. A failure begins with an exclamation mark."""
    cases = islice(random_cases(rng.getrandbits(32)), count)
    while drawn := list(islice(cases, _BATCH)):
        # V8 would be as slow as the standard's algorithm on the others.
        quick = [case for case in drawn if confirmed(case)]
        yield from ["too slow for a backtracker"] * (len(drawn) - len(quick))
        batch = [(*c, rng.choice([0, 0, rng.randint(0, utf16.length(c.text) + 1)])) for c in quick]
        yield from map(_verdict, batch, ask_v8(batch, timeout=600))


def _verdict(case: Case, answer: PeerAnswer) -> str:
    theirs = INVALID if isinstance(answer, str) and "SyntaxError" in answer else answer
    if (ours := ask_ecmare(case)) == theirs:
        return INVALID if ours == INVALID else "match" if ours else "no match"
    # Only the standard's own answer can be excused for differing from V8's.
    name = ours == ask_ecmare(case, "spec") and departure(case, ours, theirs)
    return f"V8 {name}" if name else f"! {case!a}: ecmare {ours}, V8 {theirs}"


if __name__ == "__main__":
    sys.exit(count_verdicts(__doc__, verdicts))
