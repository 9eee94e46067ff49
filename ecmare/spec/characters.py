"""Case, and the operations on whole character sets (22.2.2.7.3 and 22.2.2.9.1 to 22.2.2.9.6).

A character is its number, and the standard's CharSet is `ClassSet`.
"""

from __future__ import annotations

from functools import cache, lru_cache

from ecmare.spec.records import RegExpRecord
from ecmare.support.limits import check_deadline, timed
from ecmare.unicode import case, charset, utf16
from ecmare.unicode.charset import CharSet
from ecmare.unicode.properties import ClassSet


def one_character(char: int) -> ClassSet:
    return ClassSet(CharSet.single(char))


def canonicalize(rer: RegExpRecord, char: int) -> int:
    """22.2.2.7.3 Canonicalize."""
    if has_either_unicode_flag(rer) and rer.ignore_case:  # 1
        if char in case.simple_case_folding():  # 1.a
            return case.simple_case_folding()[char]
        return char  # 1.b
    if not rer.ignore_case:  # 2
        return char
    assert char <= 0xFFFF  # 3
    code_point = char  # 4
    u = case.uppercase().get(code_point, (code_point,))  # 5
    u_string = [unit for point in u for unit in utf16.halves(point)]  # 6
    if len(u_string) != 1:  # 7
        return char
    (code_unit,) = u_string  # 8
    if char >= 128 and code_unit < 128:  # 9
        return char
    return code_unit  # 10


def canonical_forms(rer: RegExpRecord, characters: CharSet) -> CharSet:
    """Canonicalize every member of a set. Only those with a case mapping are enumerated."""
    if not rer.ignore_case:
        return characters
    check_deadline()
    changed = CharSet.of_points(canonicalize(rer, a) for a in characters & _cased())
    return (characters - _cased()) | changed


def character_range(char_set: ClassSet, other_set: ClassSet) -> ClassSet:
    """22.2.2.9.1 CharacterRange."""
    assert len(char_set.characters) == len(other_set.characters) == 1  # 1
    (a,) = char_set.characters  # 2
    (b,) = other_set.characters  # 3
    i = a  # 4
    j = b  # 5
    assert i <= j  # 6
    return ClassSet(CharSet.between(i, j))  # 7


def character_range_or_union(
    rer: RegExpRecord, char_set: ClassSet, other_set: ClassSet
) -> ClassSet:
    """B.1.2.8.1 CharacterRangeOrUnion."""
    if not has_either_unicode_flag(rer):  # 1
        if len(char_set.characters) != 1 or len(other_set.characters) != 1:  # 1.a
            dash = one_character(ord("-"))  # 1.a.i
            return char_set | other_set | dash  # 1.a.ii
    return character_range(char_set, other_set)  # 2


def has_either_unicode_flag(rer: RegExpRecord) -> bool:
    """22.2.2.9.2 HasEitherUnicodeFlag."""
    if rer.unicode or rer.unicode_sets:  # 1
        return True
    return False  # 2


@lru_cache(maxsize=64)
def word_characters(rer: RegExpRecord) -> CharSet:
    """22.2.2.9.3 WordCharacters."""
    basic = charset.WORD  # 1
    others = (_cased() & charset.CODE_UNITS) - basic if rer.ignore_case else charset.NONE
    extra = CharSet.of_points(c for c in others if canonicalize(rer, c) in basic)  # 2
    assert not extra or (has_either_unicode_flag(rer) and rer.ignore_case)  # 3
    return basic | extra  # 4


def all_characters(rer: RegExpRecord) -> ClassSet:
    """22.2.2.9.4 AllCharacters."""
    if rer.unicode_sets and rer.ignore_case:  # 1
        return ClassSet(charset.CODE_POINTS - _foldable())  # 1.a
    if has_either_unicode_flag(rer):  # 2
        return ClassSet(charset.CODE_POINTS)  # 2.a
    return ClassSet(charset.CODE_UNITS)  # 3


def maybe_simple_case_folding(rer: RegExpRecord, char_set: ClassSet) -> ClassSet:
    """22.2.2.9.5 MaybeSimpleCaseFolding.

    The characters that fold to themselves pass as intervals, and skip the loop.
    """
    if not rer.unicode_sets or not rer.ignore_case:  # 1
        return char_set
    elements = [*char_set.strings, *((char,) for char in char_set.characters & _foldable())]
    folded = []  # 2
    for s in timed(elements):  # 3
        t = []  # 3.a
        for code_point in s:  # 3.b
            t.append(case.simple_case_folding().get(code_point, code_point))  # 3.b.i
        folded.append(tuple(t))  # 3.c
    return ClassSet.of_strings(folded) | ClassSet(char_set.characters - _foldable())  # 4


def character_complement(rer: RegExpRecord, complement: ClassSet) -> ClassSet:
    """22.2.2.9.6 CharacterComplement."""
    char_set = all_characters(rer)  # 1
    return char_set - complement  # 2


@cache
def _foldable() -> CharSet:
    return CharSet.of_points(case.simple_case_folding())


@cache
def _cased() -> CharSet:
    return _foldable() | CharSet.of_points(case.uppercase())
