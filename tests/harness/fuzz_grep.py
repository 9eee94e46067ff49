"""Check random BREs and EREs with backreferences: against the defining rules, and GNU grep.

    python -m tests.harness.fuzz_grep 100000 [--seed N]

The `auto` engine must give the spans and groups of `spec`, which runs POSIX's defining rules. Where
ecmare and GNU grep select different lines, Python's `re` decides. If `re` sides with ecmare, glibc is
at fault. If only GNU grep and `re` match a line, that is excused where ecmare warns that `re` has rules
of its own for the pattern: it takes an empty iteration, or keeps a group from an earlier iteration.
"""

from __future__ import annotations

import os
import re
import subprocess
import sys
from collections.abc import Iterator
from random import Random

import ecmare
from ecmare.fuzz.patterns import repetitive_text
from ecmare.syntax.dialects import parse
from tests.harness.agreement import answers
from tests.harness.tally import count_verdicts

_QUANTIFIERS = ("*", "*", "+", "?", "{2}", "{0,2}", "{1,2}")
AS_BASIC = {ord(operator): "\\" + operator for operator in "(){}|+?"}
_LINES = 4
#: The seconds after which either side is taken to be exponential, and the case is left out.
_PATIENCE = 2


class _Writer:
    """Writes an ERE. As glibc demands, a reference is to a group that has ended in its own branch."""

    def __init__(self, rng: Random) -> None:
        self.rng, self.count = rng, 0

    def branch(self, depth: int, ended: list[int]) -> str:
        return "".join(self.term(depth, ended) for _ in range(self.rng.randint(1, 3)))

    def term(self, depth: int, ended: list[int]) -> str:
        rng, roll = self.rng, self.rng.random()
        if roll < 0.35 and depth and self.count < 9:
            atom = self.group(depth, ended)
        elif roll > 0.75 and ended:
            atom = f"\\{rng.choice(ended)}"
        else:
            atom = rng.choice(["a", "a", "b", "c", ".", "[ab]"])
        return atom + rng.choice(_QUANTIFIERS) * (rng.random() < 0.35)

    def group(self, depth: int, ended: list[int]) -> str:
        number = self.count = self.count + 1
        scopes = [ended.copy() for _ in range(self.rng.choice([1, 1, 2]))]
        body = "|".join(self.branch(depth - 1, scope) for scope in scopes)
        ended[:] = sorted({number}.union(*scopes))
        return f"({body})"

    def pattern(self) -> str:
        rng, ended = self.rng, list[int]()
        first = self.group(2, ended) + rng.choice(_QUANTIFIERS) * (rng.random() < 0.35)
        middle = self.term(1, ended) if rng.random() < 0.6 else ""
        last = f"\\{rng.choice(ended)}"
        return "^" * (rng.random() < 0.4) + first + middle + last + "$" * (rng.random() < 0.4)


def _gnu_lines(option: str, source: str, lines: list[str]) -> list[bool] | None:
    try:
        done = subprocess.run(
            ["grep", "-n", option, "-e", source],
            input="".join(f"{line}\n" for line in lines).encode(),
            capture_output=True,
            env={"LC_ALL": "C", "PATH": os.environ["PATH"]},
            timeout=_PATIENCE,
        )
    except subprocess.TimeoutExpired:
        return None
    selected = {int(line.partition(b":")[0]) for line in done.stdout.splitlines()}
    return [n in selected for n in range(1, len(lines) + 1)] if done.returncode in (0, 1) else None


def _explanation(source: str, line: str, is_ours: bool) -> str:
    """Return the verdict on a line that only one of ecmare and GNU grep selects.

    `is_ours` is true if that is ecmare. `source` is an ERE that is also valid for `re`.
    """
    in_re = re.search(source, line) is not None
    if in_re and is_ours:
        return "GNU grep misses a line that re matches too"
    if in_re and parse(source, "", "python").departures:
        return "GNU grep, like re, takes an empty iteration or keeps an earlier one's group"
    if not (in_re or is_ours):
        return "GNU grep selects a line that re does not match either"
    return f"! {source} differs from GNU grep on {line!r}"


def verdicts(rng: Random, count: int) -> Iterator[str]:
    """Yield a kind of result for each pattern. A failure begins with an exclamation mark."""
    for _ in range(count):
        extended = _Writer(rng).pattern()
        source, syntax, option = rng.choice(
            [(extended, "ere", "-E"), (extended.translate(AS_BASIC), "bre", "-G")]
        )
        lines = [repetitive_text(rng) for _ in range(_LINES)]
        ours, rules = (
            ecmare.compile(
                source, semantics="posix", syntax=syntax, engine=engine, timeout=_PATIENCE
            )
            for engine in ("auto", "spec")
        )
        try:
            wrong = [line for line in lines if answers(ours, line) != answers(rules, line)]
        except ecmare.MatchTimeout:
            yield "too slow for ecmare"
            continue
        theirs = _gnu_lines(option, source, lines)
        if wrong:
            yield f"! {source} differs from the rules on {wrong}"
        elif theirs is None:
            yield "GNU grep gives no answer"
        else:
            differing = (
                (line, a)
                for line, b in zip(lines, theirs, strict=True)
                if (a := bool(ours.search(line))) != b
            )
            yield min((_explanation(extended, *each) for each in differing), default="the same")


if __name__ == "__main__":
    sys.exit(count_verdicts(__doc__, verdicts))
