"""Reading the parts of a Perl-like pattern that stand for one character."""

from __future__ import annotations

from collections.abc import Callable, Container

from ecmare.support.errors import UnsupportedError, report
from ecmare.support.importing import imports_once
from ecmare.support.typing import Any
from ecmare.syntax import tree
from ecmare.syntax.base_parser import BaseParser
from ecmare.syntax.perl.grammars import Grammar
from ecmare.unicode import properties
from ecmare.unicode.charset import CODE_POINTS, CharSet

OCTAL_DIGITS = frozenset("01234567")
_HEX_DIGITS = frozenset("0123456789abcdefABCDEF")
_CONTROLS = {"a": 7, "b": 8, "f": 12, "n": 10, "r": 13, "t": 9, "v": 11}
_HEX_LENGTHS = {"hex-2": 2, "hex-4": 4, "hex-8": 8}

#: One character, or the set of an escape such as `\d`.
Member = int | CharSet

#: For each grammar and its flags `a` and `i`, the terms that have been read, by how they are written.
#: Each is a class of node, and two fields to follow the span. Few differ from pattern to pattern.
_KNOWN: dict[tuple[int, bool, bool], dict[str, tuple[Any, Any, Any]]] = {}
_MOST_KNOWN, _LONGEST_KNOWN = 256, 200


def is_reserved(written: str) -> bool:
    """Tell whether `re` may warn that a class will come to mean something else."""
    return (
        "[[" in written or "--" in written or "&&" in written or "||" in written or "~~" in written
    )


@imports_once
def _character_named() -> Callable[[str], str]:
    from unicodedata import lookup

    return lookup


