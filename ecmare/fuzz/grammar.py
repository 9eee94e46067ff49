"""Patterns from the whole of JavaScript's grammar, most of them valid and the rest nearly so.

Each pattern draws on one family of related characters and on a few kinds of atom, so that it is
small and yet rich in whatever it has. That is known as swarm testing.
"""

from __future__ import annotations

from random import Random

from ecmare.fuzz.features import tokens
from ecmare.fuzz.patterns import Features, Writer
from ecmare.unicode import utf16

#: Characters that an engine may confuse, or fail to. None has changed in recent versions of Unicode.
_PLAIN = ("ab", "ab", "abc", "aAbB", "a1_ ")
_CASES = ("kK\u212a", "sSſ", "σςΣ", "ßẞs", "iIİı", "éÉe", "µμΜ", "Ǆǅǆ", "åÅ\u212b", "ÿŸ", "ᾀᾈ")
_SPACES = ("\n\ra", "\n\r\u2028\u2029\x85", " \t\v\f\x1c\n", " \xa0\ufeff\u180e\u2003\u200b\u3000")
_SURROGATES = ("😀😁a", "😀\ud83d\ude00", "𐐀𐐨a", "𐐀𐐨\ud801\udc00")
_EDGES = ("\0\b\x1f\x7f", "\x7f\x80\xff\u0100", "\uffff\U00010000\U0010ffff")
_WORDS = ("09٣²", "1٣_zZé", "/:@[`{0z")
_MARKS = ("-]^\\", "{}.$&")
_THEMES = (*[_PLAIN] * 5, _CASES, _CASES, _SPACES, _SPACES, _SURROGATES, _WORDS, _EDGES + _MARKS)
CHARACTERS = "".join(sorted({c for theme in _THEMES for family in theme for c in family}))

_SYNTAX = "^$\\.*+?()[]{}|/"
_CONTROLS = {"\t": r"\t", "\n": r"\n", "\v": r"\v", "\f": r"\f", "\r": r"\r", "\0": r"\0"}
_PROPERTIES = """L Lu Lu Ll Ll Lt Nd P Zs Cs Any ASCII Assigned Alphabetic Lowercase Uppercase Emoji
    White_Space ID_Start Hex Letter gc=Lu General_Category=Nd sc=Grek Script=Latin scx=Arab""".split()  # noqa: SIM905
#: Annex B gives these a meaning. With `u` most are invalid.
_LEGACY = r"""] { } {1 {,2} \a \c \c1 \k \p{L} \8 \00 \08 \12 \377 \400 \x \x4 \u \u12 \u{2} \- \_
    [\c] [\c1] [\c_] [\B] [\1] [\8] [\k] [\d-a] [a-\w] [\s-\d] (?=a)* (?!a){2}""".split()  # noqa: SIM905
_FRAGMENTS = r"""a a b 0 1 9 - , ^ $ . * + ? | ( ) ( ) [ ] [ ] { } \ & ~ < > = ! : / (?: (?= (?! (?<=
    (?<! (?<n> (?<1> (?<> (?i: (?-i: (?ii: (?i-i: (?-: (?x: (?i) (?> (?P<n> (?# [^ && -- !! \k<n> \1 \2
    \0 \cA \x41 \b \B \u0061 \u{61} \u{} \u{110000} \ud83d \ude00 \d \W \q{ \q{ab|a} \P{Lu} \p{ \p{lu}
    \p{Greek} \p{Lu=Y} \p{Emoji_Keycap_Sequence} \P{Emoji_Keycap_Sequence} [b-a] {1} {0,2} {2,1}
    {1,} \A \Z""".split()  # noqa: SIM905


def random_letters(rng: Random) -> str:
    return rng.choice(rng.choice(_THEMES))


def any_flags(rng: Random, letters: str) -> str:
    folding = 0.7 if letters in _CASES or "𐐀" in letters else 0.2
    lines = 0.5 if "\n" in letters else 0.1
    chances = {"d": 0.02, "g": 0.02, "i": folding, "m": lines, "s": lines, "y": 0.06}
    chosen = [flag for flag, chance in chances.items() if rng.random() < chance]
    return "".join(sorted([*chosen, rng.choice(["", "", "", "u", "u", "v", "v"])]))


