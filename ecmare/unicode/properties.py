"""The Unicode properties that `\\p{...}` can name, under exactly the spellings it allows."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, lru_cache

from ecmare.support.record import record
from ecmare.unicode import tables
from ecmare.unicode.charset import NONE, CharSet

GENERAL_CATEGORY = "General_Category"
BINARY = "Binary_Property"
OF_STRINGS = "Sequence_Property"

#: The properties that take a value, by each of their names.
NON_BINARY = {
    "gc": GENERAL_CATEGORY,
    "General_Category": GENERAL_CATEGORY,
    "sc": "Script",
    "Script": "Script",
    "scx": "Script_Extensions",
    "Script_Extensions": "Script_Extensions",
}

String = tuple[int, ...]


@record
class ClassSet:
    """What a class denotes: characters and, under the `v` flag, strings of any other length."""

    characters: CharSet = NONE
    strings: frozenset[String] = frozenset()

    @staticmethod
    def of_strings(strings: Iterable[String]) -> ClassSet:
        distinct = frozenset(strings)
        singles = {string for string in distinct if len(string) == 1}
        return ClassSet(CharSet.of_points([point for (point,) in singles]), distinct - singles)

    def __or__(self, other: ClassSet) -> ClassSet:
        return ClassSet(self.characters | other.characters, self.strings | other.strings)

    def __and__(self, other: ClassSet) -> ClassSet:
        return ClassSet(self.characters & other.characters, self.strings & other.strings)

    def __sub__(self, other: ClassSet) -> ClassSet:
        return ClassSet(self.characters - other.characters, self.strings - other.strings)


@lru_cache(maxsize=256)
def family_of(name: str | None, value: str) -> str | None:
    """Return the table family that has `\\p{name=value}` or `\\p{value}`, if any does."""
    if name is None:
        families = [GENERAL_CATEGORY, BINARY, OF_STRINGS]
    else:
        families = [NON_BINARY[name]] if name in NON_BINARY else []
    return next((family for family in families if tables.canonical_name(family, value)), None)


@cache
def members(family: str, value: str) -> ClassSet:
    if family == OF_STRINGS:
        return ClassSet.of_strings(tables.read_sequences(family, value))
    return ClassSet(tables.read_set(family, value))


def is_identifier_start(point: int) -> bool:
    if point < 0x80:
        return chr(point).isalpha() or chr(point) in "$_"
    return point in tables.read_set(BINARY, "ID_Start")


def is_identifier_part(point: int) -> bool:
    if point < 0x80:
        return chr(point).isalnum() or chr(point) in "$_"
    return point in (0x200C, 0x200D) or point in tables.read_set(BINARY, "ID_Continue")
