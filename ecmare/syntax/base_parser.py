"""What the parsers share: a cursor in the pattern, errors at it, the limits, and repeat counts."""

from __future__ import annotations

from collections.abc import Iterable

from ecmare.support import limits
from ecmare.support.errors import PatternError
from ecmare.unicode.utf16 import View

DECIMAL_DIGITS = frozenset("0123456789")
_BETWEEN_CHECKS = 64
#: A plain run is cut at this length, so that no one step with it outlasts a deadline.
LONGEST_RUN = 1024
BAR = ord("|")

#: A quantifier: its form, such as "{n,}", its minimum and its maximum.
Counts = tuple[str, int, int | None]
SIMPLE_QUANTIFIERS: dict[str, Counts] = {"*": ("*", 0, None), "+": ("+", 1, None), "?": ("?", 0, 1)}
#: What follows `(?`, and whether that lookaround is ahead and is negated.
LOOKAROUNDS = {"=": (True, False), "!": (True, True), "<=": (False, False), "<!": (False, True)}


def bars_for(special: Iterable[str]) -> bytes:
    """Return the table for `BaseParser.outline`, given the characters of ASCII that end a plain run."""
    marked = "".join(special).replace("?", "").encode()
    return bytes.maketrans(marked, b"|" * len(marked))


class BaseParser:
    def __init__(self, pattern: str, unicode: bool, joins: bool = True) -> None:
        if len(pattern) > limits.PATTERN_LENGTH:
            raise limits.exceeded("characters in a pattern", limits.PATTERN_LENGTH)
        self.pattern = pattern
        self.unicode, self.joins = unicode, joins
        is_plain = pattern.isascii() or max(pattern) < "\ud800"
        self.source = pattern if is_plain else View(pattern, unicode, joins).characters
        self.pos = 0
        self.next_check = _BETWEEN_CHECKS
        self.depth = 0
        self.group_count = 0
        self.closed_groups: list[int] = []

    def outline(self, bars: bytes) -> bytes:
        """Return the source with a bar for each special character, and one at its end.

        `find(BAR)` then passes a whole plain run. Encoding spells all beyond ASCII as `?`, so the
        true question marks are turned to bars first.
        """
        return (self.source.replace("?", "|") + "|").encode("ascii", "replace").translate(bars)

    def peek(self, ahead: int = 0) -> str:
        """Return a coming character, or "" past the end."""
        pos = self.pos + ahead
        return self.source[pos : pos + 1]

    def eat(self, text: str) -> bool:
        """Move past `text` if it comes next."""
        if self.source.startswith(text, self.pos):
            self.pos += len(text)
            return True
        return False

    def take_while(self, characters: frozenset[str]) -> str:
        start = pos = self.pos
        while self.source[pos : pos + 1] in characters:
            pos += 1
            if pos % 1024 == 0:
                limits.check_deadline()
        self.pos = pos
        return self.source[start:pos]

    def since(self, start: int) -> str:
        """Return the source from `start` to the cursor."""
        return self.source[start : self.pos]

    def keep_time(self) -> None:
        """Check the deadline every few dozen characters. Loops that build one flat list call this."""
        if self.pos >= self.next_check:
            self.next_check = self.pos + _BETWEEN_CHECKS
            limits.check_deadline()

    def error(self, msg: str, start: int, end: int | None = None, hint: str = "") -> PatternError:
        """Return an error that marks the source from `start` to `end`, or to the cursor."""
        view = View(self.pattern, self.unicode, self.joins)
        end = self.pos if end is None else end
        return PatternError(msg, self.pattern, view.to_text(start), view.to_text(end), hint)

    def descend(self) -> None:
        self.depth += 1
        if self.depth > limits.NESTING:
            raise limits.exceeded("levels of nesting", limits.NESTING)

    def ascend(self) -> None:
        self.depth -= 1

    def open_group(self) -> int:
        """Return the number of a new capturing group."""
        self.group_count += 1
        if self.group_count > limits.GROUPS:
            raise limits.exceeded("groups", limits.GROUPS)
        return self.group_count

    def lookaround_signs(self) -> tuple[bool, bool] | None:
        """After `(?`, read the signs of a lookaround, and return whether it is ahead and is negated."""
        signs = self.source[self.pos : self.pos + 2]
        if looks := LOOKAROUNDS.get(signs := signs if signs[:1] == "<" else signs[:1]):
            self.pos += len(signs)
        return looks

    def braced_counts(self, *, optional_minimum: bool = False, closer: str = "}") -> Counts | None:
        """Read `{n}`, `{n,}` or `{n,m}`. On anything else, stay put and return None."""
        start = self.pos
        self.pos += len(closer)
        low = self.take_while(DECIMAL_DIGITS)
        high = self.take_while(DECIMAL_DIGITS) if self.eat(",") else None
        if not (low or (optional_minimum and high is not None)) or not self.eat(closer):
            self.pos = start
            return None
        least = decimal(low or "0")
        if high is None:
            return "{n}", least, least
        if not high:
            return "{n,}", least, None
        most = decimal(high)
        if least > most:
            raise self.error("numbers out of order in quantifier", start)
        return "{n,m}", least, most


def decimal(digits: str) -> int:
    """Return `int(digits)`, whatever their number: `int` refuses more than a few thousand."""
    if len(digits) <= 600:
        return int(digits)
    limits.check_deadline()
    half = len(digits) // 2
    scale: int = 10**half
    return decimal(digits[:-half]) * scale + decimal(digits[-half:])
