"""How time and memory grow from 100,000 to 1,000,000 characters on hostile input.

Each measurement is a fresh process that compiles the pattern and goes through every match, reading
its groups. Time is the best of a few such processes. Memory is the peak that Python's allocators
hand out, which the kernel also uses.
"""

from __future__ import annotations

import argparse
import sys
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor

import ecmare
from tests.harness.hostile_families import FAMILIES

LENGTHS = (100_000, 1_000_000)
MOST_GROWTH = 15


def measure(name: str, semantics: str, length: int, memory: bool) -> float:
    family = FAMILIES[name]
    text = family.text(length)
    if memory:
        tracemalloc.start()
    began = time.perf_counter()
    family.run(ecmare.compile(family.pattern, semantics=semantics), text)
    return tracemalloc.get_traced_memory()[1] if memory else time.perf_counter() - began


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="run the families whose name holds this")
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    print(f"{'':34}{'ms':>9}{'ms, 10 x':>10}{'growth':>8}{'MB':>9}{'MB, 10 x':>10}{'growth':>8}")
    worst = [0.0, 0.0]
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for name in (name for name in FAMILIES if args.only in name):
            for semantics in ("ecma", "posix"):
                row = f"{name:28}{semantics:6}"
                for memory, runs, unit in ((False, args.runs, 1e-3), (True, 1, 1e6)):
                    small, large = (
                        min(
                            pool.submit(measure, name, semantics, length, memory).result()
                            for _ in range(runs)
                        )
                        for length in LENGTHS
                    )
                    worst[memory] = max(worst[memory], large / small)
                    row += f"{small / unit:9.1f}{large / unit:10.1f}{large / small:8.1f}"
                print(row, flush=True)
    print(f"worst growth for 10 x the text: time {worst[0]:.1f} x, memory {worst[1]:.1f} x")
    return int(max(worst) > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
