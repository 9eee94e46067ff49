"""The POSIX extended (ERE) parser, with GNU's backslash extensions.

It builds an ECMAScript tree, to be read under the flags `s` and `u`. What ECMAScript has no word
for is spelt out: under `m`, only a line feed ends a line, so `^` becomes `(?<![^\\n])`.

What POSIX leaves undefined is an error, since tools disagree. A `lenient` parser does as GNU grep.
"""

from __future__ import annotations

from ecmare.support.trampoline import Step, Task, run
from ecmare.syntax import tree
from ecmare.syntax.base_parser import DECIMAL_DIGITS, SIMPLE_QUANTIFIERS, BaseParser, Counts
from ecmare.syntax.ecma.escapes import LETTERS
from ecmare.syntax.posix.named_classes import named_class, word_class

_CLASS_ESCAPES = {"w": "word", "s": "space"}
#: For each GNU word assertion, the ways in which it holds: is a word character behind, and ahead?
_WORD_ASSERTIONS = {
    "<": [(False, True)],
    ">": [(True, False)],
    "b": [(False, True), (True, False)],
    "B": [(True, True), (False, False)],
}
_BUFFER_ANCHORS = {"`": "^", "'": "$"}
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
        self.flags = "".join(sorted(flags.replace("m", "") + "su"))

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
        """A parenthesis that closes nothing does not."""
        enders = (self.bar, self.closer) if self.depth else self.bar
        return not self.peek() or self.source.startswith(enders, self.pos)

    def quantified(self, term: tree.Term) -> tree.Term:
        """Apply each quantifier that follows: `a+?` is `(a+)?`."""
        depth = self.depth
        while counts := self.quantifier():
            if isinstance(term, tree.Quantified | tree.Anchor | tree.Lookaround):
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
            if self.lenient:  # It repeats the empty text.
                self.pos = start
                nothing = tree.Disjunction(start, start, (tree.Alternative(start, start, ()),))
                return tree.NonCapturingGroup(start, start, nothing)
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
            return self._not_newline(start) if self.multiline else tree.Dot(start, self.pos)
        if character not in "^$":
            return tree.Character(start, self.pos, ord(character))
        if self.multiline:
            return self._look(self._not_newline(start), character == "$", False)
        return tree.Anchor(start, self.pos, character)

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
            items = named_class(_CLASS_ESCAPES[letter.lower()], start, self.pos)
            return self._bracketed(start, items, negated=letter in "WS")
        if letter in _WORD_ASSERTIONS:
            return self._word_assertion(start, letter)
        if letter in _BUFFER_ANCHORS:
            return tree.Anchor(start, self.pos, _BUFFER_ANCHORS[letter])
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

    def _word_assertion(self, start: int, letter: str) -> tree.Term:
        end = self.pos
        word = word_class(start, end)
        ways = tuple(
            tree.Alternative(
                start, end, (self._look(word, False, behind), self._look(word, True, ahead))
            )
            for behind, ahead in _WORD_ASSERTIONS[letter]
        )
        return tree.NonCapturingGroup(start, end, tree.Disjunction(start, end, ways))

    def bracket_expression(self, start: int) -> tree.CharacterClass:
        negated = self.eat("^")
        items: list[tree.ClassItem] = []
        while not (items and self.eat("]")):
            self.keep_time()
            item_start = self.pos
            if self.eat("[:"):
                named = named_class(self._delimited(":]", item_start), item_start, self.pos)
                if not named:
                    raise self.error("unknown character class", item_start)
                items += named
            else:
                items.append(self._range_or_character(start))
            if self.peek() == "-" and self.peek(1) not in ("]", ""):
                raise self.error("invalid range", item_start, self.pos + 2)
        return self._bracketed(start, items, negated)

    def _range_or_character(self, bracket: int) -> tree.ClassItem:
        first = self._bracket_character(bracket)
        if self.peek() != "-" or self.peek(1) in ("]", ""):
            return first
        self.pos += 1
        if self.eat("[:"):
            raise self.error("invalid range", first.start)
        last = self._bracket_character(bracket)
        if first.value > last.value:
            raise self.error("range out of order in bracket expression", first.start)
        return tree.ClassRange(first.start, self.pos, first, last)

    def _bracket_character(self, bracket: int) -> tree.Character:
        start, character = self.pos, self.peek()
        if not character:
            raise self.error("unterminated bracket expression", bracket, bracket + 1)
        if self.eat("[.") or self.eat("[="):
            character = self._delimited(self.source[start + 1] + "]", start)
            if len(character) != 1:
                raise self.error("a collating element must be one character", start)
        else:
            self.pos += 1
        return tree.Character(start, self.pos, ord(character))

    def _delimited(self, closing: str, start: int) -> str:
        end = self.source.find(closing, self.pos + 1)
        if end < 0:
            raise self.error(f"missing {closing}", start)
        name, self.pos = self.source[self.pos : end], end + len(closing)
        return name

    def _bracketed(
        self, start: int, items: list[tree.ClassItem], negated: bool
    ) -> tree.CharacterClass:
        if negated and self.multiline:
            items = [*items, tree.Character(start, self.pos, ord("\n"))]
        return tree.CharacterClass(start, self.pos, tuple(items), negated, "", self.since(start))

    def _not_newline(self, start: int) -> tree.CharacterClass:
        return self._bracketed(start, [], negated=True)

    @staticmethod
    def _look(body: tree.CharacterClass, ahead: bool, present: bool) -> tree.Lookaround:
        return tree.Lookaround(body.start, body.end, tree.enclose(body), ahead, not present)
