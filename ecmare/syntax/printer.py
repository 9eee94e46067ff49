"""How a dialect spells each thing. Which things to write is decided in `ecmare.analysis.translate`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import partial

from ecmare.support.record import record
from ecmare.syntax.spelling import Range, class_items, quantifier
from ecmare.unicode.charset import CharSet

_FAMILIAR = [CharSet.between(ord(first), ord(last)) for first, last in ("AZ", "az", "09")]
#: A range this long that begins or ends in ASCII, such as ` -~`, is not taken apart.
_LONG = 60
_NAMED = {9: r"\t", 10: r"\n", 11: r"\v", 12: r"\f", 13: r"\r"}


@record
class Capabilities:
    """What a dialect can express. The defaults are JavaScript's."""

    lookarounds: bool = True
    varying_lookbehinds: bool = True
    lazy_repeats: bool = True
    #: `(?:...)`, and `(?i:...)`.
    plain_groups: bool = True
    empty_branches: bool = True
    #: A backslash that spells any character, inside brackets too.
    escapes: bool = True
    #: Any references; those to a group that has not ended; and to one in another alternative.
    references: bool = True
    forward_references: bool = True
    references_across_branches: bool = True
    #: The largest count of a repeat, and the last group that can be referred to by number.
    most_count: float = float("inf")
    most_reference: float = float("inf")
    #: The largest product of nested counts.
    most_product: float = float("inf")
    #: A size that is sure to compile, in the units of `Printer.weight`; and whether a count on one set
    #: adds to it, as a count on a group does.
    most_size: float = float("inf")
    copies_runs: bool = True

    @staticmethod
    def common_to(several: Sequence[Capabilities], most_reference: int) -> Capabilities:
        """Return what they all can do. Each judges a pattern's size for itself."""
        return Capabilities(
            lookarounds=all(each.lookarounds for each in several),
            varying_lookbehinds=all(each.varying_lookbehinds for each in several),
            references=all(each.references for each in several),
            forward_references=all(each.forward_references for each in several),
            most_count=min(each.most_count for each in several),
            most_reference=most_reference,
            most_product=min(each.most_product for each in several),
        )


class Printer(ABC):
    can = Capabilities()
    #: The flags that every pattern gets, and those that it may get.
    fixed_flags = ""
    optional_flags: str
    #: Spellings to try: for a whole set, for many characters inside brackets, and for an assertion.
    sets: Sequence[str]
    classes: Sequence[str]
    assertions: Sequence[str]
    opener, bar, closer = "(", "|", ")"
    #: Whether a pattern or an escape that is right as it stands is left so.
    keeps_spelling = False

    def __init__(self, familiar: str = "") -> None:
        """Beyond ASCII, only `familiar` characters are written as themselves, where there is a choice."""
        self._familiar = frozenset(familiar)

    @abstractmethod
    def character(self, point: int) -> str: ...

    @abstractmethod
    def bracket(self, classes: Sequence[str], members: CharSet, negated: bool) -> str | None:
        """Return a class of some of `self.classes` and some characters, if there is a way to."""

    def objection(self, text: str, flags: str) -> str | None:
        """Say why the dialect's usual tools would not take a character or a class, though ecmare does."""
        return None

    def weight(self, characters: CharSet) -> float:
        return 0

    def tidied(self, written: str) -> str:
        """Return a user's class, with the backslashes that this dialect would want in it."""
        return written

    def named_opener(self, name: str) -> str | None:
        return None

    def reference(self, number: int, name: str | None) -> str:
        return f"\\{number}"

    def is_special_only_at(self, assertion: str, *, start: bool) -> bool:
        """Tell whether an assertion must start, or end, its alternative."""
        return False

    def quantifier(self, least: int, most: int | None) -> str:
        return quantifier(least, most)

    def advice_on(self, flags: str) -> str:
        """Return sentences, each after a space, on how the dialect's tools are given some flags."""
        return ""

    def with_flags(self, pattern: str, flags: str) -> tuple[str, str]:
        return pattern, flags


class EscapingPrinter(Printer):
    """For the dialects in which a backslash can spell any character, inside brackets too."""

    special, special_in_class = frozenset("^$\\.*+?()[]{}|"), frozenset("\\[]")
    #: The characters that are written as a backslash and a letter.
    controls = "\t\n\v\f\r"
    #: The formats of the escapes for a character by its number. One of four digits stops at U+FFFF.
    escapes: Sequence[str] = ()

    @abstractmethod
    def numbered(self, point: int) -> str:
        """Spell a character beyond U+00FF."""

    def character(self, point: int, special: frozenset[str] | None = None) -> str:
        character = chr(point)
        if character.isprintable() and (point < 128 or character in self._familiar):
            return "\\" * (character in (special or self.special)) + character
        if character in self.controls:
            return _NAMED[point]
        return f"\\x{point:02x}" if point <= 0xFF else self.numbered(point)

    def bracket(self, classes: Sequence[str], members: CharSet, negated: bool) -> str | None:
        ranges, dash = readable_ranges(members), (ord("-"), ord("-"))
        spell = partial(self.character, special=self.special_in_class | {"-"})
        items = class_items([each for each in ranges if each != dash], spell)
        last = self.character(
            dash[0], self.special_in_class
        )  # Most dialects need no backslash there.
        body = "".join([*classes, *items]) + last * (dash in ranges)
        opening = "[^" if negated else "[\\" if body.startswith("^") else "["
        return f"{opening}{body}]" if body else None

    def tidied(self, written: str) -> str:
        opening = "[^" if written.startswith("[^") else "["
        pieces, pos, end = list[str](), len(opening), len(written) - 1
        while pos < end:
            has_braces = written[pos : pos + 3] in ("\\p{", "\\P{", "\\u{", "\\x{")
            close = written.find("}", pos) + 1 if has_braces else 0
            pieces.append(written[pos : close or pos + 1 + (written[pos] == "\\")])
            pos += len(pieces[-1])
        for index, piece in enumerate(pieces):
            before = pieces[max(index - 2, 0) : index]
            ends_a_range = len(before) == 2 and before[0] == "-"
            is_range = piece == "-" and 0 < index < len(pieces) - 1 and not ends_a_range
            if piece in self.special_in_class and not (is_range and before[-1] not in self.classes):
                pieces[index] = "\\" + piece
        return f"{opening}{''.join(pieces)}]"


def readable_ranges(members: CharSet) -> list[Range]:
    """Return a set's ranges as people write them: letters, digits, each punctuation mark, the rest."""
    whole = CharSet.of_intervals((a, b) for a, b in members.intervals() if b - a > _LONG)
    rest = members - whole
    parts = [rest & each for each in _FAMILIAR]
    others = rest - CharSet.union(_FAMILIAR)
    punctuation = others & CharSet.between(0x21, 0x7E)
    ranges = [(a, b - 1) for part in parts for a, b in part.intervals()]
    ranges += [(point, point) for point in punctuation]
    ranges += [(a, b - 1) for a, b in ((others - punctuation) | whole).intervals()]
    return [each for a, b in ranges for each in ([(a, a), (b, b)] if b == a + 1 else [(a, b)])]
