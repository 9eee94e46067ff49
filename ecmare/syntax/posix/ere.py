"""The POSIX extended (ERE) parser, with GNU's backslash extensions.

What POSIX leaves undefined is an error, since tools disagree. A `lenient` parser does as GNU grep.
"""

from __future__ import annotations

from ecmare.support.trampoline import Step, Task, run
from ecmare.syntax import tree
from ecmare.syntax.assertions import LINE_ANCHORS, AssertionKind
from ecmare.syntax.base_parser import DECIMAL_DIGITS, SIMPLE_QUANTIFIERS, BaseParser, Counts
from ecmare.syntax.ecma.escapes import LETTERS
from ecmare.syntax.posix.named_classes import NAMED_CLASSES, named_class
from ecmare.unicode.charset import LINE_FEED, CharSet

_CLASS_ESCAPES = {"w": "word", "s": "space"}
_WORD_ANCHORS: dict[str, AssertionKind] = {
    "<": "word-start",
    ">": "word-end",
    "b": "word-edge",
    "B": "not-word-edge",
}
_TEXT_ANCHORS: dict[str, AssertionKind] = {"^": "text-start", "$": "text-end"}
_SMALL_LETTERS = CharSet.between(ord("a"), ord("z"))
ESCAPE_HINTS = {
    "x": "write the character itself; if this came from escape(), give that the same syntax",
    "d": "POSIX writes [0-9]",
    "D": "POSIX writes [^0-9]",
    "n": "POSIX takes the newline character itself",
    "t": "POSIX takes the tab character itself",
}


