"""The command line of a check that gives each random pattern one verdict."""

from __future__ import annotations

import argparse
from collections import Counter
from collections.abc import Callable, Iterable
from random import Random


def count_verdicts(
    description: str | None, verdicts: Callable[[Random, int], Iterable[str]]
) -> int:
    """Read a number of patterns and a seed from the command line, and `report` their verdicts."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("patterns", type=int)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    return report(verdicts(Random(args.seed), args.patterns))


def report(verdicts: Iterable[str]) -> int:
    """Print how often each verdict comes. Return 1 if any is a failure, which begins with "!"."""
    tally = Counter(verdicts)
    for kind, count in tally.most_common():
        print(f"{count:8,} {kind}")
    return int(any(kind.startswith("!") for kind in tally))
