"""For `grep -P`: what PCRE shares with JavaScript or Python, and `\\K`. The rest is refused by name.

As in GNU grep 3.8, it reads code points and knows the case of every letter, but `\\w`, `\\d`, `\\s`
and `\\b` are ASCII, and `$` is the very end.
"""

from __future__ import annotations

from ecmare.support.trampoline import Step, Task
from ecmare.syntax import tree
from ecmare.syntax.perl.characters import HEX_DIGITS, Member
from ecmare.syntax.perl.facts import (
    ASSERTION,
    EARLIER_ITERATION,
    EMPTY_ITERATION,
    UNSET_GROUP,
    Facts,
)
from ecmare.syntax.perl.groups import KnownTerm
from ecmare.syntax.perl.parser import PythonParser
from ecmare.syntax.perl.sets import Speller
from ecmare.unicode import properties
from ecmare.unicode.case import folding
from ecmare.unicode.charset import CharSet

_REFUSED_ESCAPES = {
    "Q": r"quoting with \Q...\E",
    "E": r"quoting with \Q...\E",
    "G": r"the anchor \G",
    "g": r"a reference or a call with \g",
    "R": r"the line break \R",
    "X": r"the grapheme cluster \X",
    "C": r"the code unit \C",
    "e": r"the escape character \e",
    "o": r"the octal escape \o",
    **{letter: rf"the class \{letter}" for letter in "hHvVN"},
}
_REFUSED_GROUPS = {
    "*": "a verb such as (*SKIP)",
    "?|": "a branch reset",
    "?'": "a name in quotes",
    "?C": "a callout",
    **dict.fromkeys(["?R", "?&", "?P>", "?+"], "recursion"),
    **{f"?{sign}{digit}": "recursion" for sign in ("", "-") for digit in range(10)},
    **{f"?{letter}": f"the flag {letter}" for letter in [*"UJn^", "xx"]},
}


class PcreParser(PythonParser):
    is_recent = True
    optional_minimum = shows_groups = False

    def __init__(self, pattern: str, flags: str) -> None:
        super().__init__(pattern, flags)
        self._resets: list[int] = []
        self._last_reset = -1

    def named_groups(self) -> dict[str, tuple[int, ...]]:
        return {tree.RESET: tuple(self._resets)} if self._resets else {}

    def depart(self, how: tuple[str, str], start: int, *, moves_match: bool = True) -> None:
        """grep shows no groups, so only what can change a match is worth a warning."""
        if how is EARLIER_ITERATION and self._last_reset > start:
            raise self.refusal(r"a \K that an iteration can skip", start)
        if how in (UNSET_GROUP, EMPTY_ITERATION):
            super().depart((how[0].replace("re ", "PCRE ", 1), how[1]), start)

    def has_ascii_classes(self) -> bool:
        return True

    def cases_of(self, characters: CharSet) -> CharSet:
        return folding(True).closure(characters) if "i" in self.flags else characters

    def check_unscoped(self, flags: str, start: int) -> None:
        """They may stand anywhere, and hold to the end of their group."""

    def unscoped_flags(self) -> bool:
        return (
            not self.source.startswith(tuple(_REFUSED_GROUPS), self.pos + 1)
            and super().unscoped_flags()
        )

    def dollar(self, spelt: Speller) -> tree.Term:
        return spelt.anchor("$")

    def lookaround(self, ahead: bool, negated: bool, start: int) -> Task[KnownTerm]:
        piece: KnownTerm = yield super().lookaround(ahead, negated, start)
        if self._last_reset > start:
            raise self.refusal(r"a \K in a lookaround", start)
        return piece

    def escape(self, start: int) -> KnownTerm:
        if self.eat("Z"):
            return self.spelt(start).end_or_last_line_feed(), ASSERTION
        if self.eat("K"):
            self._last_reset = start
            self._resets.append(number := self.open_group())
            self.closed_groups.append(number)
            return tree.Group(start, self.pos, self.spelt(start).either([]).body), ASSERTION
        if self.eat("k<"):
            self.directed_count += 1
            return self.reference(self.names.get(self.group_name(">", start)), start)
        return super().escape(start)

    def number_of(self, written: int) -> int:
        """The groups that stand for `\\K` are not counted."""
        for reset in self._resets:
            written += reset <= written
        return written

    def escaped_member(self, start: int) -> Member:
        letter = self.peek()
        if letter in _REFUSED_ESCAPES:
            self.pos += 1
            raise self.refusal(_REFUSED_ESCAPES[letter], start)
        if self.eat("u") or self.eat("U"):
            raise self.error("invalid escape", start, hint=r"PCRE writes \x{hhhh}")
        if self.eat("x{"):
            digits = self.take_until("}", start, "escape")
            if not HEX_DIGITS.issuperset(digits) or int(digits, 16) > 0x10FFFF:
                raise self.error("invalid escape", start)
            return int(digits, 16)
        if letter == "c" and self.peek(1).isascii() and self.peek(1).isalpha():
            self.pos += 2
            return ord(self.source[self.pos - 1]) % 32
        if self.eat("p") or self.eat("P"):
            return [self._property(letter == "P", start)]
        return super().escaped_member(start)

    def _property(self, negated: bool, start: int) -> tree.ClassItem:
        written = (
            self.take_until("}", start, "property")
            if self.eat("{")
            else self.take_up_to(1, frozenset("CLMNPSZ"))
        )
        given, _, value = written.rpartition("=")
        for name in [given] if given else [None, "Script_Extensions"]:
            if properties.family_of(name, value) not in (None, properties.OF_STRINGS):
                return tree.PropertyEscape(start, self.pos, name, value, negated)
        raise self.error("unknown Unicode property", start)

    def class_member(self, bracket: int) -> Member:
        start = self.pos
        name, closed, _ = self.source[start + 2 : start + 12].partition(":]")
        if closed and (name.lstrip("^").isalpha() or name in "<>") and self.eat(f"[:{name}:]"):
            raise self.refusal("a POSIX class", start, r"write its range, or \p{...}, or use -E")
        return super().class_member(bracket)

    def group(self, start: int) -> Step[KnownTerm]:
        for opening, what in _REFUSED_GROUPS.items():
            if self.eat(opening):
                raise self.refusal(what, start)
        if self.peek(2) not in ("=", "!") and self.eat("?<"):
            return self.capturing_group(self.group_name(">", start), start)
        return super().group(start)

    def behind(
        self, body: tree.Disjunction, known: Facts, is_directed: bool, start: int
    ) -> tree.Disjunction:
        """JavaScript has no need of a fixed width, and PCRE lets alternatives differ."""
        return (
            super().behind(body, known, is_directed, start)
            if is_directed and known.shortest == known.longest
            else body
        )
