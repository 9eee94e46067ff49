"""Random patterns and texts that are large enough to reach the optimiser.

The patterns have words, long lists of them, large counts and nested repeats. A text is made from its
pattern, of matches, near misses and filler, and is stored with one, two or four bytes a character.
"""

from __future__ import annotations

from functools import partial
from random import Random

from ecmare.core.form import Expr
from ecmare.fuzz.patterns import Features, Writer
from ecmare.fuzz.texts import near_miss, sample
from ecmare.unicode.charset import CharSet

#: Letters for ASCII, Latin-1, 2-byte and 4-byte strings. The low byte of each of "šŢ𐑡" is an ASCII
#: letter, which catches a scan that compares only that byte.
ALPHABETS = ("abcxQZ9", "abxéÉÿQ", "abéЖжšŢ漢", "abQЖ😀𐐨𐑡")
_SETS = ("[ab]", "[a-z]", r"\w", r"\d", r"\s", "[^a]", "[^ ]", ".", ".", "[A-Z0-9]")
_SPARE_ITERATIONS = (0, 0, 1, 2, 3, 8, 40)
_COUNTS = (4, 5, 9, 17, 31, 33, 40, 70, 100, 300)


def large_pattern(rng: Random, features: Features, flags: str, alphabet: str) -> str:
    writer = _LargeWriter(rng, features, flags, alphabet)
    shape = rng.choice([writer.words, writer.words, writer.run, writer.overshoot, None, None, None])
    if shape is None:
        return writer.disjunction(rng.randint(0, 1))
    return "".join([writer.optional_term(), writer.grouped(shape()), writer.optional_term()])


class _LargeWriter(Writer):
    def __init__(self, rng: Random, features: Features, flags: str, alphabet: str) -> None:
        super().__init__(rng, features, flags)
        self.alphabet = alphabet

    def optional_term(self) -> str:
        return self.term(0) if self.rng.random() < 0.4 else ""

    def grouped(self, body: str) -> str:
        return f"{self.opening()}{body})"

    def word(self, longest: int = 6) -> str:
        return "".join(self.rng.choices(self.alphabet, k=self.rng.randint(1, longest)))

    def words(self) -> str:
        """Words as alternatives. Some share a prefix, and some are a prefix of another."""
        rng, stems = self.rng, ["", "", self.word(3), self.word(3)]
        count = rng.choice([2, 3, 7, 9, 20, 20, 40, 47, 70])
        endings = [*[""] * 8, rng.choice(_SETS), "?", r"\b"]
        return "|".join(rng.choice(stems) + self.word() + rng.choice(endings) for _ in range(count))

    def run(self) -> str:
        """Two repeats of one set, nested as in `(?:a+){9}` and `(?:a|){9}`, or adjacent as in `a+a{9}`."""
        rng, one = self.rng, self.rng.choice([*_SETS[:4], "a", "a"])
        first, second = super().quantifier(), self.quantifier()
        body = rng.choice([one + first, one + first, f"|{one}", f"{one}|", f"{one}|{one}b|"])
        return f"(?:{body}){second}" if rng.random() < 0.7 else f"{one}{first}{one}{second}"

    def overshoot(self) -> str:
        """Alternatives such as `a.*x|a`, which can read far past the match that is finally chosen."""
        heads = self.rng.sample(self.alphabet, 2)
        return "|".join(f"{head}.*{self.word(1)}|{head}" for head in heads)

    def quantifier(self) -> str:
        rng = self.rng
        if rng.random() < 0.6:
            return super().quantifier()
        low, high = sorted(rng.choices(_COUNTS, k=2))
        counts = rng.choice([f"{low}", f"{low},", f"0,{high}", f"1,{high}", f"{low},{high}"])
        return f"{{{counts}}}" + "?" * (rng.random() < 0.25)

    def atom(self, depth: int) -> str:
        roll = self.rng.random()
        if roll < 0.3:
            return self.word()
        return self.rng.choice(_SETS) if roll < 0.55 else super().atom(depth)


def long_text(rng: Random, root: Expr, alphabet: str, length: int) -> str:
    """Return a text of about `length` characters in which `root` often matches, or nearly does."""
    text = ""
    while len(text) < length:
        piece = sample(rng, root, partial(_member, rng, alphabet), _SPARE_ITERATIONS)[:length]
        text += piece if rng.random() < 0.5 else near_miss(rng, piece, alphabet)
        text += rng.choice([" ", " ", "\n", *alphabet]) * rng.choice([0, 0, 1, 1, 1, 2, 5, 35, 70])
    return text


def astral_text(rng: Random) -> str:
    """Return runs of a few characters, among them astral ones: whole, in halves, or both."""
    spellings = rng.choice([["😀"], ["\ud83d\ude00"], ["😀", "\ud83d\ude00", "\ud83d", "\ude00"]])
    pieces = [*"aaabbc\n", *spellings * rng.choice([1, 4])]
    text = ""
    while len(text) < 90:
        text += "".join(rng.choices(pieces, k=rng.randint(1, 2))) * rng.choice([1, 1, 1, 2, 3, 20])
    return text


def _member(rng: Random, alphabet: str, characters: CharSet) -> str:
    familiar = [each for each in f"{alphabet}{alphabet.swapcase()} 1" if ord(each) in characters]
    if familiar and (len(characters) > 4 or rng.random() < 0.8):
        return rng.choice(familiar)
    return chr(rng.choice(characters.bounds[::2])) if characters else ""
