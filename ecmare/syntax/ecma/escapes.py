"""ECMAScript's escapes and group names (22.2.1, with B.1.2)."""

from __future__ import annotations

from ecmare.support.caching import cached_property
from ecmare.syntax import tree
from ecmare.syntax.base_parser import DECIMAL_DIGITS, BaseParser
from ecmare.unicode import properties, utf16
from ecmare.unicode.charset import LEADS, TRAILS

SYNTAX_CHARACTERS = frozenset("^$\\.*+?()[]{}|")
CONTROL_ESCAPES = {"f": 0x0C, "n": 0x0A, "r": 0x0D, "t": 0x09, "v": 0x0B}
LETTERS = frozenset("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ")
NAME_CHARACTERS = LETTERS | DECIMAL_DIGITS | {"_"}
CLASS_ESCAPES = frozenset("dDsSwW")
_OCTAL_DIGITS = frozenset("01234567")
_HEX_DIGITS = frozenset("0123456789abcdefABCDEF")


class EscapeParser(BaseParser):
    """Each method that reads an escape starts on its backslash."""

    #: What a backslash may quote under a Unicode flag.
    quotable = SYNTAX_CHARACTERS | {"/"}

    def __init__(self, pattern: str, flags: str) -> None:
        super().__init__(pattern, "u" in flags or "v" in flags)
        self.unicode_sets = "v" in flags

    @cached_property
    def census(self) -> tuple[int, bool]:
        """Count the groups of the whole pattern, and tell whether any has a name.

        Without a Unicode flag, these decide whether `\\1` and `\\k` are references at all.
        """
        source, count, named, in_class, quoted = self.source, 0, False, False, False
        for pos, character in enumerate(source):
            if quoted or character == "\\":
                quoted = not quoted
            elif character in "[]":
                in_class = character == "["
            elif character == "(" and not in_class:
                if not source.startswith("(?", pos):
                    count += 1
                elif source.startswith("(?<", pos) and not source.startswith(("=", "!"), pos + 3):
                    count, named = count + 1, True
        return count, named

    def class_or_character_escape(self, *, in_class: bool) -> tree.ClassAtom:
        start = self.pos
        letter = self.source[start + 1 : start + 2]
        if letter in CLASS_ESCAPES:
            self.pos += 2
            return tree.ClassEscape(start, self.pos, letter)
        if letter in SYNTAX_CHARACTERS:
            self.pos += 2
            return tree.Character(start, self.pos, ord(letter), "escape", "\\" + letter)
        if self.unicode and letter in ("p", "P"):
            return self.property_escape()
        return self.character_escape(in_class=in_class)

    def property_escape(self) -> tree.PropertyEscape:
        start, negated = self.pos, self.peek(1) == "P"
        self.pos += 2
        opened = self.eat("{")
        name, value = None, self.take_while(NAME_CHARACTERS)
        if self.eat("="):
            name, value = value, self.take_while(NAME_CHARACTERS)
        if not (opened and self.eat("}")):
            hint = r"write \p{Value} or \p{Name=Value}, with no spaces"
            raise self.error("invalid property escape", start, hint=hint)
        family = properties.family_of(name, value)
        if family is None:
            is_script = name is None and properties.family_of("Script", value)
            hint = rf"write \p{{Script={value}}}" if is_script else "names are case-sensitive"
            raise self.error("unknown Unicode property", start, hint=hint)
        if family == properties.OF_STRINGS and not self.unicode_sets:
            raise self.error("a property of strings needs the v flag", start)
        if family == properties.OF_STRINGS and negated:
            raise self.error("a property of strings cannot be negated", start)
        return tree.PropertyEscape(start, self.pos, name, value, negated)

    def character_escape(self, *, in_class: bool) -> tree.Character:
        start, letter = self.pos, self.peek(1)
        if not letter:
            raise self.error("\\ at the end of the pattern", start)
        self.pos += 2
        if letter == "b":
            return tree.Character(start, self.pos, 8, "backspace", self.since(start))
        value = self._coded_value(letter, in_class)
        if value is None:
            self.pos = start + 2
            if self.unicode:
                if letter not in self.quotable and not (in_class and letter == "-"):
                    raise self.error("invalid escape", start)
            elif letter == "c":
                self.pos -= 1
                return tree.Character(start, self.pos, ord("\\"))
            elif letter == "k" and self.census[1]:
                raise self.error("invalid escape", start)
            value = ord(letter)
        return tree.Character(start, self.pos, value, "escape", self.since(start))

    def _coded_value(self, letter: str, in_class: bool) -> int | None:
        """Read the rest of an escape that stands for another character than its letter."""
        if letter == "c":
            control = self.peek()
            self.pos += 1
            allowed = NAME_CHARACTERS if in_class and not self.unicode else LETTERS
            return ord(control) % 32 if control in allowed else None
        if letter == "x":
            return self._hex_digits(2)
        if letter == "u":
            return self._unicode_escape(self.unicode)
        if letter == "0" and self.peek() not in DECIMAL_DIGITS:
            return 0
        if letter in _OCTAL_DIGITS and not self.unicode:
            digits = letter
            while len(digits) < (3 if letter < "4" else 2) and self.peek() in _OCTAL_DIGITS:
                digits += self.peek()
                self.pos += 1
            return int(digits, 8)
        return CONTROL_ESCAPES.get(letter)

    def _hex_digits(self, count: int) -> int | None:
        digits = self.source[self.pos : self.pos + count]
        if len(digits) < count or not _HEX_DIGITS.issuperset(digits):
            return None
        self.pos += count
        return int(digits, 16)

    def _unicode_escape(self, unicode: bool) -> int | None:
        if unicode and self.eat("{"):
            digits = self.take_while(_HEX_DIGITS)
            valid = digits and self.eat("}") and int(digits, 16) <= 0x10FFFF
            return int(digits, 16) if valid else None
        value = self._hex_digits(4)
        if unicode and value is not None and value in LEADS:
            after_lead = self.pos
            trail = self._hex_digits(4) if self.eat("\\u") else None
            if trail is not None and trail in TRAILS:
                return utf16.pair(value, trail)
            self.pos = after_lead
        return value

    def group_name(self) -> str:
        """Read `<name>`, from just after its `<`."""
        opening = self.pos - 1
        name: list[str] = []
        while not (name and self.eat(">")):
            start = self.pos
            if not self.peek():
                raise self.error("unterminated group name", opening)
            point = self._identifier_character()
            fits = properties.is_identifier_part if name else properties.is_identifier_start
            if point is None or not fits(point):
                raise self.error(
                    "invalid group name", start, hint="a name is a JavaScript identifier"
                )
            name.append(chr(point))
            self.keep_time()
        return "".join(name)

    def _identifier_character(self) -> int | None:
        if self.eat("\\u"):
            return self._unicode_escape(unicode=True)
        point = ord(self.peek())
        self.pos += 1
        if point in LEADS and self.peek() and ord(self.peek()) in TRAILS:
            point = utf16.pair(point, ord(self.peek()))
            self.pos += 1
        return point
