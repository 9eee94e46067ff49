"""What `re` means by a class, a class escape and an anchor, spelt out in JavaScript's terms.

The tree is read under the flags `s` and `u` alone. Case is spelt out too, since `re` has its own.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from ecmare.syntax import tree
from ecmare.unicode import properties
from ecmare.unicode.case import folding
from ecmare.unicode.charset import (
    ASCII,
    CODE_POINTS,
    DIGITS,
    LINE_FEED,
    NONE,
    SPACES,
    WORD,
    CharSet,
)

#: Unicode's folding keeps these apart, and `re` does not.
_LETTER_I = CharSet.of("iIİı")
_PLAINLY_CASED = ASCII - CharSet.of("iksIKS")
_IN_ASCII = {"d": DIGITS, "s": CharSet.of(" \t\n\r\f\v"), "w": WORD}
#: The characters of each class escape, and its general categories.
_IN_UNICODE = {
    "d": (NONE, ["Nd"]),
    "s": ((SPACES | CharSet.of("\x1c\x1d\x1e\x1f\x85")) - CharSet.of("\ufeff"), []),
    "w": (CharSet.of("_"), ["L", "N"]),
}
#: Between them, the general categories that `\w` lacks.
_NOT_WORD = ["M", "S", "Z", "C", "Pd", "Ps", "Pe", "Pi", "Pf", "Po"]


@lru_cache(maxsize=1024)
def in_any_case(characters: CharSet, only_ascii: bool) -> CharSet:
    if only_ascii:
        return characters | folding(False).closure(characters & ASCII)
    closed = folding(True).closure(characters)
    return closed if closed.isdisjoint(_LETTER_I) else closed | _LETTER_I


def may_hold_odd_case(group: tree.Term) -> bool:
    """Tell whether a group may match a letter that has a case beyond ASCII, as i, k and s do."""

    def is_odd(node: tree.Node) -> bool:
        match node:
            case tree.Character():
                return node.value not in _PLAINLY_CASED
            case tree.ClassRange(first=tree.Character(value=low), last=tree.Character(value=high)):
                return not CharSet.between(low, high) <= _PLAINLY_CASED
            case tree.CharacterClass():
                return node.negated or any(map(is_odd, node.items))
            case tree.PropertyEscape():
                return node.negated or node.value != "Nd"
        return isinstance(node, tree.Dot | tree.Backreference)

    return any(map(is_odd, tree.walk(group)))


class Speller:
    """Makes nodes that all stand for one stretch of a pattern."""

    def __init__(self, start: int, end: int) -> None:
        self._span = start, end

    def items(self, characters: CharSet) -> list[tree.ClassItem]:
        def point(value: int) -> tree.Character:
            return tree.Character(*self._span, value)

        if len(characters) <= 4:
            return list(map(point, characters))
        return [
            tree.ClassRange(*self._span, point(a), point(b - 1)) for a, b in characters.intervals()
        ]

    def escape_items(self, letter: str, only_ascii: bool) -> list[tree.ClassItem]:
        """Return the items that stand for `\\d`, `\\s`, `\\w` or one of their capitals."""
        negated = letter.isupper()
        characters, categories = (
            (_IN_ASCII[letter.lower()], []) if only_ascii else _IN_UNICODE[letter.lower()]
        )
        if not categories:
            return self.items(CODE_POINTS - characters if negated else characters)
        if letter == "W":
            connectors = properties.members(properties.GENERAL_CATEGORY, "Pc").characters
            characters, categories, negated = connectors - characters, _NOT_WORD, False
        escapes = (tree.PropertyEscape(*self._span, None, each, negated) for each in categories)
        return [*self.items(characters), *escapes]

    def of(self, items: Sequence[tree.ClassItem], negated: bool = False) -> tree.CharacterClass:
        return tree.CharacterClass(*self._span, tuple(items), negated)

    def any_but_line_feed(self) -> tree.Term:
        return self.of(self.items(LINE_FEED), negated=True)

    def anchor(self, kind: str) -> tree.Term:
        return tree.Anchor(*self._span, kind)

    def look(self, *body: tree.Term, ahead: bool, present: bool) -> tree.Term:
        return tree.Lookaround(*self._span, self.either(body).body, ahead, not present)

    def either(self, *ways: Sequence[tree.Term]) -> tree.NonCapturingGroup:
        alternatives = tuple(tree.Alternative(*self._span, tuple(terms)) for terms in ways)
        return tree.NonCapturingGroup(*self._span, tree.Disjunction(*self._span, alternatives))

    def repeat(
        self, atom: tree.Term, least: int, most: int | None, greedy: bool = True
    ) -> tree.Term:
        form = "{n,}" if most is None else "{n,m}"
        return tree.Quantified(*self._span, atom, form, least, most, greedy)

    def line_edge(self, ahead: bool) -> tree.Term:
        return self.look(self.any_but_line_feed(), ahead=ahead, present=False)

    def end_or_last_line_feed(self) -> tree.Term:
        end = self.anchor("$")
        last = self.look(tree.Character(*self._span, ord("\n")), end, ahead=True, present=True)
        return self.either([end], [last])

    def word_edge(self, negated: bool, only_ascii: bool) -> tree.Term:
        if only_ascii:
            return self.anchor("B" if negated else "b")
        word = self.of(self.escape_items("w", False))
        return self.either(
            *(
                [
                    self.look(word, ahead=False, present=behind),
                    self.look(word, ahead=True, present=behind == negated),
                ]
                for behind in (False, True)
            )
        )

    def in_some_text(self, assertion: tree.Term) -> tree.Term:
        """Return an assertion that also fails in the empty text."""
        sides = (
            self.look(tree.Dot(*self._span), ahead=ahead, present=True) for ahead in (False, True)
        )
        return self.either([assertion, self.either(*([side] for side in sides))])

    def possessive_run(self, one: tree.Term, least: int, most: int | None) -> tree.Term:
        """A run of one set can end only at its maximum, or where the set does. That stays linear."""
        if least == most:
            return self.repeat(one, least, most)
        rest = [
            self.repeat(one, least, most and most - 1),
            self.look(one, ahead=True, present=False),
        ]
        return (
            self.either(rest) if most is None else self.either([self.repeat(one, most, most)], rest)
        )
