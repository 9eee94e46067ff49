"""Check `find_divergence` on random patterns, against trying every text up to a length.

python -m tests.harness.check_divergence 2000 --length 6 [--groups]
"""

from __future__ import annotations

import argparse
import sys
from bisect import bisect_right
from collections.abc import Iterator
from itertools import product
from random import Random

import ecmare
from ecmare.analysis.answers import spans_of
from ecmare.fuzz.patterns import Features, random_pattern
from tests.harness.tally import report

#: One of each kind of character that the generated patterns can tell apart.
ALPHABET = "abcd \n"


def verdicts(rng: Random, count: int, length: int, groups: bool) -> Iterator[str]:
    """Yield "witness", "proof" or "undecided" for each pattern, or a fault that begins with "!"."""
    texts = ["".join(letters) for n in range(length + 1) for letters in product(ALPHABET, repeat=n)]
    for _ in range(count):
        source = random_pattern(rng, Features(lookarounds=rng.random() < 0.3, depth=2))
        both = [ecmare.compile(source, semantics=semantics) for semantics in ("ecma", "posix")]
        answer = ecmare.find_divergence(source, groups=groups)
        if answer.witness is not None and not _differs(both, answer.witness, groups):
            yield f"! {source!r}: {answer.witness!r} is no witness"
            continue
        # The answer claims that the two semantics agree on every text up to this length.
        claimed = (
            len(answer.witness) - 1
            if answer.witness is not None
            else length
            if answer.proved
            else answer.searched or 0
        )
        for text in texts[: bisect_right(texts, claimed, key=len)]:
            if _differs(both, text, groups):
                yield f"! {source!r}: {answer}, but they differ on {text!r}"
                break
        else:
            yield (
                "witness"
                if answer.witness is not None
                else "proof"
                if answer.proved
                else "undecided"
            )


def _differs(both: list[ecmare.Pattern], text: str, groups: bool) -> bool:
    ecma, posix = both[0].search(text), both[1].search(text)
    if groups or not (ecma and posix):
        return spans_of(ecma) != spans_of(posix)
    return ecma.span() != posix.span()


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("count", type=int)
    parser.add_argument("--length", type=int, default=6)
    parser.add_argument("--groups", action="store_true")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    return report(verdicts(Random(args.seed), args.count, args.length, args.groups))


if __name__ == "__main__":
    sys.exit(main())
