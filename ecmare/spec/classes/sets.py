"""CompileToCharSet for the set operations of the `v` flag (22.2.2.9)."""

from __future__ import annotations

from collections.abc import Sequence

from ecmare.spec.character_values import class_set_character_value
from ecmare.spec.characters import character_complement, character_range, maybe_simple_case_folding
from ecmare.spec.classes.escapes import compile_class_escape
from ecmare.spec.classes.may_contain_strings import may_contain_strings
from ecmare.spec.classes.ranges import empty_contents
from ecmare.spec.classes.strings import class_set_character, class_string_disjunction
from ecmare.spec.records import RegExpRecord
from ecmare.support.trampoline import Step, Task
from ecmare.syntax import tree
from ecmare.unicode.properties import ClassSet

Items = Sequence[tree.ClassItem]


def compile_class_set_expression(node: tree.CharacterClass, rer: RegExpRecord) -> Step[ClassSet]:
    """Choose the production of ClassContents."""
    if node.operator:
        chain = _intersection if node.operator == "&&" else _subtraction
        return chain(node.items, len(node.items) - 1, rer)
    return _union(node.items, 0, rer) if node.items else empty_contents()


def _union(items: Items, first: int, rer: RegExpRecord) -> Step[ClassSet]:
    if isinstance(item := items[first], tree.ClassRange):
        return range_then_union(item, items, first + 1, rer)
    return operand_then_union(item, items, first + 1, rer)


def _intersection(items: Items, last: int, rer: RegExpRecord) -> Step[ClassSet]:
    return intersect_two(items, rer) if last == 1 else intersect_more(items, last, rer)


def _subtraction(items: Items, last: int, rer: RegExpRecord) -> Step[ClassSet]:
    return subtract_two(items, rer) if last == 1 else subtract_more(items, last, rer)


def _operand(node: tree.ClassItem, rer: RegExpRecord) -> Step[ClassSet]:
    if isinstance(node, tree.Character):
        return character_operand(node, rer)
    if isinstance(node, tree.ClassStrings):
        return strings_operand(node, rer)
    return nested_operand(node, rer)


def _nested_class(node: tree.ClassItem, rer: RegExpRecord) -> Step[ClassSet]:
    if isinstance(node, tree.CharacterClass):
        return nested_negated(node, rer) if node.negated else nested_plain(node, rer)
    assert isinstance(node, tree.ClassEscape | tree.PropertyEscape)
    return nested_escape(node, rer)


def range_then_union(
    node: tree.ClassRange, items: Items, rest: int, rer: RegExpRecord
) -> Task[ClassSet]:
    """22.2.2.9 ClassUnion :: ClassSetRange ClassUnion?."""
    char_set = class_set_range(node, rer)  # 1
    if rest < len(items):  # 2
        other_set: ClassSet = yield _union(items, rest, rer)  # 2.a
        return char_set | other_set  # 2.b
    return char_set  # 3


def operand_then_union(
    node: tree.ClassItem, items: Items, rest: int, rer: RegExpRecord
) -> Task[ClassSet]:
    """22.2.2.9 ClassUnion :: ClassSetOperand ClassUnion?."""
    char_set: ClassSet = yield _operand(node, rer)  # 1
    if rest < len(items):  # 2
        other_set: ClassSet = yield _union(items, rest, rer)  # 2.a
        return char_set | other_set  # 2.b
    return char_set  # 3


def intersect_two(items: Items, rer: RegExpRecord) -> Task[ClassSet]:
    """22.2.2.9 ClassIntersection :: ClassSetOperand && ClassSetOperand."""
    char_set: ClassSet = yield _operand(items[0], rer)  # 1
    other_set: ClassSet = yield _operand(items[1], rer)  # 2
    return char_set & other_set  # 3


def intersect_more(items: Items, last: int, rer: RegExpRecord) -> Task[ClassSet]:
    """22.2.2.9 ClassIntersection :: ClassIntersection && ClassSetOperand."""
    char_set: ClassSet = yield _intersection(items, last - 1, rer)  # 1
    other_set: ClassSet = yield _operand(items[last], rer)  # 2
    return char_set & other_set  # 3


def subtract_two(items: Items, rer: RegExpRecord) -> Task[ClassSet]:
    """22.2.2.9 ClassSubtraction :: ClassSetOperand -- ClassSetOperand."""
    char_set: ClassSet = yield _operand(items[0], rer)  # 1
    other_set: ClassSet = yield _operand(items[1], rer)  # 2
    return char_set - other_set  # 3


def subtract_more(items: Items, last: int, rer: RegExpRecord) -> Task[ClassSet]:
    """22.2.2.9 ClassSubtraction :: ClassSubtraction -- ClassSetOperand."""
    char_set: ClassSet = yield _subtraction(items, last - 1, rer)  # 1
    other_set: ClassSet = yield _operand(items[last], rer)  # 2
    return char_set - other_set  # 3


def class_set_range(node: tree.ClassRange, rer: RegExpRecord) -> ClassSet:
    """22.2.2.9 ClassSetRange :: ClassSetCharacter - ClassSetCharacter."""
    ends = [
        class_set_character_value(e)
        for e in (node.first, node.last)
        if isinstance(e, tree.Character)
    ]
    assert ends[0] <= ends[1]
    char_set = class_set_character(node.first)  # 1
    other_set = class_set_character(node.last)  # 2
    return maybe_simple_case_folding(rer, character_range(char_set, other_set))  # 3


def character_operand(node: tree.Character, rer: RegExpRecord) -> ClassSet:
    """22.2.2.9 ClassSetOperand :: ClassSetCharacter."""
    char_set = class_set_character(node)  # 1
    return maybe_simple_case_folding(rer, char_set)  # 2


def strings_operand(node: tree.ClassStrings, rer: RegExpRecord) -> Task[ClassSet]:
    """22.2.2.9 ClassSetOperand :: ClassStringDisjunction."""
    char_set = yield class_string_disjunction(node)  # 1
    return maybe_simple_case_folding(rer, char_set)  # 2


def nested_operand(node: tree.ClassItem, rer: RegExpRecord) -> Step[ClassSet]:
    """22.2.2.9 ClassSetOperand :: NestedClass."""
    return _nested_class(node, rer)  # 1


def nested_plain(node: tree.CharacterClass, rer: RegExpRecord) -> Step[ClassSet]:
    """22.2.2.9 NestedClass :: [ ClassContents ]."""
    return compile_class_set_expression(node, rer)  # 1


def nested_negated(node: tree.CharacterClass, rer: RegExpRecord) -> Task[ClassSet]:
    """22.2.2.9 NestedClass :: [^ ClassContents ]."""
    assert not may_contain_strings(node)
    char_set = yield compile_class_set_expression(node, rer)  # 1
    return character_complement(rer, char_set)  # 2


def nested_escape(node: tree.ClassEscape | tree.PropertyEscape, rer: RegExpRecord) -> ClassSet:
    r"""22.2.2.9 NestedClass :: \ CharacterClassEscape."""
    return compile_class_escape(node, rer)  # 1
