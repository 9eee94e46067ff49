"""Check every engine and every kernel strategy against `spec`, on seeded random cases.

python -m tests.harness.agreement ecma 200000
python -m tests.harness.agreement posix 200000 --seed 7
python -m tests.harness.agreement ecma 20000 --large

ECMARE_RIVALS="derivative antimirov" in the environment limits the engines, here and in the tests.
"""

from __future__ import annotations

import argparse
import os
import sys
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from random import Random

import ecmare
from ecmare.api.arguments import checked_arguments
from ecmare.api.engines import build
from ecmare.api.parsed import Parsed
from ecmare.core.tuning import PLAIN, Tuning
from ecmare.fuzz.patterns import (
    Features,
    random_flags,
    random_pattern,
    random_text,
    referring_pattern,
    repetitive_text,
)
from ecmare.support.interface import ECMA
from ecmare.support.limits import Budget
from tests.harness.generate_large import ALPHABETS, astral_text, large_pattern, long_text

#: The kernel optimises a pattern, starts its memo and builds its DFA only after enough work, which
#: a short text never gives it. These force each from the first step, or one after another in a few calls.
STRATEGIES = {
    "tuned": Tuning(tune_after=0, automaton_after=-1),
    "memo": Tuning(tune_after=0, automaton_after=-1, memo_after=0),
    "elastic": Tuning(tune_after=0, automaton_after=-1, memo_after=0, elastic_above=0),
    "automaton": Tuning(tune_after=0, automaton_after=0),
    "plain automaton": Tuning(tune_after=10**12, automaton_after=0),
    "in stages": Tuning(tune_after=400, automaton_after=30, memo_after=100, elastic_above=1),
}
TEXTS_PER_PATTERN = 4
#: `spec` takes exponential time on a few random patterns. A case is left out if it needs more units
#: of work than this.
ORACLE_BUDGET = 3_000
#: Under POSIX with a backreference, the kernel can be exponential where `spec` is not, as it tries
#: one by one the paths that `spec` merges. A case that takes it this many seconds is left out too.
_PATIENCE = 2.0
#: Templates in which `%` stands for a random pattern. The first lot read far before or after the
#: match. The second can give one answer whether an emoji is one character or two, so the kernel
#: may search the text as it is, without splitting it into UTF-16 code units.
_FAR_REACHING = (
    *(
        "(?<=c.*)(?:%)",
        "(?<!^[^c]*)(?:%)",
        "(?<=.{40})(?:%)",
        "(?:%)(?=[^c]*c)",
        "(?:%).{35}",
        "(?:%)[^c]*$",
        "(?:%)(?=[^c]*$)",
        "(?:%)(?![^c]*$)",
        "(?=(.*))(?:%)",
    ),
    *("a([^c]*)c(?:%)", "([^c]+)", "(?:%)b(.*)", "^(.*?)c", "(?:%)c|a.+?b"),
)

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
    patterns, arguments = {}, checked_arguments(source, flags, semantics, syntax)
    if semantics == "posix" and not build(arguments).linear:
        arguments = arguments._replace(timeout=_PATIENCE)
    for engine in ("auto", "derivative", "antimirov", "llmatch", "vm"):
        with suppress(ecmare.UnsupportedError):
            patterns[engine] = build(arguments._replace(engine=engine))
    with suppress(ecmare.UnsupportedError):
        patterns["plain derivative"] = build(arguments._replace(engine="derivative"), PLAIN)
    for name, tuning in STRATEGIES.items() if ecmare.HAS_KERNEL else ():
        patterns[name] = build(arguments, tuning)
    return {name: each for name, each in patterns.items() if _is_wanted(each.engine)}


def engines_for(semantics: str) -> set[str]:
    """Return the engines that `rivals` must have for a pattern with no backreference, `&` or `~`."""
    others = ["antimirov", "llmatch"] if semantics == "posix" else ["vm"] * ecmare.HAS_KERNEL
    return set(filter(_is_wanted, ["auto", "derivative", *others]))


def _is_wanted(engine: str) -> bool:
    wanted = os.environ.get("ECMARE_RIVALS", "").split()
    return engine in wanted or not wanted


