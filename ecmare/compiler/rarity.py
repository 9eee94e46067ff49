"""A rough guess at how often characters occur. A bad guess costs speed, never a match."""

from __future__ import annotations

from functools import lru_cache
from itertools import compress

from ecmare.unicode.charset import ASCII, CharSet

#: Weights for prose and source code, by eye. A capital is a tenth as common as its small letter.
_TIERS = {
    " ": 0.2,
    "et": 0.08,
    "aoinshr": 0.055,
    "dlu\n": 0.03,
    "cmwyfgp.,": 0.017,
    "bvk01'\"-_()\t\r": 0.008,
    "23456789=/:;?!": 0.004,
}


def _ascii_shares() -> list[float]:
    weights = [0.001 if 0x20 < point < 0x7F else 0.00001 for point in range(0x80)]
    for characters, weight in _TIERS.items():
        for character in characters:
            weights[ord(character.upper())] = weight / 10
            weights[ord(character)] = weight
    total = sum(weights)
    return [weight / total for weight in weights]


_SHARES = _ascii_shares()
_ROWS = [_SHARES[start : start + 16] for start in range(0, 0x80, 16)]

#: A pattern that names letters of another script will be run on that script.
_ALPHABETS = CharSet.between(0x80, 0x1FFF)
_IDEOGRAPHS = CharSet.between(0x3001, 0xD7FF)


@lru_cache(maxsize=1024)
def share_of(characters: CharSet) -> float:
    """Return the chance that a character of a text is in the set."""
    in_ascii = sum(sum(_SHARES[low:high]) for low, high in (characters & ASCII).intervals())
    beyond = 0.02 * len(characters & _ALPHABETS) + 0.002 * len(characters & _IDEOGRAPHS)
    return min(max(in_ascii, min(beyond, 0.7)) + 0.0001, 1.0)


@lru_cache(maxsize=1024)
def share_of_nibbles(nibbles: int) -> float:
    """Return the share of the ASCII characters whose two nibbles are both among these.

    `nibbles` has a byte for each value of the low nibble, and then for each of the high one.
    """
    present = nibbles.to_bytes(32, "little")
    return sum([sum(compress(row, present)) for row in compress(_ROWS, present[16:])])
