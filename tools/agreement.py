"""Check every engine and every kernel strategy against `spec`, on seeded random cases.

python -m tools.agreement ecma 200000
python -m tools.agreement posix 200000 --seed 7
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from contextlib import suppress
from random import Random

import ecmare
from ecmare.api.arguments import checked_arguments
from ecmare.api.engines import build
from ecmare.core.tuning import PLAIN, Tuning
from tools.generate import Features, random_flags, random_pattern, random_text

#: Short texts never earn the kernel's later strategies, so these force each from the first step.
STRATEGIES = {
    "tuned": Tuning(tune_after=0, automaton_after=-1),
    "memo": Tuning(tune_after=0, automaton_after=-1, memo_after=0),
    "automaton": Tuning(tune_after=0, automaton_after=0),
}
TEXTS_PER_PATTERN = 4

Spans = tuple[tuple[int, int], ...]


def spans_of(match: ecmare.Match | None) -> Spans | None:
    return tuple(map(match.span_utf16, range(match.re.groups + 1))) if match else None


def answers(pattern: ecmare.Pattern, text: str, pos: int = 0) -> tuple[object, ...]:
    """Return every span that iterating, matching and matching in full report."""
    every = [spans_of(match) for match in pattern.finditer(text, pos)]
    return every, spans_of(pattern.match(text, pos)), spans_of(pattern.fullmatch(text, pos))


def rivals(
    source: str, flags: str, semantics: str, syntax: str = "ecma"
) -> dict[str, ecmare.Pattern]:
    """Return the pattern on each engine and strategy that can run it, `spec` aside."""
    patterns = {}
    for engine in ("auto", "derivative", "antimirov", "vm"):
        with suppress(ecmare.UnsupportedError):
            patterns[engine] = build(checked_arguments(source, flags, semantics, syntax, engine))
    with suppress(ecmare.UnsupportedError):
        arguments = checked_arguments(source, flags, semantics, syntax, "derivative")
        patterns["plain derivative"] = build(arguments, PLAIN)
    for name, tuning in STRATEGIES.items() if ecmare.HAS_KERNEL else ():
        patterns[name] = build(checked_arguments(source, flags, semantics, syntax), tuning)
    return patterns


def disagreements(rng: Random, semantics: str, features: Features) -> Iterator[str]:
    """Try one random pattern on a few texts, and describe each wrong answer."""
    flags, syntax = random_flags(rng, features), "boolean" if features.boolean else "ecma"
    source = random_pattern(rng, features, flags)
    oracle = ecmare.compile(
        source, flags, semantics=semantics, syntax=syntax, engine="spec", timeout=2
    )
    patterns = rivals(source, flags, semantics, syntax)
    for _ in range(TEXTS_PER_PATTERN):
        text = random_text(rng, features)
        pos = rng.choice([0, 0, 0, rng.randint(0, len(text))])
        try:
            expected = answers(oracle, text, pos)
        except ecmare.MatchTimeout:
            continue  # The oracle is exponential, and now and then a random pattern shows it.
        for name, pattern in patterns.items():
            if (actual := answers(pattern, text, pos)) != expected:
                yield f"{name}: {source!r} {flags!r} on {text!r} from {pos}: {actual}, not {expected}"


def random_features(rng: Random, semantics: str, *, backreferences: bool = True) -> Features:
    return Features(
        lookarounds=rng.random() < 0.6,
        backreferences=backreferences and semantics == "ecma" and rng.random() < 0.25,
        boolean=semantics == "posix" and rng.random() < 0.35,
        wide=rng.random() < 0.35,
    )


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("semantics", choices=["ecma", "posix"])
    parser.add_argument("cases", type=int, help="how many pairs of a pattern and a text")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--no-backreferences", action="store_true", help="so that every engine runs"
    )
    args = parser.parse_args()
    rng, wrong = Random(args.seed), 0
    for _ in range(-(-args.cases // TEXTS_PER_PATTERN)):
        features = random_features(rng, args.semantics, backreferences=not args.no_backreferences)
        for report in disagreements(rng, args.semantics, features):
            wrong += 1
            print(ascii(report), flush=True)
    print(f"{args.cases} cases, {wrong} wrong answers")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
