"""The ECMAScript pattern parser (22.2.1, with B.1.2), and its Boolean extension.

A method that can meet a nested group is a task for `ecmare.support.trampoline`.
"""

from __future__ import annotations

from collections.abc import Callable, Generator
from types import GeneratorType

from ecmare.support.display import quoted, shortened
from ecmare.support.limits import check_deadline
from ecmare.support.trampoline import SHALLOW, Step, Task, run
from ecmare.support.typing import Any
from ecmare.syntax import tree
from ecmare.syntax.base_parser import (
    BAR,
    DECIMAL_DIGITS,
    LONGEST_RUN,
    SIMPLE_QUANTIFIERS,
    bars_for,
    decimal,
)
from ecmare.syntax.ecma.classes import ClassParser
from ecmare.syntax.ecma.escapes import CLASS_ESCAPES, LETTERS, SYNTAX_CHARACTERS

_QUANTIFIER_STARTS = frozenset("*+?{")
_CLOSERS = frozenset(("|", ")", ""))
_UNREPEATABLE = (tree.Anchor, tree.Complement)


class EcmaParser(ClassParser):
    #: What ends an alternative.
    terminators = _CLOSERS
    bars = bars_for(SYNTAX_CHARACTERS)

    def __init__(self, pattern: str, flags: str) -> None:
        super().__init__(pattern, flags)
        self.flags = flags
        self.names: dict[str, list[int]] = {}
        self.references: list[tree.Backreference] = []
        self._last_named_at: dict[str, int] = {}
        #: For each open disjunction, the span of its finished alternatives.
        self._finished: list[list[int]] = []
        self._outline = self.outline(self.bars)

    def parse(self) -> tree.Tree:
        root: tree.Disjunction = run(self.disjunction())
        if self.peek():
            raise self.error("unmatched )", self.pos, hint=r"for a literal parenthesis, write \)")
        for reference in self.references:
            group = reference.group
            if group not in self.names if isinstance(group, str) else group > self.group_count:
                message = "reference to a group that does not exist"
                raise self.error(message, reference.start, reference.end)
        groups = tree.unnamed_groups(tuple(self.closed_groups))
        if self.names:
            names = {name: tuple(numbers) for name, numbers in self.names.items()}
            groups = tree.Groups(groups.closing_order, names)
        return tree.Tree(self.source, self.flags, root, groups)

    def disjunction(self) -> Generator[Any, Any, tree.Disjunction]:
        start = pos = self.pos
        source, outline, alternatives = self.source, self._outline, []
        self._finished.append(finished := [start, start])
        while True:
            stop = outline.find(BAR, pos, pos + LONGEST_RUN)
            if stop > pos and source[stop : stop + 1] in _CLOSERS:  # A word, as in a long list.
                alternatives.append(tree.Alternative(pos, stop, (source[pos:stop],)))
            else:
                finished[1] = self.pos = pos
                alternatives.append((yield from self.alternative()))
                stop = self.pos
            if source[stop : stop + 1] != "|":
                break
            pos = stop + 1
            if len(alternatives) % 32 == 0:
                check_deadline()
        self.pos = stop
        self._finished.pop()
        return tree.Disjunction(start, self.pos, tuple(alternatives))

    def alternative(self) -> Generator[Any, Any, tree.Alternative]:
        start = pos = self.pos
        source, outline, terminators = self.source, self._outline, self.terminators
        pieces: list[tree.Term | str] = []
        while True:
            atom: Any
            if outline[pos] != BAR:
                stop = outline.find(BAR, pos, pos + LONGEST_RUN)
                self.pos = stop = stop if stop > 0 else pos + LONGEST_RUN
                atom = source[pos:stop]
            elif source[pos : pos + 1] in terminators:
                return tree.Alternative(start, pos, pieces)
            elif type(atom := self.atom()) is GeneratorType:
                atom = yield from atom
            pos = self.pos
            if source[pos : pos + 1] in _QUANTIFIER_STARTS:
                if type(atom) is str:
                    pieces += [atom[:-1]] if len(atom) > 1 else ()
                    atom = tree.Character(pos - 1, pos, ord(atom[-1]))
                atom, pos = self.quantified(atom), self.pos
            pieces.append(atom)
            if pos >= self.next_check:
                self.keep_time()

    def quantified(self, atom: tree.Term) -> tree.Term:
        """Return `atom` with the quantifier that follows it, if one does."""
        start, source = self.pos, self.source
        character = source[start : start + 1]
        if counts := SIMPLE_QUANTIFIERS.get(character):
            self.pos += 1
        elif character == "{":
            counts = self.braced_counts()
        if counts is None:
            return atom
        if type(atom) in _UNREPEATABLE or (
            type(atom) is tree.Lookaround and (self.unicode or not atom.ahead)
        ):
            raise self.error("nothing to repeat", start)
        form, least, most = counts
        greedy = source[self.pos : self.pos + 1] != "?"
        self.pos += not greedy
        return tree.Quantified(atom.start, self.pos, atom, form, least, most, greedy)

    def atom(self) -> Step[tree.Term]:
        """Read an atom or an assertion."""
        start, character = self.pos, self.source[self.pos]
        if character == "\\":
            return self.atom_escape()
        if character == "(":
            return self.group()
        if character == "[":
            return self.character_class()
        if character in SIMPLE_QUANTIFIERS or (character == "{" and self.braced_counts()):
            raise self.error("nothing to repeat", start, max(self.pos, start + 1))
        self.pos += 1
        if character == ".":
            return tree.Dot(start, self.pos)
        if character in "^$":
            return tree.Anchor(start, self.pos, character)
        if self.unicode and character in "{}]":
            raise self.error(
                f"lone {character}", start, hint=f"for the character, write \\{character}"
            )
        return tree.Character(start, self.pos, ord(character))

    def atom_escape(self) -> tree.Term:
        start = self.pos
        letter = self.source[start + 1 : start + 2]
        if letter in CLASS_ESCAPES:
            self.pos += 2
            return tree.ClassEscape(start, self.pos, letter)
        if letter in SYNTAX_CHARACTERS:
            self.pos += 2
            return tree.Character(start, self.pos, ord(letter), "escape", "\\" + letter)
        if letter in ("b", "B"):
            self.pos += 2
            return tree.Anchor(start, self.pos, letter)
        if letter == "k" and (self.unicode or self.census[1]):
            self.pos += 2
            if not self.eat("<"):
                raise self.error("invalid named reference", start, hint=r"write \k<name>")
            return self._reference(start, self.group_name())
        if letter in DECIMAL_DIGITS and letter != "0":
            self.pos += 1
            number = decimal(self.take_while(DECIMAL_DIGITS))
            if self.unicode or number <= self.census[0]:
                return self._reference(start, number)
            self.pos = start
        return self.class_or_character_escape(in_class=False)

    def _reference(self, start: int, group: int | str) -> tree.Backreference:
        self.references.append(tree.Backreference(start, self.pos, group, self.since(start)))
        return self.references[-1]

    def group(self) -> Task[tree.Term]:
        start = self.pos
        self.pos += 1
        kind: Callable[..., tree.Term] = tree.Group
        details: tuple[Any, ...] = ()
        if self.source[start + 1 : start + 2] == "?":
            kind, details = self._group_kind(start)
        number = self.open_group() if kind is tree.Group else 0
        self.descend()
        task, is_short = self.disjunction(), self.depth < 4 and len(self.source) < 10 * SHALLOW
        body: tree.Disjunction = (yield from task) if is_short else (yield task)
        if self.pos == len(self.source):
            raise self.error("unterminated group", start, start + 1)
        self.pos += 1
        self.ascend()
        if number:
            self.closed_groups.append(number)
        return kind(start, self.pos, body, *details)

    def _group_kind(self, start: int) -> tuple[Callable[..., tree.Term], tuple[Any, ...]]:
        """Read from the question mark to the body. Return the node's class, and its last fields."""
        if self.eat("?:"):
            return tree.NonCapturingGroup, ()
        self.pos += 1
        if looks := self.lookaround_signs():
            return tree.Lookaround, looks
        if not self.eat("<"):
            return tree.NonCapturingGroup, self.modifiers(start)
        name = self.group_name()
        self._declare(name, start)
        return tree.Group, (name, self.since(start)[len("(?<") : -1])

    def _declare(self, name: str, start: int) -> None:
        """Name the next group. Only the last group of that name need be checked for a clash."""
        last = self._last_named_at.get(name)
        if last is not None and not any(start <= last < end for start, end in self._finished):
            hint = "groups may share a name only from different alternatives"
            raise self.error(f"duplicate group name {quoted(shortened(name))}", start, hint=hint)
        self._last_named_at[name] = start
        self.names.setdefault(name, []).append(self.group_count + 1)

    def modifiers(self, start: int) -> tuple[str, str | None]:
        add = self.take_while(LETTERS)
        remove = self.take_while(LETTERS) if self.eat("-") else None
        letters = add + (remove or "")
        if not self.eat(":"):
            raise self.error("invalid group", start, max(self.pos, start + 3))
        if not set(letters) <= set("ims") or (remove is not None and not letters):
            raise self.error("invalid modifiers", start, hint="a group can set or clear i, m and s")
        if len(set(letters)) < len(letters):
            raise self.error("repeated modifier", start)
        return add, remove


class BooleanParser(EcmaParser):
    """ECMAScript with intersection, `a&b`, and complement, `~a`."""

    terminators = EcmaParser.terminators | {"&"}
    bars = bars_for([*SYNTAX_CHARACTERS, "&", "~"])
    quotable = EcmaParser.quotable | {"&", "~"}

    def alternative(self) -> Generator[Any, Any, tree.Alternative]:
        start = self.pos
        operands: list[tree.Alternative] = [(yield from super().alternative())]
        while self.eat("&"):
            operands.append((yield from super().alternative()))
            check_deadline()
        if len(operands) == 1:
            return operands[0]
        return tree.Alternative(
            start, self.pos, (tree.Intersection(start, self.pos, tuple(operands)),)
        )

    def atom(self) -> Step[tree.Term]:
        return self.complement() if self.peek() == "~" else super().atom()

    def complement(self) -> Task[tree.Term]:
        start = self.pos
        self.pos += 1
        if self.peek() in self.terminators:
            raise self.error("nothing to complement", start, hint=r"for the character, write \~")
        self.descend()
        body = self.quantified((yield self.atom()))
        self.ascend()
        return tree.Complement(start, self.pos, body)