class EreParser(BaseParser):
    #: How these operators are written.
    bar, closer = "|", ")"

    def __init__(self, pattern: str, flags: str, lenient: bool = False) -> None:
        super().__init__(pattern, unicode=True)
        self.multiline, self.lenient = "m" in flags, lenient
        self.flags = "".join(sorted(flags.replace("m", "") + "u"))

    def parse(self) -> tree.Tree:
        root: tree.Disjunction = run(self.disjunction())
        return tree.Tree(self.source, self.flags, root, tree.Groups(tuple(self.closed_groups), {}))

    def disjunction(self) -> Task[tree.Disjunction]:
        start = self.pos
        alternatives = [(yield self.alternative())]
        while self.eat(self.bar):
            alternatives.append((yield self.alternative()))
        return tree.Disjunction(start, self.pos, tuple(alternatives))

    def alternative(self) -> Task[tree.Alternative]:
        start, terms = self.pos, []
        while not self.ends_alternative():
            terms.append(self.quantified((yield self.atom())))
        return tree.Alternative(start, self.pos, tuple(terms))

    def ends_alternative(self) -> bool:
        """Tell whether an alternative ends here. A `)` with no open group is an ordinary character."""
        enders = (self.bar, self.closer) if self.depth else self.bar
        return not self.peek() or self.source.startswith(enders, self.pos)

    def quantified(self, term: tree.Term) -> tree.Term:
        """Apply each quantifier that follows: `a+?` is `(a+)?`."""
        depth = self.depth
        while counts := self.quantifier():
            if isinstance(term, tree.Quantified | tree.Assertion):
                self.descend()
                term = tree.NonCapturingGroup(term.start, term.end, tree.enclose(term))
            term = tree.Quantified(term.start, self.pos, term, *counts, True)
        self.depth = depth
        return term

    def quantifier(self) -> Counts | None:
        character = self.peek()
        if character in SIMPLE_QUANTIFIERS:
            self.pos += 1
            return SIMPLE_QUANTIFIERS[character]
        if character != "{":
            return None
        counts = self.braced_counts(optional_minimum=True)
        if counts is None and self.peek(1) in DECIMAL_DIGITS and not self.lenient:
            raise self.error("invalid interval", self.pos, hint=r"for a literal brace, write \{")
        return counts

    def atom(self) -> Step[tree.Term]:
        start, character = self.pos, self.peek()
        if self.quantifier():
            if self.lenient:  # GNU grep takes it for a repeat of the empty text.
                self.pos = start
                return tree.either(start, start, [])
            is_group = self.source.endswith("(?", 0, self.pos)
            hint = "ERE has no (?...) groups; those belong to ECMAScript syntax" if is_group else ""
            raise self.error("nothing to repeat", start, hint=hint)
        self.pos += 1
        return self.group(start) if character == "(" else self.simple_atom(start, character)

    def simple_atom(self, start: int, character: str) -> tree.Term:
        """Read the rest of an atom that is no group."""
        if character == "[":
            return self.bracket_expression(start)
        if character == "\\":
            return self.escape(start)
        if character == ".":
            return self._set(start, [], negated=True)
        if character not in "^$":
            return tree.Character(start, self.pos, ord(character))
        anchors = LINE_ANCHORS if self.multiline else _TEXT_ANCHORS
        return tree.Assertion(start, self.pos, anchors[character])

    def group(self, start: int) -> Task[tree.Term]:
        number = self.open_group()
        self.descend()
        body = yield self.disjunction()
        if not self.eat(self.closer):
            raise self.error("unterminated group", start, start + len(self.closer))
        self.ascend()
        self.closed_groups.append(number)
        return tree.Group(start, self.pos, body)

    def escape(self, start: int) -> tree.Term:
        letter = self.peek()
        if not letter:
            raise self.error("\\ at the end of the pattern", start)
        self.pos += 1
        if letter in "wWsS":
            members = named_class(_CLASS_ESCAPES[letter.lower()])
            return self._set(start, [members], negated=letter in "WS")
        if letter in _WORD_ANCHORS:
            return tree.Assertion(start, self.pos, _WORD_ANCHORS[letter], named_class("word"))
        if letter in "`'":
            return tree.Assertion(start, self.pos, "text-start" if letter == "`" else "text-end")
        if letter in DECIMAL_DIGITS and not (letter == "0" and self.lenient):
            if not self.may_refer_to(int(letter)):
                raise self.error("reference to a group that does not exist", start)
            return tree.Backreference(start, self.pos, int(letter), self.since(start))
        if letter in LETTERS and not self.lenient:
            raise self.error("invalid escape", start, hint=ESCAPE_HINTS.get(letter, ""))
        if letter.isalnum():  # JavaScript would read some of these as escapes.
            return tree.Character(start, self.pos, ord(letter))
        return tree.Character(start, self.pos, ord(letter), "escape", self.since(start))

    def may_refer_to(self, group: int) -> bool:
        return 0 < group <= self.group_count

    def bracket_expression(self, start: int) -> tree.Set:
        negated, opened = self.eat("^"), self.pos
        classes: dict[CharSet, None] = {}
        intervals: list[tuple[int, int]] = []
        while self.pos == opened or not self.eat("]"):
            self.keep_time()
            item_start = self.pos
            if self.eat("[:"):
                if (name := self._delimited(":]", item_start)) not in NAMED_CLASSES:
                    raise self.error("unknown character class", item_start)
                classes[named_class(name)] = None
            else:
                intervals += self._intervals(start)
            if self.peek() == "-" and self.peek(1) not in ("]", ""):
                raise self.error("invalid range", item_start, self.pos + 2)
        return self._set(start, [CharSet.of_intervals(intervals), *classes], negated)

    def _intervals(self, bracket: int) -> list[tuple[int, int]]:
        """Read a character or a range, and return it as half-open intervals."""
        start, first = self.pos, self._bracket_character(bracket)
        if self.peek() != "-" or self.peek(1) in ("]", ""):
            return [(first, first + 1)]
        self.pos += 1
        if self.eat("[:"):
            raise self.error("invalid range", start)
        last = self._bracket_character(bracket)
        # Under -i, GNU grep puts the ends and the text in capitals. So [a-Z] is valid, and [Z-a] is not.
        if in_capitals := self.lenient and "i" in self.flags and max(first, last) < 0x80:
            first, last = (ord(chr(each).upper()) for each in (first, last))
        if first > last:
            raise self.error("range out of order in bracket expression", start)
        members = CharSet.between(first, last)
        return list((members - _SMALL_LETTERS if in_capitals else members).intervals())

    def _bracket_character(self, bracket: int) -> int:
        start, character = self.pos, self.peek()
        if not character:
            raise self.error("unterminated bracket expression", bracket, bracket + 1)
        if self.eat("[.") or self.eat("[="):
            character = self._delimited(self.source[start + 1] + "]", start)
            if len(character) != 1:
                raise self.error("a collating element must be one character", start)
        else:
            self.pos += 1
        return ord(character)

    def _delimited(self, closing: str, start: int) -> str:
        end = self.source.find(closing, self.pos + 1)
        if end < 0:
            raise self.error(f"missing {closing}", start)
        name, self.pos = self.source[self.pos : end], end + len(closing)
        return name

    def _set(self, start: int, members: list[CharSet], negated: bool) -> tree.Set:
        """Under `m`, neither the dot nor a negated class takes a line feed."""
        line_feed = [LINE_FEED] if negated and self.multiline else []
        return tree.Set(start, self.pos, (*members, *line_feed), negated)