def any_pattern(rng: Random, flags: str, letters: str) -> str:
    writer, roll = _GrammarWriter(rng, flags, letters), rng.random()
    if roll < 0.1:
        return "".join(rng.choices(_FRAGMENTS + _LEGACY, k=rng.randint(1, 3)))
    depth = rng.choice([1, 2, 2, 3] if letters in _PLAIN else [0, 0, 0, 1, 1, 2])
    pattern = "".join(writer.term(depth) for _ in range(rng.choice([1, 1, 2, 2, 3])))
    if roll < 0.27:
        parts = tokens(pattern)
        start = rng.randint(0, len(parts))
        parts[start : start + rng.randint(0, 1)] = rng.choices(_FRAGMENTS, k=rng.randint(0, 1))
        return "".join(parts)
    if roll < 0.28:  # Groups with two digits.
        return "()" * 9 + f"({pattern})" + rng.choice([r"\10", r"\11", ""])
    return pattern if roll < 0.87 else rng.choice(["^{}$", "{}$", "{}|b"]).format(pattern)


class _GrammarWriter(Writer):
    def __init__(self, rng: Random, flags: str, letters: str) -> None:
        super().__init__(rng, Features(lookarounds=False, anchors=False, wide=True), flags)
        self.letters, self.has_sets = letters, "v" in flags
        kinds = [self.character_class] * 2 + [self.class_escape, self.reference, self.dot]
        kinds += [self.property_escape if self.unicode else self.legacy]
        #: This pattern's chances of an assertion, a lookaround, a group, and a character's escape.
        self.asserting, self.looking = rng.choice([0, 0, 0.1, 0.3]), rng.choice([0, 0, 0.15, 0.4])
        self.nesting, self.escaping = rng.choice([0.3, 0.5, 0.8]), rng.choice([0, 0, 0.5])
        #: Whether it has only the commonest quantifiers and groups, which leaves room to nest them.
        self.is_spare = rng.random() < 0.5
        if letters in _PLAIN:
            favoured = rng.choice([[], [], [self.reference]])
            self.nesting = rng.choice([0.5, 0.8, 0.9])
        elif letters in _SPACES + _WORDS + _SURROGATES:
            favoured = [self.class_escape, self.dot if letters in _SPACES else self.character_class]
            self.asserting = rng.choice([0, 0.3, 0.5])
        else:
            favoured = rng.sample(kinds, 1)
        self.makers = [self.character, *favoured, *rng.sample(kinds, rng.choice([0, 0, 1, 2]))]

    def alternative(self, depth: int) -> str:
        return "".join(self.term(depth) for _ in range(self.rng.choice([0, 1, 1, 1, 1, 2, 2, 3])))

    def term(self, depth: int) -> str:
        rng = self.rng
        if rng.random() < self.asserting:
            return rng.choice(["^", "$", r"\b", r"\B"])
        if depth and rng.random() < self.looking:
            opening = rng.choice(["(?=", "(?!", "(?<=", "(?<=", "(?<!"])
            return f"{opening}{self.disjunction(depth - 1)})"
        return super().term(depth)

    def quantifier(self) -> str:
        if self.rng.random() < 0.02:
            return self.rng.choice(
                ["{9}", "{0,17}", "{10,}", "{65}", "{1,256}", "{0,1001}?", "{02}"]
            )
        if self.is_spare:
            return self.rng.choice(["*", "*", "+", "+", "?", "?", "*?", "+?", "??"])
        return super().quantifier()

    def atom(self, depth: int) -> str:
        if depth and self.rng.random() < self.nesting:
            return f"{self.opening()}{self.disjunction(depth - 1)})"
        return self.rng.choice(self.makers)()

    def opening(self) -> str:
        if self.is_spare and self.rng.random() < 0.3:
            return "(?:"
        if not self.is_spare and self.rng.random() < 0.85:
            return super().opening()
        self.group_count += 1
        if self.is_spare:
            return "("
        odd = self.rng.choice(["$", "_", "é", "𐐀", r"\u0061"]) + str(self.group_count)
        return f"(?<{self.rng.choice(['n', 'n', 'n', odd])}>"

    def reference(self) -> str:
        """It may come before its group or inside it. Inside a lookbehind, that is the usual order."""
        if self.rng.random() < 0.08:
            self.group_count += 2
            twice = f"(?:(?<n>{self.character()})|(?<n>{self.character()}))"
            return twice + self.quantifier() * (self.rng.random() < 0.5) + r"\k<n>"
        if not self.group_count and self.rng.random() < 0.7:
            self.group_count += 1
            body = self.rng.choice([self.character(), "."]) + self.rng.choice(["", "", "?", "+"])
            return rf"({body})\1"
        number = self.rng.randint(1, self.group_count + (self.rng.random() < 0.3) or 1)
        if self.rng.random() < 0.1:
            return r"\k<n>"
        return rf"\k<g{number}>" if number in self.named else rf"\{number}"

    def character(self, letter: str = "", special: str = _SYNTAX) -> str:
        letter = letter or self.rng.choice(self.letters)
        if self.rng.random() >= self.escaping:
            return "\\" * (letter in special) + letter
        point = ord(letter)
        ways = ["".join(f"\\u{half:04x}" for half in utf16.halves(point))]
        ways += [f"\\u{{{point:X}}}"] * self.unicode + [f"\\x{point:02X}"] * (point < 256)
        ways += [f"\\{point:03o}"] * (point < 256 and not self.unicode)
        if 0 < point < 27:
            ways += [f"\\c{chr(point + self.rng.choice([64, 96]))}"]
        return self.rng.choice(ways + [_CONTROLS.get(letter, ways[0])] * 2)

    def dot(self) -> str:
        return "."

    def legacy(self) -> str:
        return self.rng.choice(_LEGACY)

    def class_escape(self) -> str:
        favoured = "sS" if self.letters in _SPACES else "dD" if self.letters in _WORDS else "wW"
        return "\\" + self.rng.choice("dDwWsS" + favoured * 2)

    def property_escape(self) -> str:
        return f"\\{self.rng.choice('ppP')}{{{self.rng.choice(_PROPERTIES)}}}"

    def character_class(self, depth: int = 1) -> str:
        rng = self.rng
        if self.has_sets and rng.random() < 0.3:
            operands = (self.operand(depth) for _ in range(rng.choice([2, 2, 2, 3])))
            body = rng.choice(["--", "&&"]).join(operands)
        else:
            ranges = [rng.random() < 0.3 for _ in range(rng.choice([0, 1, 1, 1, 1, 2, 2, 2, 3]))]
            body = "".join(self.class_range() if each else self.operand(depth) for each in ranges)
            body += "-" * (not self.has_sets and rng.random() < 0.05)
        # A class that may hold strings cannot be negated, so that is seldom tried.
        return f"[{'^' * (rng.random() < (0.05 if 'q{' in body else 0.35))}{body}]"

    def member(self, letter: str = "") -> str:
        return self.character(letter, _SYNTAX + "-&" if self.has_sets else "\\]^-")

    def class_range(self) -> str:
        ends = self.rng.choices(self.letters + "az" * (self.rng.random() < 0.3), k=2)
        return "-".join(map(self.member, sorted(ends)))

    def operand(self, depth: int) -> str:
        rng, roll = self.rng, self.rng.random()
        if self.has_sets and roll < 0.15 and depth:
            return self.character_class(depth - 1)
        if self.has_sets and roll < 0.35:
            lengths = rng.choices([0, 1, 2, 2, 3], k=rng.randint(1, 3))
            strings = ("".join(self.member() for _ in range(length)) for length in lengths)
            return f"\\q{{{'|'.join(strings)}}}"
        if roll > 0.75:
            return self.property_escape() if self.unicode and roll > 0.88 else self.class_escape()
        return r"\b" if roll > 0.72 else self.member()
