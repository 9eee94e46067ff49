"""MayContainStrings (22.2.1.8), on which the early errors of negated classes depend."""

from __future__ import annotations

from collections.abc import Sequence

from ecmare.support.trampoline import Step, Task, run
from ecmare.syntax import tree
from ecmare.unicode.properties import OF_STRINGS
from ecmare.unicode.tables import canonical_name

Items = Sequence[tree.ClassItem]
StringCharacters = Sequence[tree.Character]


def may_contain_strings(node: tree.CharacterClass | tree.PropertyEscape) -> bool:
    """Answer for the contents of a class under `v`, or for a property, whether or not it is negated."""
    return (
        _expression(node) if isinstance(node, tree.PropertyEscape) else bool(run(_contents(node)))
    )


def _contents(node: tree.CharacterClass) -> Step[bool]:
    if node.operator:
        chain = _intersection if node.operator == "&&" else _subtraction
        return chain(node.items, len(node.items) - 1)
    return _union(node.items, 0) if node.items else single_characters()


def _union(items: Items, first: int) -> Step[bool]:
    is_range = isinstance(items[first], tree.ClassRange)
    return range_then_union(items, first + 1) if is_range else operand_then_union(items, first + 1)


def _intersection(items: Items, last: int) -> Step[bool]:
    return intersect_two(items) if last == 1 else intersect_more(items, last)


def _subtraction(items: Items, last: int) -> Step[bool]:
    return subtract_two(items) if last == 1 else subtract_more(items, last)


def _operand(node: tree.ClassItem) -> Step[bool]:
    match node:
        case tree.CharacterClass(negated=False):
            return _contents(node)
        case tree.PropertyEscape(negated=False):
            return _expression(node)
        case tree.ClassStrings():
            return _strings(node.strings, 0)
    return single_characters()


def _expression(node: tree.PropertyEscape) -> bool:
    return lone_name_or_value(node) if node.name is None else single_characters()


def _strings(strings: Sequence[StringCharacters], i: int) -> Step[bool]:
    return _string(strings[i]) if i + 1 == len(strings) else string_then_contents(strings, i)


def _string(string: StringCharacters) -> bool:
    return non_empty_string(string) if string else empty_string()


def single_characters() -> bool:
    """22.2.1.8 CharacterClassEscape :: d D s S w W P{ UnicodePropertyValueExpression }
    UnicodePropertyValueExpression :: UnicodePropertyName = UnicodePropertyValue
    NestedClass :: [^ ClassContents ]
    ClassContents :: [empty] NonemptyClassRanges
    ClassSetOperand :: ClassSetCharacter.
    """
    return False  # 1


def lone_name_or_value(node: tree.PropertyEscape) -> bool:
    """22.2.1.8 UnicodePropertyValueExpression :: LoneUnicodePropertyNameOrValue."""
    if canonical_name(OF_STRINGS, node.value):  # 1
        return True
    return False  # 2


def range_then_union(items: Items, rest: int) -> Task[bool]:
    """22.2.1.8 ClassUnion :: ClassSetRange ClassUnion?."""
    if rest < len(items):  # 1
        return bool((yield _union(items, rest)))
    return False  # 2


def operand_then_union(items: Items, rest: int) -> Task[bool]:
    """22.2.1.8 ClassUnion :: ClassSetOperand ClassUnion?."""
    if (yield _operand(items[rest - 1])):  # 1
        return True
    if rest < len(items):  # 2
        return bool((yield _union(items, rest)))
    return False  # 3


def intersect_two(items: Items) -> Task[bool]:
    """22.2.1.8 ClassIntersection :: ClassSetOperand && ClassSetOperand."""
    if not (yield _operand(items[0])):  # 1
        return False
    if not (yield _operand(items[1])):  # 2
        return False
    return True  # 3


def intersect_more(items: Items, last: int) -> Task[bool]:
    """22.2.1.8 ClassIntersection :: ClassIntersection && ClassSetOperand."""
    if not (yield _intersection(items, last - 1)):  # 1
        return False
    if not (yield _operand(items[last])):  # 2
        return False
    return True  # 3


def subtract_two(items: Items) -> Task[bool]:
    """22.2.1.8 ClassSubtraction :: ClassSetOperand -- ClassSetOperand."""
    return bool((yield _operand(items[0])))  # 1


def subtract_more(items: Items, last: int) -> Task[bool]:
    """22.2.1.8 ClassSubtraction :: ClassSubtraction -- ClassSetOperand."""
    return bool((yield _subtraction(items, last - 1)))  # 1


def string_then_contents(strings: Sequence[StringCharacters], i: int) -> Task[bool]:
    """22.2.1.8 ClassStringDisjunctionContents :: ClassString | ClassStringDisjunctionContents."""
    if _string(strings[i]):  # 1
        return True
    return bool((yield _strings(strings, i + 1)))  # 2


def empty_string() -> bool:
    """22.2.1.8 ClassString :: [empty]."""
    return True  # 1


def non_empty_string(string: StringCharacters) -> bool:
    """22.2.1.8 ClassString :: NonEmptyClassString."""
    return character_then_string(string)  # 1


def character_then_string(string: StringCharacters) -> bool:
    """22.2.1.8 NonEmptyClassString :: ClassSetCharacter NonEmptyClassString?."""
    if len(string) > 1:  # 1
        return True
    return False  # 2
