"""Reading the parts of Python's syntax that stand for one character."""

from __future__ import annotations

import unicodedata

from ecmare.syntax import tree
from ecmare.syntax.base_parser import BaseParser
from ecmare.syntax.perl.sets import Speller, in_any_case
from ecmare.unicode.charset import CharSet

OCTAL_DIGITS = frozenset("01234567")
HEX_DIGITS = frozenset("0123456789abcdefABCDEF")
_CONTROLS = {"a": 7, "b": 8, "f": 12, "n": 10, "r": 13, "t": 9, "v": 11}
_HEX_LENGTHS = {"x": 2, "u": 4, "U": 8}

#: One character, or the items of an escape for many.
Member = int | list[tree.ClassItem]


class CharacterParser(BaseParser):
    def __init__(self, pattern: str, flags: str) -> None:
        super().__init__(pattern, unicode=True)
        #: The letters in force at the cursor.
        self.flags = flags

    def spelt(self, start: int) -> Speller:
        return Speller(start, self.pos)

    def take_up_to(self, count: int, characters: frozenset[str]) -> str:
        start = self.pos
        while self.pos < start + count and self.peek() in characters:
            self.pos += 1
        return self.since(start)

    def take_until(self, closer: str, start: int, what: str) -> str:
        end = self.source.find(closer, self.pos)
        if end <= self.pos:
            raise self.error(f"missing {what}" if end >= 0 else f"unterminated {what}", start)
        taken, self.pos = self.source[self.pos : end], end + 1
        return taken

    def has_ascii_classes(self) -> bool:
        return "a" in self.flags

    def cases_of(self, characters: CharSet) -> CharSet:
        return in_any_case(characters, "a" in self.flags) if "i" in self.flags else characters

    def term_of(self, member: Member, start: int) -> tree.Term:
        if isinstance(member, int):
            cases = self.cases_of(CharSet.single(member)) if "i" in self.flags else None
            if cases is None or len(cases) == 1:
                return tree.Character(start, self.pos, member)
            member = self.spelt(start).items(cases)
        return self.spelt(start).of(member)

    def escaped_member(self, start: int) -> Member:
        """Read what follows a backslash, where that is no assertion and no reference."""
        letter = self.peek()
        if not letter:
            raise self.error("\\ at the end of the pattern", start)
        if letter in OCTAL_DIGITS:
            value = int(self.take_up_to(3, OCTAL_DIGITS), 8)
            if value > 0o377:
                raise self.error("octal escape above \\377", start)
            return value
        self.pos += 1
        if letter in "dDsSwW":
            return self.spelt(start).escape_items(letter, self.has_ascii_classes())
        if letter in _HEX_LENGTHS:
            digits = self.take_up_to(_HEX_LENGTHS[letter], HEX_DIGITS)
            if len(digits) < _HEX_LENGTHS[letter] or int(digits, 16) > 0x10FFFF:
                raise self.error(
                    "invalid escape",
                    start,
                    hint=f"it takes {_HEX_LENGTHS[letter]} hexadecimal digits",
                )
            return int(digits, 16)
        if letter == "N" and self.eat("{"):
            return self._named_character(start)
        if letter.isascii() and letter.isalnum() and letter not in _CONTROLS:
            hint = 'Python has no \\p{...}; choose syntax="ecma", with the u flag' * (
                letter in "pP"
            )
            raise self.error("invalid escape", start, hint=hint)
        return _CONTROLS.get(letter, ord(letter))

    def _named_character(self, start: int) -> int:
        name = self.take_until("}", start, "character name")
        try:
            return ord(unicodedata.lookup(name))
        except (KeyError, TypeError, UnicodeError):  # Some names are of several characters.
            raise self.error("unknown character name", start) from None

    def character_class(self, start: int) -> tree.Term:
        negated, opened = self.eat("^"), self.pos
        intervals: list[tuple[int, int]] = []
        escapes: list[tree.ClassItem] = []
        while self.pos == opened or not self.eat("]"):
            self.keep_time()
            item_start, first = self.pos, self.class_member(start)
            last = first
            if self.peek() == "-" and self.peek(1) != "]":
                self.pos += 1
                last = self.class_member(start)
                if not (isinstance(first, int) and isinstance(last, int) and first <= last):
                    raise self.error("invalid range", item_start)
            if isinstance(first, int) and isinstance(last, int):
                intervals.append((first, last + 1))
            elif not isinstance(first, int):
                escapes += first
        speller = self.spelt(start)
        return speller.of(
            speller.items(self.cases_of(CharSet.of_intervals(intervals))) + escapes, negated
        )

    def class_member(self, bracket: int) -> Member:
        start, character = self.pos, self.peek()
        if not character:
            raise self.error("unterminated character class", bracket, bracket + 1)
        self.pos += 1
        return self.escaped_member(start) if character == "\\" else ord(character)
