"""What `\\d`, `\\s`, `\\w` and the flag `i` mean in the Perl family."""

from __future__ import annotations

from functools import cache, lru_cache

from ecmare.unicode import interpreter, properties
from ecmare.unicode.case import folding
from ecmare.unicode.charset import CODE_POINTS, DIGITS, SPACES, WORD, CharSet

#: Unicode's folding keeps these apart, and `re` does not.
_LETTER_I = CharSet.of("iIİı")
_IN_ASCII = {"d": DIGITS, "s": CharSet.of(" \t\n\r\f\v"), "w": WORD}
#: The ranges of each, by their ends.
_POSIX_CLASSES = {
    "alnum": "09AZaz",
    "alpha": "AZaz",
    "ascii": "\0\x7f",
    "blank": "\t\t  ",
    "digit": "09",
    "cntrl": "\0\x1f\x7f\x7f",
    "graph": "!~",
    "lower": "az",
    "print": " ~",
    "space": "\t\r  ",
    "punct": "!/:@[`{~",
    "upper": "AZ",
    "word": "09AZ__az",
    "xdigit": "09AFaf",
}


def posix_class(name: str) -> CharSet | None:
    ends = list(map(ord, _POSIX_CLASSES.get(name, "")))
    return CharSet.union(map(CharSet.between, ends[::2], ends[1::2])) or None


@cache
def class_escape(letter: str, only_ascii: bool) -> CharSet:
    """Return the characters of `\\d`, `\\s`, `\\w` or one of their capitals."""
    if letter.isupper():
        return CODE_POINTS - class_escape(letter.lower(), only_ascii)
    if only_ascii:
        return _IN_ASCII[letter]
    if letter == "s":
        return (SPACES | CharSet.of("\x1c\x1d\x1e\x1f\x85")) - CharSet.of("\ufeff")
    return _category("Nd") if letter == "d" else _category("L") | _category("N") | CharSet.of("_")


@cache
def running_class_escape(letter: str, only_ascii: bool) -> CharSet:
    """Do as `class_escape` does, by the running interpreter's Unicode."""
    if only_ascii:
        return class_escape(letter, True)
    members = interpreter.members(letter.lower())
    return CODE_POINTS - members if letter.isupper() else members


def _category(name: str) -> CharSet:
    return properties.members(properties.GENERAL_CATEGORY, name).characters


@lru_cache(maxsize=1024)
def cases_in_re(characters: CharSet, only_ascii: bool) -> CharSet:
    if only_ascii:
        return interpreter.IN_ASCII.closure(characters)
    closed = folding(True).closure(characters)
    return closed if closed.isdisjoint(_LETTER_I) else closed | _LETTER_I


def cases_in_running_re(characters: CharSet, only_ascii: bool) -> CharSet:
    return (interpreter.IN_ASCII if only_ascii else interpreter.IN_SETS).closure(characters)


def cases_in_unicode(characters: CharSet, _: bool) -> CharSet:
    return folding(True).closure(characters)


def property_in_grep(written: str, _: bool) -> CharSet | None:
    given, _sign, value = written.rpartition("=")
    for name in [given] if given else [None, "Script_Extensions"]:
        if (family := properties.family_of(name, value)) and family != properties.OF_STRINGS:
            return properties.members(family, value).characters
    return None
