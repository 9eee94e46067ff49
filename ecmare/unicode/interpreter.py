"""The classes and cases of the running interpreter's Unicode, which are those of its `re`.

To ask `str` about every character takes a second or so. `data/Python.txt` has the answers for the
known versions of Unicode, so only an interpreter with a newer one is asked.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, partial
from unicodedata import unidata_version

from ecmare.unicode import tables
from ecmare.unicode.case import Folding
from ecmare.unicode.charset import EDGE, CharSet

FAMILY = "Python"
#: The test for the members of `\d`, `\s` and `\w`.
CLASSES: dict[str, Callable[[str], bool]] = {
    "d": str.isdecimal,
    "s": str.isspace,
    "w": lambda character: character.isalnum() or character == "_",
}


def _every_character() -> Iterator[str]:
    return map(chr, range(EDGE))


def scan_class(letter: str) -> CharSet:
    return CharSet.of("".join(filter(CLASSES[letter], _every_character())))


def scan_lower_cases() -> dict[int, int]:
    """Map each character to its lower case, where that differs. Of several, `re` takes the first."""
    return {ord(each): ord(each.lower()[0]) for each in _every_character() if each.lower() != each}


def scan_twins() -> dict[int, int]:
    """Map each small letter to the first that has the same upper case: ſ to s, and σ to ς."""
    firsts: dict[str, str] = {}
    small = (each for each in _every_character() if each.lower() == each != each.upper())
    pairs = ((each, firsts.setdefault(each.upper(), each)) for each in small)
    return {ord(each): ord(first) for each, first in pairs if each != first}


MAPPINGS = {"lower": scan_lower_cases, "twins": scan_twins}


def row_name(what: str) -> str:
    return f"{what}-{unidata_version}"


@cache
def members(letter: str) -> CharSet:
    """Return the characters of `\\d`, `\\s` or `\\w`."""
    name = tables.canonical_name(FAMILY, row_name(letter))
    return tables.read_set(FAMILY, name) if name else scan_class(letter)


def _mapping(what: str) -> dict[int, int]:
    name = tables.canonical_name(FAMILY, row_name(what))
    return tables.read_pairs(FAMILY, name) if name else MAPPINGS[what]()


def _by_lower_case_and_twin() -> dict[int, int]:
    twins = _mapping("twins")
    return twins | {point: twins.get(lower, lower) for point, lower in _mapping("lower").items()}


#: What the flag `i` treats as equal: in a set or a literal, in a reference, and in either under `a`.
IN_SETS = Folding(_by_lower_case_and_twin, i="İı", k="\u212a", s="ſ")
IN_REFERENCES = Folding(partial(_mapping, "lower"), i="İ", k="\u212a")
IN_ASCII = Folding(lambda: {point: point + 32 for point in range(ord("A"), ord("Z") + 1)})