class CharacterParser(BaseParser):
    is_doubtful = False
    #: The letters in force at the cursor.
    flags: str

    def __init__(self, pattern: str, grammar: Grammar) -> None:
        super().__init__(pattern, True, grammar.joins_surrogates)
        self.grammar = grammar

    def set_flags(self, flags: str) -> None:
        self.flags = flags
        self._known = _KNOWN.setdefault((id(self.grammar), "a" in flags, "i" in flags), {})

    def recall(self, written: str, start: int) -> tree.Term | None:
        """If a term that is `written` has been read before, move past it and return it."""
        if known := self._known.get(written):
            self.pos = end = start + len(written)
            term: tree.Term = known[0](start, end, known[1], known[2])
            return term
        return None

    def remember(self, written: str, term: tree.Term) -> None:
        """Note a term, if it is of a kind that means the same wherever it is `written`."""
        if len(self._known) >= _MOST_KNOWN:
            self._known.clear()
        if type(term) is tree.Set and len(written) <= _LONGEST_KNOWN:
            self._known[written] = tree.Set, term.members, term.negated
        elif type(term) is tree.Character:
            self._known[written] = tree.Character, term.value, term.spelling
        elif type(term) is tree.Assertion:
            self._known[written] = tree.Assertion, term.kind, term.word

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

    def take_spelling(self, table: Container[str]) -> str:
        """Move past the longest spelling of a table that comes next, and return it or else ""."""
        for length in (4, 3, 2):
            if (spelling := self.source[self.pos : self.pos + length]) in table:
                self.pos += len(spelling)
                return spelling
        return ""

    def refusal(self, what: str, start: int, hint: str = "") -> UnsupportedError:
        marked = self.error("", start)
        problem = f"{what} is not supported"
        return UnsupportedError(report(problem, self.pattern, marked.pos, marked.end, hint))

    def check_support(self) -> None:
        """Raise if what comes next is one of the grammar's refused spellings."""
        start, grammar = self.pos, self.grammar
        if grammar.refused and (spelling := self.take_spelling(grammar.refused)):
            raise self.refusal(grammar.refused[spelling], start, grammar.hints.get(spelling, ""))

    def class_escape(self, letter: str) -> CharSet:
        return self.grammar.class_escape(
            letter, self.grammar.has_ascii_classes or "a" in self.flags
        )

    def cases_of(self, characters: CharSet) -> CharSet:
        return (
            self.grammar.cases(characters, "a" in self.flags) if "i" in self.flags else characters
        )

    def term_of(self, member: Member, start: int) -> tree.Term:
        if isinstance(member, int):
            if "i" not in self.flags or len(cases := self.cases_of(CharSet.single(member))) == 1:
                return tree.Character(start, self.pos, member)
            member = cases
        return tree.Set(start, self.pos, (member,))

    def escaped_member(self) -> Member:
        """Read from a backslash on, where that begins no anchor and no reference."""
        start, letter = self.pos, self.peek(1)
        if not letter:
            raise self.error("\\ at the end of the pattern", start, start + 1)
        if not letter.isalnum():
            self.pos = start + 2
            return ord(letter)
        self.check_support()
        if (member := self._coded_member()) is not None:
            return member
        if letter in OCTAL_DIGITS:
            self.pos = start + 1
            if (value := int(self.take_up_to(3, OCTAL_DIGITS), 8)) > 0o377:
                raise self.error("octal escape above \\377", start)
            return value
        self.pos = start + 2
        if letter in "dDsSwW":
            return self.class_escape(letter)
        if letter.isascii() and letter.isalnum() and letter not in _CONTROLS:
            raise self.error(
                "invalid escape", start, hint=self.grammar.hints.get(f"\\{letter}", "")
            )
        return _CONTROLS.get(letter, ord(letter))

    def _coded_member(self) -> Member | None:
        """Read an escape that gives a character or a set by number or name, if one comes next."""
        start, constructs = self.pos, self.grammar.constructs
        match constructs.get(spelling := self.take_spelling(constructs)):
            case "hex-2" | "hex-4" | "hex-8" as construct:
                digits = self.take_up_to(length := _HEX_LENGTHS[construct], _HEX_DIGITS)
                hint = f"it takes {length} hexadecimal digits"
                return self._hexadecimal(digits if len(digits) == length else "", start, hint)
            case "hex-braced":
                return self._hexadecimal(self.take_until("}", start, "escape"), start)
            case "named-character":
                return self._named_character(start)
            case "control" if self.peek().isascii() and self.peek().isalpha():
                self.pos += 1
                return ord(self.source[self.pos - 1]) % 32
            case "property":
                members = self._property(start)
                return CODE_POINTS - members if spelling.isupper() else members
        return None

    def _hexadecimal(self, digits: str, start: int, hint: str = "") -> int:
        if not (digits and _HEX_DIGITS.issuperset(digits) and int(digits, 16) in CODE_POINTS):
            raise self.error("invalid escape", start, hint=hint)
        return int(digits, 16)

    def _named_character(self, start: int) -> int:
        name = self.take_until("}", start, "character name")
        try:
            return ord(_character_named()(name))
        except (KeyError, TypeError, UnicodeError):  # Some names are of several characters.
            raise self.error("unknown character name", start) from None

    def _property(self, start: int) -> CharSet:
        if self.eat("{"):
            written = self.take_until("}", start, "property")
        else:
            written = self.take_up_to(1, frozenset("CLMNPSZ"))
        given, _, value = written.rpartition("=")
        for name in [given] if given else [None, "Script_Extensions"]:
            if (family := properties.family_of(name, value)) and family != properties.OF_STRINGS:
                return properties.members(family, value).characters
        raise self.error("unknown Unicode property", start)

    def character_class(self, start: int) -> tree.Term:
        """If the text up to the likely end of a class has been read as one, it is that class."""
        source = self.source
        end = source.find("]", start + 2)
        while 0 < end < start + _LONGEST_KNOWN and source[end - 1] == "\\" != source[end - 2]:
            end = source.find("]", end + 1)
        if not (term := self.recall(source[start : end + 1], start)):
            term, written = self._new_class(start), self.since(start)
            if is_reserved(written):
                self.is_doubtful = True
            else:
                self.remember(written, term)
        return term

    def _new_class(self, start: int) -> tree.Set:
        source, negated = self.source, self.source[start + 1 : start + 2] == "^"
        self.pos = opened = start + 1 + negated
        intervals: list[tuple[int, int]] = []
        escapes: dict[CharSet, None] = {}
        first: Member
        while (next_ := source[(item_start := self.pos) : item_start + 1]) != "]" or (
            item_start == opened
        ):
            if item_start >= self.next_check:
                self.keep_time()
            if next_ in "\\[":  # So is the empty string, at the end of the pattern.
                first, pos = self._class_member(start), self.pos
            else:
                first, pos = ord(next_), item_start + 1
                self.pos = pos
            if source[pos : pos + 1] == "-" and source[pos + 1 : pos + 2] != "]":
                self.pos += 1
                last = self._class_member(start)
                if not (isinstance(first, int) and isinstance(last, int) and first <= last):
                    raise self.error("invalid range", item_start)
                intervals.append((first, last + 1))
            elif isinstance(first, int):
                intervals.append((first, first + 1))
            else:
                escapes[first] = None
        self.pos += 1
        listed = self.cases_of(CharSet.of_intervals(intervals))
        return tree.Set(start, self.pos, (listed, *escapes), negated)

    def _class_member(self, bracket: int) -> Member:
        start = self.pos
        if not (character := self.source[start : start + 1]):
            raise self.error("unterminated character class", bracket, bracket + 1)
        if character == "\\":
            return self.escaped_member()
        if character == "[" and self.grammar.has_posix_classes:
            name, closed, _ = self.source[start + 2 : start + 12].partition(":]")
            if closed and (name.lstrip("^").isalpha() or name in "<>") and self.eat(f"[:{name}:]"):
                raise self.refusal(
                    "a POSIX class", start, r"write its range, or \p{...}, or use -E"
                )
        self.pos += 1
        return ord(character)
