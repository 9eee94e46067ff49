"""How the benchmarks take a time."""

from __future__ import annotations

import time
from collections.abc import Callable


def seconds(run: Callable[[], object]) -> float:
    began = time.perf_counter()
    run()
    return time.perf_counter() - began


def best(*runs: Callable[[], object], rounds: int = 5, budget: float = 0.3) -> list[float]:
    """Return the least time of each function, in seconds.

    They take turns, so that a slow spell of the machine hits all. Each is repeated for about `budget`
    seconds in all, and sits out the remaining rounds once it has taken 2 seconds.
    """
    times: list[list[float]] = [[] for _ in runs]
    for _ in range(rounds):
        for run, taken in zip(runs, times, strict=True):
            if sum(taken) < 2:
                stop = time.perf_counter() + budget / rounds
                taken.append(seconds(run))
                while time.perf_counter() < stop:
                    taken.append(seconds(run))
    return list(map(min, times))
