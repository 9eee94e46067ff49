"""ECMAScript's character classes, with and without the `v` flag (22.2.1, with B.1.2)."""

from __future__ import annotations

from ecmare.support.errors import PatternError
from ecmare.support.trampoline import Step, Task
from ecmare.syntax import tree
from ecmare.syntax.ecma.escapes import EscapeParser
from ecmare.unicode import properties

_SET_SYNTAX = frozenset("()[]{}/-\\|")
_SET_PUNCTUATORS = frozenset("&-!#%,:;<=>@`~")
_RESERVED_WHEN_DOUBLED = frozenset("&!#$%*+,.:;<=>?@^`~")

#: An item, and whether it may contain strings (22.2.1.8).
_Operand = tuple[tree.ClassItem, bool]


class ClassParser(EscapeParser):
    def character_class(self) -> Step[tree.CharacterClass]:
        return self._outermost_set() if self.unicode_sets else self._class_ranges()

    def _open_class(self) -> tuple[int, bool]:
        start = self.pos
        self.pos += 1
        return start, self.eat("^")

    def _unterminated_class(self, start: int) -> PatternError:
        return self.error("unterminated character class", start, start + 1)

    def _class_ranges(self) -> tree.CharacterClass:
        start, negated = self._open_class()
        items: list[tree.ClassItem] = []
        source, pos = self.source, self.pos
        while (character := source[pos : pos + 1]) != "]":
            if not character:
                raise self._unterminated_class(start)
            first, pos = self._class_atom(character, pos), self.pos
            if source[pos : pos + 1] == "-" and source[pos + 1 : pos + 2] not in ("]", ""):
                items.append(self._class_range(first, self._class_atom(source[pos + 1], pos + 1)))
                pos = self.pos
            else:
                items.append(first)
            if pos >= self.next_check:
                self.keep_time()
        self.pos = end = pos + 1
        return tree.CharacterClass(start, end, tuple(items), negated, "", source[start:end])

    def _class_atom(self, character: str, pos: int) -> tree.ClassAtom:
        if character == "\\":
            self.pos = pos
            return self.class_or_character_escape(in_class=True)
        self.pos = pos + 1
        return tree.Character(pos, pos + 1, ord(character))

    def _class_range(self, first: tree.ClassAtom, last: tree.ClassAtom) -> tree.ClassRange:
        if isinstance(first, tree.Character) and isinstance(last, tree.Character):
            if first.value > last.value:
                raise self.error("range out of order in character class", first.start)
        elif self.unicode:
            hint = r"for a literal dash, write \-"
            raise self.error("a range needs a character at each end", first.start, hint=hint)
        return tree.ClassRange(first.start, last.end, first, last)

    def _outermost_set(self) -> Task[tree.CharacterClass]:
        result: tree.CharacterClass = (yield self._class_set_expression(True))[0]
        return result

    def _class_set_expression(self, outermost: bool = False) -> Task[_Operand]:
        start, negated = self._open_class()
        self.descend()
        operands: list[_Operand] = []
        operator = ""
        while not self.eat("]"):
            if not self.peek():
                raise self._unterminated_class(start)
            if operands:
                operator = self._set_operator(operands, operator)
            operand = yield self._class_set_operand()
            if not operator and self.peek() == "-" and self.peek(1) != "-":
                operand = self._class_set_range(operand[0]), False
            operands.append(operand)
        self.ascend()
        strings = [may_contain_strings for _, may_contain_strings in operands]
        has_strings = all(strings) if operator == "&&" else any(strings[: 1 if operator else None])
        if negated and has_strings:
            raise self.error("a negated class cannot contain strings", start)
        items = tuple(item for item, _ in operands)
        # Only the outermost class keeps its text, or deep nesting would take quadratic room.
        written = self.since(start) if outermost else ""
        return tree.CharacterClass(start, self.pos, items, negated, operator, written), has_strings

    def _set_operator(self, operands: list[_Operand], current: str) -> str:
        start = self.pos
        operator = "&&" if self.eat("&&") else "--" if self.eat("--") else ""
        may_begin = len(operands) == 1 and not isinstance(operands[0][0], tree.ClassRange)
        if operator != current and not may_begin:
            hint = "put brackets round each operand, as in [[a-z]--[aeiou]]"
            raise self.error("mixed set operations in character class", start, hint=hint)
        if operator == "&&" and self.peek() == "&":
            raise self.error("invalid set operation", start, self.pos + 1)
        return operator

    def _class_set_range(self, first: tree.ClassItem) -> tree.ClassRange:
        if not isinstance(first, tree.Character) or self.peek(1) == "]":
            raise self.error(
                "invalid range", self.pos, hint=r"under v, a literal dash is written \-"
            )
        self.pos += 1
        return self._class_range(first, self._class_set_character())

    def _class_set_operand(self) -> Step[_Operand]:
        if self.peek() == "[":
            return self._class_set_expression()
        if self.source.startswith("\\q{", self.pos):
            strings = self._class_string_disjunction()
            return strings, any(len(string) != 1 for string in strings.strings)
        if self.peek() == "\\" and self.peek(1) not in _SET_PUNCTUATORS:
            atom = self.class_or_character_escape(in_class=True)
            if type(atom) is not tree.PropertyEscape:
                return atom, False
            return atom, properties.family_of(atom.name, atom.value) == properties.OF_STRINGS
        return self._class_set_character(), False

    def _class_string_disjunction(self) -> tree.ClassStrings:
        start = self.pos
        self.pos += len("\\q{")
        strings: list[list[tree.Character]] = [[]]
        while not self.eat("}"):
            if self.eat("|"):
                strings.append([])
            else:
                strings[-1].append(self._class_set_character())
            self.keep_time()
        return tree.ClassStrings(start, self.pos, tuple(map(tuple, strings)))

    def _class_set_character(self) -> tree.Character:
        start, character = self.pos, self.peek()
        if not character:
            raise self.error("unterminated character class", start)
        if character == "\\":
            if self.peek(1) not in _SET_PUNCTUATORS:
                return self.character_escape(in_class=True)
            self.pos += 2
            return tree.Character(
                start, self.pos, ord(self.source[start + 1]), "escape", self.since(start)
            )
        if character in _SET_SYNTAX:
            hint = f"under v, a literal {character} in a class is written \\{character}"
            raise self.error("invalid character in character class", start, hint=hint)
        if character in _RESERVED_WHEN_DOUBLED and self.peek(1) == character:
            hint = f"under v, {character * 2} is reserved; for the character, write it once"
            raise self.error("invalid set operation", start, start + 2, hint)
        self.pos += 1
        return tree.Character(start, self.pos, ord(character))