@dataclass
class Tally:
    """Runs cases, and counts how much was compared, so that a test can tell a run that proves little."""

    #: The texts on which the engines were compared with `spec`.
    checked: int = 0
    #: Those of them that have a match.
    matched: int = 0
    #: How many of them each engine ran. An engine that refuses a pattern is left out for it.
    by_engine: Counter[str] = field(default_factory=Counter)
    #: A description of each wrong answer.
    wrong: list[str] = field(default_factory=list)

    def check(
        self, source: str, flags: str, semantics: str, syntax: str, cases: Iterable[tuple[str, int]]
    ) -> None:
        """Compile one pattern once for each engine, and run it on each text, from the given position."""
        oracle = build(checked_arguments(source, flags, semantics, syntax, "spec"))
        patterns = rivals(source, flags, semantics, syntax)
        for text, pos in cases:
            try:
                with Budget(ORACLE_BUDGET):
                    expected = answers(oracle, text, pos)
            except ecmare.LimitError:
                continue
            try:
                for name, pattern in patterns.items():
                    if (actual := answers(pattern, text, pos)) != expected:
                        case = f"{source!r} {flags!r} on {text!r} from {pos}"
                        self.wrong.append(f"{name}: {case}: {actual}, not {expected}")
            except ecmare.MatchTimeout:
                continue
            self.checked += 1
            self.matched += bool(expected[0])
            self.by_engine.update({pattern.engine for pattern in patterns.values()})

    def try_small(self, rng: Random, semantics: str, features: Features) -> None:
        """Small patterns, on texts of a few characters."""
        flags, syntax = random_flags(rng, features), "boolean" if features.boolean else "ecma"
        source = random_pattern(rng, features, flags)
        texts = (random_text(rng, features) for _ in range(TEXTS_PER_PATTERN))
        self.check(source, flags, semantics, syntax, (_placed(rng, text) for text in texts))

    def try_references(self, rng: Random, semantics: str, features: Features) -> None:
        """Patterns that are sure to have a backreference, and texts that repeat themselves."""
        source = referring_pattern(rng, features)
        texts = (repetitive_text(rng) for _ in range(TEXTS_PER_PATTERN))
        syntax = "boolean" if features.boolean else "ecma"
        self.check(source, "", semantics, syntax, ((text, 0) for text in texts))

    def try_large(self, rng: Random, semantics: str, features: Features) -> None:
        """Lists of words and large counts, on long texts of matches and near misses."""
        flags, syntax = random_flags(rng, features), "boolean" if features.boolean else "ecma"
        alphabet = rng.choice(ALPHABETS)
        source = large_pattern(rng, features, flags, alphabet)
        root = Parsed.read(checked_arguments(source, flags, syntax=syntax)).core(ECMA).root
        # Python stores a whole string at the width of its widest character: 1, 2 or 4 bytes.
        texts = (
            long_text(rng, root, alphabet, length) + widest
            for length, widest in ((80, ""), (160, "♫"), (40, "😀"))
        )
        # The engines cap a repeat's count by the length of the text, which a very short one tests.
        short = long_text(rng, root, alphabet, 3)[:3]
        self.check(source, flags, semantics, syntax, (_placed(rng, t) for t in (*texts, short)))

    def try_astral(self, rng: Random, semantics: str, features: Features) -> None:
        """Texts with many surrogate pairs, longer than the first window that is split into code units."""
        features = replace(features, depth=2)
        flags = random_flags(rng, replace(features, wide=True))
        source = random_pattern(rng, features, flags)
        if rng.random() < 0.4:
            source = rng.choice(_FAR_REACHING).replace("%", source)
        texts = (astral_text(rng) for _ in range(TEXTS_PER_PATTERN))
        cases = ((text, rng.choice([0, rng.randint(0, len(text))])) for text in texts)
        self.check(source, flags, semantics, "boolean" if features.boolean else "ecma", cases)


def _placed(rng: Random, text: str) -> tuple[str, int]:
    return text, rng.choice([0, 0, 0, rng.randint(0, len(text))])


def random_features(rng: Random, semantics: str, *, backreferences: bool = True) -> Features:
    return Features(
        lookarounds=rng.random() < 0.6,
        backreferences=backreferences and rng.random() < 0.25,
        boolean=semantics == "posix" and rng.random() < 0.35,
        wide=rng.random() < 0.35,
    )


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("semantics", choices=["ecma", "posix", "python"])
    parser.add_argument("cases", type=int, help="how many pairs of a pattern and a text")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--no-backreferences", action="store_true", help="so that every engine runs"
    )
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--large", action="store_true", help="long texts, counts and alternations")
    kind.add_argument("--astral", action="store_true", help="long texts with astral characters")
    kind.add_argument("--references", action="store_true", help="every pattern has a backreference")
    args = parser.parse_args()
    rng, tally = Random(args.seed), Tally()
    chosen = next((kind for kind in ("large", "astral", "references") if vars(args)[kind]), "small")
    attempt = getattr(tally, f"try_{chosen}")
    for _ in range(-(-args.cases // TEXTS_PER_PATTERN)):
        features = random_features(rng, args.semantics, backreferences=not args.no_backreferences)
        reported = len(tally.wrong)
        attempt(rng, args.semantics, features)
        for report in tally.wrong[reported:]:
            print(ascii(report), flush=True)
    print(f"{args.cases} cases, {tally.checked} answered by spec, {len(tally.wrong)} wrong answers")
    return int(bool(tally.wrong))


if __name__ == "__main__":
    sys.exit(main())
