"""The command line of a check that gives each random pattern one verdict."""

from __future__ import annotations

import argparse
from collections import Counter
from collections.abc import Callable, Iterable
from random import Random


def count_verdicts(
    description: str | None, verdicts: Callable[[Random, int], Iterable[str]]
) -> int:
    """Print how often each comes, and return 1 if any is a failure: one that begins with "!"."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("patterns", type=int)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    tally = Counter(verdicts(Random(args.seed), args.patterns))
    for kind, count in tally.most_common():
        print(f"{count:8,} {kind}")
    return int(any(kind.startswith("!") for kind in tally))
