"""What a class or a class escape matches, with case folding already applied.

The standard folds the character at match time. Here each set is closed under case instead, which
lets an engine test plain membership. Under `v` the operands are closed, and set operations keep
them so; otherwise the union is closed once, before any negation.
"""

from __future__ import annotations

from functools import lru_cache

from ecmare.support import limits
from ecmare.support.trampoline import Step, Task, each
from ecmare.syntax import tree
from ecmare.unicode import case, charset, properties
from ecmare.unicode.charset import CharSet
from ecmare.unicode.properties import ClassSet


class SetReader:
    """Computes sets under one combination of the flags `i`, `u` and `v`."""

    def __init__(self, ignore_case: bool, unicode: bool, unicode_sets: bool) -> None:
        self.folding = case.folding(unicode) if ignore_case else None
        self.everything = charset.CODE_POINTS if unicode else charset.CODE_UNITS
        self.word = self.closed(charset.WORD)
        self.dot = self.everything - charset.LINE_TERMINATORS
        self._unicode_sets = unicode_sets
        positive = {"d": charset.DIGITS, "s": charset.SPACES, "w": self.word}
        self.escapes = positive | {k.upper(): self.everything - v for k, v in positive.items()}
        self._property = lru_cache(maxsize=256)(self._read_property)

    def closed(self, characters: CharSet) -> CharSet:
        return self.folding.closure(characters) if self.folding else characters

    def read(self, node: tree.ClassItem) -> Step[ClassSet]:
        if type(node) is tree.CharacterClass:
            return self._set_expression(node) if self._unicode_sets else self._class_ranges(node)
        match node:
            case tree.PropertyEscape():
                return self._property(node.name, node.value, node.negated)
            case tree.ClassStrings():
                return self._folded(
                    ClassSet.of_strings(tuple(c.value for c in s) for s in node.strings)
                )
        return ClassSet(self.closed(self._characters(node)))

    def _characters(self, node: tree.ClassItem) -> CharSet:
        """Return the characters of an item that holds no strings, not yet closed."""
        if isinstance(node, tree.ClassRange):
            first, last = node.first, node.last
            if isinstance(first, tree.Character) and isinstance(last, tree.Character):
                return CharSet.between(first.value, last.value)
            return self._characters(first) | self._characters(last) | CharSet.of("-")
        if isinstance(node, tree.Character):
            return CharSet.single(node.value)
        if isinstance(node, tree.ClassEscape):
            return self.escapes[node.letter]
        assert isinstance(node, tree.PropertyEscape)
        return self._property(node.name, node.value, node.negated).characters

    def _class_ranges(self, node: tree.CharacterClass) -> ClassSet:
        intervals, others = [], set()
        for item in limits.timed(node.items):
            if type(item) is tree.Character:
                intervals.append((item.value, item.value + 1))
            else:
                others.add(self._characters(item))
        for other in others:
            intervals += other.intervals()
        members = self.closed(CharSet.of_intervals(intervals))
        return ClassSet(self.everything - members if node.negated else members)

    def _set_expression(self, node: tree.CharacterClass) -> Task[ClassSet]:
        operands = yield from each(self.read, node.items)
        if node.operator:
            result = operands[0]
            for operand in limits.timed(operands[1:]):
                result = result & operand if node.operator == "&&" else result - operand
        else:
            strings = {operand.strings for operand in operands}
            characters = CharSet.union(operand.characters for operand in operands)
            result = ClassSet(characters, frozenset().union(*strings))
        return ClassSet(self.everything - result.characters) if node.negated else result

    def _read_property(self, name: str | None, value: str, negated: bool) -> ClassSet:
        family = properties.family_of(name, value)
        assert family is not None
        members = properties.members(family, value)
        if not negated:
            return self._folded(members)
        if self._unicode_sets:
            return ClassSet(self.everything - self.closed(members.characters))
        return ClassSet(self.closed(self.everything - members.characters))

    def _folded(self, members: ClassSet) -> ClassSet:
        if self.folding is None:
            return members
        fold = self.folding.canonical.get
        strings = frozenset(tuple(fold(point, point) for point in s) for s in members.strings)
        return ClassSet(self.closed(members.characters), strings)


set_reader = lru_cache(maxsize=None)(SetReader)
