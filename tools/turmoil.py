"""Use ecmare from threads, forked children and signal handlers at once, with timeouts and Ctrl-C.

    python -m tools.turmoil CALLS [--seed N]

Each call must give the answer of `spec`, unless its own short timeout or a Ctrl-C stops it. The calls
are seeded, though the way in which they interleave is not. It needs a POSIX system.
"""

from __future__ import annotations

import argparse
import gc
import json
import os
import signal
import sys
import warnings
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from random import Random
from typing import Any, NamedTuple

import ecmare
from ecmare.fuzz.patterns import Features, random_flags, random_pattern, random_text
from ecmare.support.limits import Budget

_ENGINES = {"ecma": ("auto", "derivative", "spec"), "posix": ("auto", "derivative", "antimirov")}
_THREADS = 3
_USES: list[Callable[[ecmare.Pattern, str], object]] = [
    lambda pattern, text: [match.regs for match in pattern.finditer(text)],
    lambda pattern, text: pattern.findall(text),
    lambda pattern, text: pattern.split(text),
    lambda pattern, text: pattern.sub(lambda match: f"<{match.lastindex}>", text),
]


class Case(NamedTuple):
    source: str
    flags: str
    semantics: str
    text: str
    use: Callable[[ecmare.Pattern, str], object]
    engines: tuple[str, ...]
    #: None for a search that would never end.
    expected: object


def make_cases(rng: Random) -> list[Case]:
    """Return small cases for every engine, long ones for the kernel, and one that never ends."""
    features, cases = Features(depth=2), list[Case]()
    while len(cases) < 40:
        flags, semantics = random_flags(rng, features), rng.choice(list(_ENGINES))
        source, text = random_pattern(rng, features, flags), random_text(rng, features, 20)
        use, oracle = (
            rng.choice(_USES),
            ecmare.compile(source, flags, semantics=semantics, engine="spec"),
        )
        with suppress(ecmare.LimitError), Budget(300):
            expected = use(oracle, text)
            cases.append(Case(source, flags, semantics, text, use, _ENGINES[semantics], expected))
    words = ["".join(rng.choices("abcdefgh", k=5)) for _ in range(300)]
    for semantics in _ENGINES:
        for source in (
            rf"\b(?:{'|'.join(words)})\b",
            "(a|ab)([b-e]{2,9})h",
            r"(?<= )[^ ](?=(g+)h)",
        ):
            unit = f" {' '.join(rng.sample(words, 8))} 😀gh abbeh "
            found = ecmare.findall(source, unit, semantics=semantics, engine="spec")
            text = (unit + "abcde" * (20_000 if ecmare.HAS_KERNEL else 20)) * 3
            cases.append(Case(source, "", semantics, text, _USES[1], ("auto",), found * 3))
    endless = Case(
        r"^(a|a?)*(a*)(a*)(a*)(a*)(a*)\1\2\3\4\5\6b",
        "",
        "ecma",
        "a" * 100 + "!b",
        _USES[1],
        ("auto", "spec"),
        None,
    )
    return [*cases, endless, endless]


def call(case: Case, rng: Random) -> str:
    """Make one call, and return "right" or "timed out". A wrong answer or any other error raises."""
    timeout = rng.choice([1e-4, 2e-3] if case.expected is None else [None, None, 1e-4, 2e-3, 600])
    options: dict[str, Any] = {"semantics": case.semantics, "engine": rng.choice(case.engines)}
    if rng.random() < 0.01:
        ecmare.purge()
    try:
        pattern = ecmare.compile(case.source, case.flags, timeout=timeout, **options)
        answer = case.use(pattern, case.text)
    except ecmare.MatchTimeout:
        if timeout in (None, 600):
            raise
        return "timed out"
    if answer != case.expected:
        raise AssertionError(f"{pattern!r} gave {answer!r} for {case.expected!r}")
    return "right"


def interrupted_call(case: Case, rng: Random) -> str:
    """Set off a handler during a call. It makes a call of its own, and may then raise Ctrl-C."""
    # The handler pops this, so a signal that comes late cannot raise twice, or outside the `try`.
    armed = list[bool]()

    def handler(*_: object) -> None:
        if ecmare.findall("(a|b)+c", "abc" * 9, engine=engine) != ["b"] * 9:
            raise AssertionError("a handler got a wrong answer")
        if armed and armed.pop():
            raise KeyboardInterrupt

    engine = rng.choice(_ENGINES["ecma"])
    signal.signal(signal.SIGALRM, handler)
    try:
        armed.append(rng.random() < 0.7)
        signal.setitimer(signal.ITIMER_REAL, 10 ** rng.uniform(-4.5, -2.5))
        outcome = call(case, rng)
        armed.clear()
    except KeyboardInterrupt:
        return "interrupted"
    signal.setitimer(signal.ITIMER_REAL, 0)
    return outcome


def forked_calls(cases: list[Case], rng: Random) -> str:
    child = os.fork()
    if child == 0:
        status = 1
        try:
            for case in rng.sample(cases, 5):
                call(case, rng)
            status = not gc.isenabled()
        except Exception as error:
            print(f"in a child: {error!r}", file=sys.stderr, flush=True)
        finally:
            os._exit(status)
    if os.waitpid(child, 0)[1]:
        raise AssertionError("a child failed")
    return "forked"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("calls", type=int, help="for each thread")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    rng = Random(args.seed)
    cases = make_cases(rng)
    warnings.filterwarnings("ignore", "This process .* is multi-threaded")
    sys.setswitchinterval(1e-4)

    def work(own: Random) -> Counter[str]:
        return Counter(call(own.choice(cases), own) for _ in range(args.calls))

    with ThreadPoolExecutor(_THREADS) as pool:
        others = pool.map(work, [Random(rng.random()) for _ in range(_THREADS)])
        tally = Counter(
            interrupted_call(rng.choice(cases), rng) if turn % 40 else forked_calls(cases, rng)
            for turn in range(args.calls)
        )
        print(json.dumps(sum(others, tally)))


if __name__ == "__main__":
    main()
