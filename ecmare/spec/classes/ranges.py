"""CompileToCharSet for classes without the `v` flag (22.2.2.9 and B.1.2.8).

`items[i:]` is what the production in hand derives.
"""

from __future__ import annotations

from collections.abc import Sequence

from ecmare.spec.character_values import class_escape_value, is_class_control, is_lone_backslash
from ecmare.spec.characters import (
    character_range,
    character_range_or_union,
    has_either_unicode_flag,
    one_character,
)
from ecmare.spec.classes.escapes import compile_class_escape
from ecmare.spec.early_errors import is_bad_range
from ecmare.spec.records import RegExpRecord
from ecmare.support.trampoline import Step, Task
from ecmare.syntax import tree
from ecmare.unicode.properties import ClassSet

Items = Sequence[tree.ClassItem]


def compile_class_ranges(items: Items, i: int, rer: RegExpRecord) -> Step[ClassSet]:
    """Choose the production of ClassContents."""
    if i == len(items):
        return empty_contents()
    if isinstance(item := items[i], tree.ClassRange):
        assert not is_bad_range(item, rer)
        rule = range_then_contents if has_either_unicode_flag(rer) else annex_b_range_then_contents
        return rule(item, items, i, rer)
    return _class_atom(item, rer) if i + 1 == len(items) else atom_then_ranges(items, i, rer)


def _ranges_no_dash(items: Items, i: int, rer: RegExpRecord) -> Step[ClassSet]:
    if isinstance(item := items[i], tree.ClassRange):
        assert not is_bad_range(item, rer)
        if has_either_unicode_flag(rer):
            return no_dash_range_then_contents(item, items, i, rer)
        return annex_b_no_dash_range_then_contents(item, items, i, rer)
    return (
        _class_atom(item, rer) if i + 1 == len(items) else no_dash_atom_then_ranges(items, i, rer)
    )


def _class_atom(node: tree.ClassItem, rer: RegExpRecord) -> ClassSet:
    if isinstance(node, tree.ClassEscape | tree.PropertyEscape):
        return compile_class_escape(node, rer)
    assert isinstance(node, tree.Character)
    if node.written:
        return class_control(node) if is_class_control(node.written[1:]) else class_escape(node)
    if is_lone_backslash(node):
        return backslash_before_c()
    return dash() if node.value == ord("-") else source_character(node)


def empty_contents() -> ClassSet:
    """22.2.2.9 ClassContents :: [empty]."""
    return ClassSet()  # 1


def atom_then_ranges(items: Items, i: int, rer: RegExpRecord) -> Task[ClassSet]:
    """22.2.2.9 NonemptyClassRanges :: ClassAtom NonemptyClassRangesNoDash."""
    char_set = _class_atom(items[i], rer)  # 1
    other_set: ClassSet = yield _ranges_no_dash(items, i + 1, rer)  # 2
    return char_set | other_set  # 3


def range_then_contents(
    node: tree.ClassRange, items: Items, i: int, rer: RegExpRecord
) -> Task[ClassSet]:
    """22.2.2.9 NonemptyClassRanges :: ClassAtom - ClassAtom ClassContents."""
    char_set = _class_atom(node.first, rer)  # 1
    other_set = _class_atom(node.last, rer)  # 2
    remaining_set: ClassSet = yield compile_class_ranges(items, i + 1, rer)  # 3
    range_set = character_range(char_set, other_set)  # 4
    return range_set | remaining_set  # 5


def no_dash_atom_then_ranges(items: Items, i: int, rer: RegExpRecord) -> Task[ClassSet]:
    """22.2.2.9 NonemptyClassRangesNoDash :: ClassAtomNoDash NonemptyClassRangesNoDash."""
    char_set = _class_atom(items[i], rer)  # 1
    other_set: ClassSet = yield _ranges_no_dash(items, i + 1, rer)  # 2
    return char_set | other_set  # 3


def no_dash_range_then_contents(
    node: tree.ClassRange, items: Items, i: int, rer: RegExpRecord
) -> Task[ClassSet]:
    """22.2.2.9 NonemptyClassRangesNoDash :: ClassAtomNoDash - ClassAtom ClassContents."""
    char_set = _class_atom(node.first, rer)  # 1
    other_set = _class_atom(node.last, rer)  # 2
    remaining_set: ClassSet = yield compile_class_ranges(items, i + 1, rer)  # 3
    range_set = character_range(char_set, other_set)  # 4
    return range_set | remaining_set  # 5


def dash() -> ClassSet:
    """22.2.2.9 ClassAtom :: -."""
    return one_character(ord("-"))  # 1


def source_character(node: tree.Character) -> ClassSet:
    r"""22.2.2.9 ClassAtomNoDash :: SourceCharacter but not one of \ or ] or -."""
    return one_character(node.value)  # 1


def class_escape(node: tree.Character) -> ClassSet:
    """22.2.2.9 ClassEscape :: b - CharacterEscape."""
    char_value = class_escape_value(node.written[1:])  # 1
    char = char_value  # 2
    return one_character(char)  # 3


def annex_b_range_then_contents(
    node: tree.ClassRange, items: Items, i: int, rer: RegExpRecord
) -> Task[ClassSet]:
    """B.1.2.8 NonemptyClassRanges :: ClassAtom - ClassAtom ClassContents."""
    char_set = _class_atom(node.first, rer)  # 1
    other_set = _class_atom(node.last, rer)  # 2
    remaining_set: ClassSet = yield compile_class_ranges(items, i + 1, rer)  # 3
    range_set = character_range_or_union(rer, char_set, other_set)  # 4
    return range_set | remaining_set  # 5


def annex_b_no_dash_range_then_contents(
    node: tree.ClassRange, items: Items, i: int, rer: RegExpRecord
) -> Task[ClassSet]:
    """B.1.2.8 NonemptyClassRangesNoDash :: ClassAtomNoDash - ClassAtom ClassContents."""
    char_set = _class_atom(node.first, rer)  # 1
    other_set = _class_atom(node.last, rer)  # 2
    remaining_set: ClassSet = yield compile_class_ranges(items, i + 1, rer)  # 3
    range_set = character_range_or_union(rer, char_set, other_set)  # 4
    return range_set | remaining_set  # 5


def class_control(node: tree.Character) -> ClassSet:
    """B.1.2.8 ClassEscape :: c ClassControlLetter."""
    char_value = class_escape_value(node.written[1:])  # 1
    char = char_value  # 2
    return one_character(char)  # 3


def backslash_before_c() -> ClassSet:
    r"""B.1.2.8 ClassAtomNoDash :: \ [lookahead == c]."""
    return one_character(0x5C)  # 1
