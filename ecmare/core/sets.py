"""What a class or a class escape matches, with case folding already applied.

The standard folds the character at match time. Here each set is closed under case instead, which
lets an engine test plain membership. Under `v` the operands are closed, and set operations keep
them so; otherwise the members are closed before any negation.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import and_, or_

from ecmare.support import limits
from ecmare.support.trampoline import Step, Task
from ecmare.support.typing import Any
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

    def read(self, node: tree.ClassItem | tree.Set) -> Step[ClassSet]:
        if type(node) is tree.CharacterClass:
            return self._set_expression(node) if self._unicode_sets else self._class_ranges(node)
        match node:
            case tree.Set():
                members = self.closed(CharSet.union(node.members))
                return ClassSet(self.everything - members if node.negated else members)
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

    def _listed(self, items: Sequence[tree.ClassItem]) -> tuple[CharSet, list[tree.ClassItem]]:
        """Return the closed set of the characters and ranges among some items, and the other items."""
        intervals, others = [], []
        for item in limits.timed(items):
            if type(item) is tree.Character:
                intervals.append((item.value, item.value + 1))
            elif type(item) is not tree.ClassRange:
                others.append(item)
            elif type(item.first) is tree.Character and type(item.last) is tree.Character:
                intervals.append((item.first.value, item.last.value + 1))
            else:
                intervals += self._characters(item).intervals()
        return self.closed(CharSet.of_intervals(intervals)), others

    def _class_ranges(self, node: tree.CharacterClass) -> ClassSet:
        members, escapes = self._listed(node.items)
        if escapes:  # These are large, and closed already.
            members |= CharSet.union(map(self._characters, limits.timed(escapes)))
        return ClassSet(self.everything - members if node.negated else members)

    def _set_expression(self, node: tree.CharacterClass) -> Task[ClassSet]:
        items = node.items
        result: ClassSet
        if node.operator == "--":
            result = (yield self.read(items[0])) - (yield self._union(items[1:]))
        else:
            result = yield self._combined(and_, items) if node.operator else self._union(items)
        return ClassSet(self.everything - result.characters) if node.negated else result

    def _union(self, items: Sequence[tree.ClassItem]) -> Task[ClassSet]:
        members, others = self._listed(items)
        result = ClassSet(members)
        return (yield self._combined(or_, others)) | result if others else result

    def _combined(
        self, combine: Callable[[Any, Any], ClassSet], items: Sequence[tree.ClassItem]
    ) -> Task[ClassSet]:
        """Combine by halves. From the left, each item would copy an ever larger result."""
        if len(items) == 1:
            return self.read(items[0])
        half = len(items) // 2
        left = yield self._combined(combine, items[:half])
        return combine(left, (yield self._combined(combine, items[half:])))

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
