"""Compare ecmare with V8 on seeded random patterns, both well-formed and mere pattern-like text.

    python -m tests.harness.fuzz_v8 1000000 --seed 1

ECMARE_NODE chooses the Node.js. The exit code is 1 if any difference is not a named departure of V8.
"""

from __future__ import annotations

import argparse
import sys
from collections import Counter
from collections.abc import Iterator
from random import Random

import ecmare
from ecmare.analysis.peers import Case, PeerAnswer, ask_v8
from ecmare.fuzz.patterns import Features, random_flags, random_pattern, random_text
from ecmare.unicode import utf16
from tests.harness.v8_departures import departure

BATCH = 5_000
INVALID = "invalid"
_WIDE = Features(backreferences=True, wide=True)
_NARROW = Features(backreferences=True)
_FRAGMENTS = (
    *"aabbkK01289-,^$.*+?|()()[][]{}\\\\&~<>=!:/ 😀é\ud83d\ude00",
    *(
        "(?:",
        "(?=",
        "(?!",
        "(?<=",
        "(?<!",
        "(?<n>",
        "(?<m>",
        "(?i:",
        "(?-i:",
        "(?m-s:",
        "[^",
        "&&",
        "--",
    ),
    *(
        r"\k<n>",
        r"\k",
        r"\1",
        r"\2",
        r"\0",
        r"\12",
        r"\400",
        r"\c",
        r"\cA",
        r"\x41",
        r"\x",
        r"\b",
        r"\B",
    ),
    *(
        r"\u",
        r"\u0061",
        r"\u{61}",
        r"\ud83d",
        r"\ude00",
        r"\d",
        r"\W",
        r"\s",
        r"\-",
        r"\q{",
        r"\q{ab|a}",
    ),
    *(r"\p{L}", r"\P{Lu}", r"\p{", r"\p{Emoji_Keycap_Sequence}", "{1}", "{0,2}", "{2,1}", "{1,}"),
)


def random_cases(rng: Random) -> Iterator[Case]:
    while True:
        features = rng.choice([_WIDE, _WIDE, _NARROW])
        flags = random_flags(rng, features)
        if features.wide and rng.random() < 0.5:
            pattern, texts = "".join(rng.choices(_FRAGMENTS, k=rng.randint(1, 7))), 1
        else:
            pattern, texts = random_pattern(rng, features, flags), 2
        for _ in range(texts):
            text = random_text(rng, features)
            text += "".join(rng.choices(pattern, k=3)) if texts == 1 else ""
            yield pattern, flags, text, rng.choice([0, 0, rng.randint(0, utf16.length(text) + 1)])


def ask_ecmare(case: Case, engine: str = "auto") -> PeerAnswer:
    pattern, flags, text, start = case
    try:
        regexp = ecmare.RegExp(pattern, flags + "g", engine=engine)
    except ecmare.PatternError:
        return INVALID
    regexp.last_index = start
    return list(result.indices) if (result := regexp.exec(text)) else []


def differences(
    count: int, seed: int, agreed: Counter[str] | None = None
) -> Iterator[tuple[str | None, str]]:
    """Yield, for each difference, the name of V8's departure if it is one, and a description.

    The other cases are counted in `agreed`, as "invalid", "no match" or "match".
    """
    cases = random_cases(Random(seed))
    for done in range(0, count, BATCH):
        batch = [next(cases) for _ in range(min(BATCH, count - done))]
        for case, answer in zip(batch, ask_v8(batch, timeout=600), strict=True):
            theirs = INVALID if isinstance(answer, str) and "SyntaxError" in answer else answer
            if isinstance(theirs, str) and theirs != INVALID:
                raise RuntimeError(theirs)
            if (ours := ask_ecmare(case)) != theirs:
                # Only the standard's own answer can be excused for differing from V8's.
                is_standard = ours == ask_ecmare(case, "spec")
                name = departure(case, ours, theirs) if is_standard else None
                yield name, f"{case!a}: ecmare {ours}, V8 {theirs}"
            elif agreed is not None:
                agreed[INVALID if ours == INVALID else "match" if ours else "no match"] += 1


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("count", type=int)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    tally: Counter[str | None] = Counter()
    for name, description in differences(args.count, args.seed):
        tally[name] += 1
        if name is None:
            print(description, flush=True)
    unexplained = tally.pop(None, 0)
    for name, count in tally.most_common():
        print(f"{count} where V8 {name}")
    print(f"{args.count} cases, {unexplained} unexplained differences")
    return int(unexplained > 0)


if __name__ == "__main__":
    sys.exit(main())
