"""POSIX's named classes, such as `[:alpha:]`.

On ASCII they are those of the POSIX locale. Beyond it they follow Unicode, as they do for grep
and awk in a UTF-8 locale.
"""

from __future__ import annotations

from functools import cache

from ecmare.unicode import properties
from ecmare.unicode.charset import DIGITS, CharSet

#: The members of each class: Unicode properties, and other sets.
NAMED_CLASSES: dict[str, list[str | CharSet]] = {
    "alnum": ["Alphabetic", "Nd"],
    "alpha": ["Alphabetic"],
    "blank": [CharSet.of("\t"), "Zs"],
    "cntrl": ["Cc"],
    "digit": [DIGITS],
    "graph": ["L", "M", "N", "P", "S", "Cf", "Co"],
    "lower": ["Lowercase"],
    "print": ["L", "M", "N", "P", "S", "Cf", "Co", "Zs"],
    "punct": ["P", "S"],
    "space": ["White_Space"],
    "upper": ["Uppercase"],
    "word": ["Alphabetic", "Nd", CharSet.of("_")],
    "xdigit": ["ASCII_Hex_Digit"],
}


@cache
def named_class(name: str) -> CharSet:
    members = NAMED_CLASSES[name]
    return CharSet.union(_property(each) if isinstance(each, str) else each for each in members)


def _property(name: str) -> CharSet:
    return properties.members(properties.family_of(None, name) or "", name).characters
