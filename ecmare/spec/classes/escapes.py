"""CompileToCharSet for class escapes and Unicode properties (22.2.2.9, .9.7 and .9.8)."""

from __future__ import annotations

from collections.abc import Callable

from ecmare.spec.characters import character_complement, maybe_simple_case_folding, word_characters
from ecmare.spec.classes.may_contain_strings import may_contain_strings
from ecmare.spec.records import RegExpRecord
from ecmare.syntax import tree
from ecmare.unicode import charset
from ecmare.unicode.properties import (
    BINARY,
    GENERAL_CATEGORY,
    NON_BINARY,
    OF_STRINGS,
    ClassSet,
    members,
)
from ecmare.unicode.tables import canonical_name


def compile_class_escape(
    node: tree.ClassEscape | tree.PropertyEscape, rer: RegExpRecord
) -> ClassSet:
    """Choose the production of CharacterClassEscape."""
    if isinstance(node, tree.PropertyEscape):
        return (not_property if node.negated else property_escape)(node, rer)
    return _ESCAPES[node.letter](rer)


def digit(_: RegExpRecord) -> ClassSet:
    """22.2.2.9 CharacterClassEscape :: d."""
    return ClassSet(charset.DIGITS)  # 1


def not_digit(rer: RegExpRecord) -> ClassSet:
    """22.2.2.9 CharacterClassEscape :: D."""
    char_set = digit(rer)  # 1
    return character_complement(rer, char_set)  # 2


def space(_: RegExpRecord) -> ClassSet:
    """22.2.2.9 CharacterClassEscape :: s."""
    return ClassSet(charset.SPACES)  # 1


def not_space(rer: RegExpRecord) -> ClassSet:
    """22.2.2.9 CharacterClassEscape :: S."""
    char_set = space(rer)  # 1
    return character_complement(rer, char_set)  # 2


def word(rer: RegExpRecord) -> ClassSet:
    """22.2.2.9 CharacterClassEscape :: w."""
    return maybe_simple_case_folding(rer, ClassSet(word_characters(rer)))  # 1


def not_word(rer: RegExpRecord) -> ClassSet:
    """22.2.2.9 CharacterClassEscape :: W."""
    char_set = word(rer)  # 1
    return character_complement(rer, char_set)  # 2


_ESCAPES: dict[str, Callable[[RegExpRecord], ClassSet]] = {
    "d": digit,
    "D": not_digit,
    "s": space,
    "S": not_space,
    "w": word,
    "W": not_word,
}


def property_escape(node: tree.PropertyEscape, rer: RegExpRecord) -> ClassSet:
    """22.2.2.9 CharacterClassEscape :: p{ UnicodePropertyValueExpression }."""
    return _property_value_expression(node, rer)  # 1


def not_property(node: tree.PropertyEscape, rer: RegExpRecord) -> ClassSet:
    """22.2.2.9 CharacterClassEscape :: P{ UnicodePropertyValueExpression }."""
    assert not may_contain_strings(node)
    char_set = _property_value_expression(node, rer)  # 1
    assert not char_set.strings  # 2
    return character_complement(rer, char_set)  # 3


def _property_value_expression(node: tree.PropertyEscape, rer: RegExpRecord) -> ClassSet:
    return lone_name_or_value(node, rer) if node.name is None else name_and_value(node, rer)


def name_and_value(node: tree.PropertyEscape, rer: RegExpRecord) -> ClassSet:
    """22.2.2.9 UnicodePropertyValueExpression :: UnicodePropertyName = UnicodePropertyValue."""
    ps = node.name or ""  # 1
    p = unicode_match_property(rer, ps)  # 2
    assert p in NON_BINARY  # 3
    vs = node.value  # 4
    v = unicode_match_property_value(p, vs)  # 5
    char_set = members(p, v)  # 6
    return maybe_simple_case_folding(rer, char_set)  # 7


def lone_name_or_value(node: tree.PropertyEscape, rer: RegExpRecord) -> ClassSet:
    """22.2.2.9 UnicodePropertyValueExpression :: LoneUnicodePropertyNameOrValue.

    Step 2.a folds case, as the engines do; see docs/departures.md.
    """
    s = node.value  # 1
    if canonical_name(GENERAL_CATEGORY, s):  # 2
        return maybe_simple_case_folding(rer, members(GENERAL_CATEGORY, s))  # 2.a
    p = unicode_match_property(rer, s)  # 3
    assert canonical_name(BINARY, p) or canonical_name(OF_STRINGS, p)  # 4
    char_set = members(BINARY if canonical_name(BINARY, p) else OF_STRINGS, p)  # 5
    return maybe_simple_case_folding(rer, char_set)  # 6


def unicode_match_property(rer: RegExpRecord, p: str) -> str:
    """22.2.2.9.7 UnicodeMatchProperty."""
    if rer.unicode_sets and canonical_name(OF_STRINGS, p):  # 1
        return p  # 1.a
    assert p in NON_BINARY or canonical_name(BINARY, p)  # 2
    c = canonical_name(BINARY, p) or NON_BINARY[p]  # 3
    return c  # 4


def unicode_match_property_value(p: str, v: str) -> str:
    """22.2.2.9.8 UnicodeMatchPropertyValue."""
    assert NON_BINARY[p] == p  # 1
    assert canonical_name(p, v)  # 2
    value = canonical_name(p, v) or v  # 3
    return value  # 4
