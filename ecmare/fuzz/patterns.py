"""Random patterns and texts over a tiny alphabet, where the odd cases are common."""

from __future__ import annotations

from dataclasses import dataclass, replace
from random import Random

PLAIN_ATOMS = ("a", "a", "a", "b", "b", "c", ".", "[ab]", "[^a]")
WIDE_ATOMS = (
    *(
        "A",
        "k",
        "K",
        "s",
        "ſ",
        "é",
        "ß",
        "σ",
        "😀",
        "𐐨",
        r"\n",
        " ",
        "1",
        "_",
        "[a-z]",
        "[^]",
        "[]",
    ),
    *(
        r"\w",
        r"\W",
        r"\d",
        r"\D",
        r"\s",
        r"\S",
        r"\ud83d",
        r"\ude00",
        "[😀b]",
        r"[^\W1]",
        r"[\s\d]",
    ),
)
UNICODE_ATOMS = (
    r"\p{Lu}",
    r"\P{Lu}",
    r"[^\P{Ll}]",
    r"\p{sc=Greek}",
    r"\u{10400}",
    r"[\u{1F600}-\u{1F64F}]",
)
SET_ATOMS = (r"[\w--[ab]]", r"[\p{L}&&[a-k]]", r"[\q{ab|a|}c]", r"[\q{ab|Ks}--\q{ks}]", "[^[^a]b]")
WIDE_LETTERS = ("a", "a", "b", "b", "c", "A", "B", "k", "K", "S", "ſ", "é", "É", "ẞ", "ς", "Σ")
WIDE_TEXT = (*WIDE_LETTERS, "😀", "𐐀", "\n", " ", "1", "\ud83d", "\ude00")
QUANTIFIERS = ("*", "*", "+", "+", "?", "?", "{2}", "{0,2}", "{1,3}", "{2,}", "{0}", "{1}", "{2,3}")


@dataclass(frozen=True)
class Features:
    """Which features patterns may use."""

    anchors: bool = True
    lookarounds: bool = True
    backreferences: bool = False
    boolean: bool = False
    #: Flags, modifiers, class escapes, case and astral characters.
    wide: bool = False
    depth: int = 3


def random_flags(rng: Random, features: Features) -> str:
    if not features.wide:
        return ""
    letters = [flag for flag in "ims" if rng.random() < 0.3] + [rng.choice(["", "", "u", "v"])]
    return "".join(letters) + "y" * (rng.random() < 0.1)


def random_text(rng: Random, features: Features, longest: int = 7) -> str:
    alphabet = rng.choices(WIDE_TEXT, k=4) + list("ab") if features.wide else list("aaabbc")
    return "".join(rng.choices(alphabet, k=rng.randint(0, longest)))


def random_pattern(rng: Random, features: Features, flags: str = "") -> str:
    """Return a pattern that is valid under `flags`."""
    return Writer(rng, features, flags).disjunction(rng.randint(1, features.depth))


def referring_pattern(rng: Random, features: Features) -> str:
    """Return a pattern with a group, and a backreference somewhere after it."""
    writer = Writer(rng, replace(features, backreferences=True), "")
    before = writer.term(1) if rng.random() < 0.4 else ""
    writer.group_count += 1
    group = f"({writer.disjunction(rng.randint(0, 2))}){writer.quantifier() * (rng.random() < 0.4)}"
    between = writer.term(1) if rng.random() < 0.6 else ""
    reference = (
        rf"(?:\{rng.randint(1, writer.group_count)}){writer.quantifier() * (rng.random() < 0.3)}"
    )
    return before + group + between + reference + (writer.term(1) if rng.random() < 0.4 else "")


def repetitive_text(rng: Random) -> str:
    words = ["".join(rng.choices("aabc", k=rng.randint(1, 2))) for _ in range(2)]
    return "".join(rng.choices(words, k=rng.randint(0, 4)))


class Writer:
    def __init__(self, rng: Random, features: Features, flags: str) -> None:
        self.rng, self.features = rng, features
        self.unicode = "u" in flags or "v" in flags
        self.atoms = WIDE_ATOMS + UNICODE_ATOMS * self.unicode + SET_ATOMS * ("v" in flags)
        self.group_count = 0
        self.named: list[int] = []

    def disjunction(self, depth: int) -> str:
        return "|".join(self.alternative(depth) for _ in range(self.rng.choice([1, 1, 1, 2, 2, 3])))

    def alternative(self, depth: int) -> str:
        sides = 2 if self.features.boolean and self.rng.random() < 0.2 else 1
        counts = self.rng.choices([0, 1, 1, 1, 2, 2, 2, 3, 3, 4], k=sides)
        return "&".join("".join(self.term(depth) for _ in range(count)) for count in counts)

    def term(self, depth: int) -> str:
        rng, features, roll = self.rng, self.features, self.rng.random()
        if roll < 0.08 and features.anchors:
            return rng.choice(["^", "$", r"\b", r"\B"])
        if 0.08 <= roll < 0.17 and features.lookarounds and depth:
            opening = rng.choice(["(?=", "(?!", "(?<=", "(?<!"])
            quantified = len(opening) == 3 and not self.unicode and rng.random() < 0.1
            return f"{opening}{self.disjunction(depth - 1)}){self.quantifier() * quantified}"
        complement = "~" * (features.boolean and rng.random() < 0.12)
        return complement + self.atom(depth) + self.quantifier() * (rng.random() < 0.45)

    def quantifier(self) -> str:
        return self.rng.choice(QUANTIFIERS) + "?" * (self.rng.random() < 0.25)

    def atom(self, depth: int) -> str:
        rng, features, roll = self.rng, self.features, self.rng.random()
        if roll < 0.35 and depth:
            return f"{self.opening()}{self.disjunction(depth - 1)})"
        if roll > 0.88 and features.backreferences and self.group_count:
            number = rng.randint(1, self.group_count)
            return rf"\k<g{number}>" if number in self.named else rf"(?:\{number})"
        return rng.choice(self.atoms if features.wide and rng.random() < 0.5 else PLAIN_ATOMS)

    def opening(self) -> str:
        roll = self.rng.random()
        if roll < 0.1 and self.features.wide:
            return f"(?{self.rng.choice(['i', '-i', 'm', 's-m', 'im-s'])}:"
        if roll < 0.35:
            return "(?:"
        self.group_count += 1
        if roll < 0.9:
            return "("
        self.named.append(self.group_count)
        return f"(?<g{self.group_count}>"
