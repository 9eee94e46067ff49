"""Reading the parts of a Perl-like pattern that stand for one character."""

from __future__ import annotations

from collections.abc import Callable, Container

from ecmare.support.errors import UnsupportedError, report
from ecmare.support.importing import imports_once
from ecmare.support.typing import Any
from ecmare.syntax import tree
from ecmare.syntax.base_parser import BaseParser
from ecmare.syntax.perl.grammars import Grammar
from ecmare.unicode.charset import ASCII, CODE_POINTS, SURROGATES, CharSet

OCTAL_DIGITS = frozenset("01234567")
_HEX_DIGITS = frozenset("0123456789abcdefABCDEF")
_HEX_LENGTHS = {"hex-2": 2, "hex-4": 4, "hex-8": 8}

#: One character, or the set of an escape such as `\d`.
Member = int | CharSet

#: For each grammar and its flags `a` and `i`, the terms that have been read, by how they are written.
#: Each is a class of node, and two fields to follow the span. Few differ from pattern to pattern.
_KNOWN: dict[tuple[int, bool, bool], dict[str, tuple[Any, Any, Any]]] = {}
_MOST_KNOWN, LONGEST_KNOWN = 256, 200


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
        if type(term) is tree.Set and len(written) <= LONGEST_KNOWN:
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
        """Raise if what comes next is a spelling that the engine lacks, or that is not supported."""
        start, grammar = self.pos, self.grammar
        if grammar.lacks and (spelling := self.take_spelling(grammar.lacks)):
            raise self.error(f"{grammar.engine} has no {grammar.lacks[spelling]}", start)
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
        grammar = self.grammar
        if not (letter.isalnum() and letter.isascii()):
            self.pos = start + 2
            is_anchor = "\\" + letter in grammar.anchors
            if is_anchor or not (letter.isascii() or grammar.escapes_beyond_ascii):
                raise self.error("invalid escape", start)
            return ord(letter)
        self.check_support()
        if (member := self._coded_member()) is not None:
            return member
        if letter.isdigit() and grammar.digits != "invalid":
            return self._octal(start)
        self.pos = start + 2
        if letter not in grammar.class_letters:
            if letter not in grammar.controls:
                raise self.error("invalid escape", start, hint=grammar.hints.get(f"\\{letter}", ""))
            return grammar.controls[letter]
        if not grammar.folds_classes:
            return self.class_escape(letter)
        members = self.named_class(self.class_escape(letter.lower()), letter.isupper())
        self.check_whole_characters(members, start)
        return members

    def _octal(self, start: int) -> int:
        self.pos, style = start + 1, self.grammar.digits
        digits = self.take_up_to(3, OCTAL_DIGITS)
        self.pos += not digits
        if not digits and style == "pcre":
            return ord(self.source[start + 1])
        if style == "octal" and len(digits) == 1 and digits != "0":
            raise self.error(f"{self.grammar.engine} has no backreferences", start)
        if not digits:
            raise self.error("invalid escape", start)
        if (value := int(digits, 8)) > 0o377 and style == "python":
            raise self.error("octal escape above \\377", start)
        return value

    def _coded_member(self) -> Member | None:
        """Read an escape that gives a character or a set by number or name, if one comes next."""
        start, constructs = self.pos, self.grammar.constructs
        match constructs.get(spelling := self.take_spelling(constructs)):
            case "hex-2" | "hex-4" | "hex-8" as construct:
                digits = self.take_up_to(length := _HEX_LENGTHS[construct], _HEX_DIGITS)
                hint = f"it takes {length} hexadecimal digits"
                return self._hexadecimal(digits if len(digits) == length else "", start, hint)
            case "hex-1-or-2":
                return self._hexadecimal(self.take_up_to(2, _HEX_DIGITS), start)
            case "octal-braced":
                digits = self.take_until("}", start, "escape")
                is_octal = OCTAL_DIGITS.issuperset(digits)
                return self._hexadecimal(f"{int(digits, 8):x}" if is_octal else "", start)
            case "hex-braced":
                self.eat("+" * (spelling == "\\N{U"))
                return self._hexadecimal(self.take_until("}", start, "escape"), start)
            case "named-character":
                return self._named_character(start)
            case "control" if " " <= self.peek() <= "~":
                self.pos += 1
                return ord(self.source[self.pos - 1].upper()) ^ 0x40
            case "property":
                return self._property(start, negated=spelling.isupper())
        return None

    def _hexadecimal(self, digits: str, start: int, hint: str = "") -> int:
        if not (digits and _HEX_DIGITS.issuperset(digits) and int(digits, 16) in CODE_POINTS):
            raise self.error("invalid escape", start, hint=hint)
        if (point := int(digits, 16)) in SURROGATES and not self.grammar.escapes_surrogates:
            raise self.error("a surrogate is not a character", start)
        if point > 0x7F and self.source[start + 1 : start + 3].isalnum() and len(digits) == 2:
            self.check_whole_characters(CharSet.single(point), start)  # It would be a byte.
        return point

    def _named_character(self, start: int) -> int:
        name = self.take_until("}", start, "character name")
        try:
            return ord(_character_named()(name))
        except (KeyError, TypeError, UnicodeError):  # Some names are of several characters.
            raise self.error("unknown character name", start) from None

    def _property(self, start: int, negated: bool) -> CharSet:
        if self.eat("{"):
            written = self.take_until("}", start, "property")
        else:
            written, self.pos = self.peek(), min(self.pos + 1, len(self.source))
        # Rust has `!=` for what the others write with a caret.
        sign = "!=" if self.grammar.has_class_operators else "^"
        if sign in (written if sign == "!=" else written[:1]):
            written, negated = written.replace(sign, sign[1:], 1), not negated
        try:
            members = self.grammar.property_named(written, "i" in self.flags)
        except UnsupportedError as error:
            raise self.refusal(str(error), start) from None
        if members is None or self.is_ascii_only:
            raise self.error("unknown Unicode property", start)
        return self.named_class(members, negated)

    def named_class(self, members: CharSet, negated: bool) -> CharSet:
        members = self.cases_of(members) if self.grammar.folds_classes else members
        return CODE_POINTS - members if negated else members

    @property
    def is_ascii_only(self) -> bool:
        """After Rust's `(?-u)` a class reads bytes, and so may hold only ASCII."""
        return self.grammar.has_class_operators and "a" in self.flags

    def check_whole_characters(self, members: CharSet, start: int) -> None:
        if self.is_ascii_only and not members <= ASCII:
            raise self.error("without the flag u, this could match a part of a character", start)
