"""The endless, seeded series of cases that an engine is tested on."""

from __future__ import annotations

from collections.abc import Iterator, Set
from random import Random

from ecmare.core.lower import lower
from ecmare.fuzz.features import traits
from ecmare.fuzz.grammar import CHARACTERS, any_flags, any_pattern, random_letters
from ecmare.fuzz.protocol import Case
from ecmare.fuzz.texts import near_miss, sample
from ecmare.support.errors import PatternError
from ecmare.syntax.dialects import parse
from ecmare.unicode import utf16
from ecmare.unicode.charset import CharSet

#: Small cases are as likely to show a fault, and do not make an honest backtracker slow.
_LONGEST_PATTERN, _LONGEST_TEXT = 70, 12
_TEXTS_PER_PATTERN = 3


def random_cases(seed: int, without: Set[str] = frozenset()) -> Iterator[Case]:
    rng = Random(seed)
    while True:
        letters = random_letters(rng)
        flags = "".join(each for each in any_flags(rng, letters) if each not in without)
        pattern = utf16.joined(any_pattern(rng, flags, letters))
        if len(pattern) <= _LONGEST_PATTERN and is_allowed(Case(pattern, flags), without):
            cases = (Case(pattern, flags, text) for text in texts_for(rng, pattern, flags, letters))
            yield from (case for case in cases if is_allowed(case, without))


def is_allowed(case: Case, without: Set[str]) -> bool:
    return not without or without.isdisjoint(traits(case))


def texts_for(rng: Random, pattern: str, flags: str, letters: str) -> list[str]:
    """Return a few texts. Some have the pattern's own characters, in case an engine reads it literally."""
    try:
        root = lower(parse(pattern, flags)).root
    except PatternError:
        return [""]

    def member(characters: CharSet) -> str:
        """Pick a familiar character: in a large set, an engine with an older Unicode may lack the others."""
        if rng.random() < 0.12:  # It may be one that an engine wrongly takes for a member.
            return rng.choice(letters)
        for pool in (utf16.split(letters) + letters, CHARACTERS)[rng.random() < 0.1 :]:
            if familiar := [each for each in pool if ord(each) in characters]:
                return rng.choice(familiar)
        return chr(characters.bounds[0]) if characters else ""

    def text() -> str:
        made, roll = sample(rng, root, member, [0, 1, 1, 2, 3]), rng.random()
        if roll < 0.1:
            made = "".join(rng.choices(letters, k=rng.randint(0, 4)))
        elif roll < 0.6:
            made = near_miss(
                rng, made, rng.choice([letters] * 6 + [CHARACTERS, pattern or letters])
            )
        if rng.random() < 0.3:
            before, after = ("".join(rng.choices(letters, k=rng.randint(0, 2))) for _ in range(2))
            made = before + made + after
        if rng.random() < 0.02:  # An engine may treat a long text in another way.
            return "#" * rng.choice([15, 31, 64, 255]) + made[:_LONGEST_TEXT]
        return made if len(made) == root.shortest else made[:_LONGEST_TEXT]

    return list(dict.fromkeys(utf16.joined(text()) for _ in range(_TEXTS_PER_PATTERN)))
