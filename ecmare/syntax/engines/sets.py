"""What the class escapes and the properties hold in RE2, Rust and PCRE2."""

from __future__ import annotations

from functools import cache

from ecmare.support.errors import UnsupportedError
from ecmare.syntax.perl.sets import cases_in_re, cases_in_unicode, class_escape
from ecmare.unicode import tables
from ecmare.unicode.charset import CODE_POINTS, CharSet
from ecmare.unicode.properties import BINARY, GENERAL_CATEGORY

_SCRIPT, _EXTENSIONS = "Script", "Script_Extensions"
_FAMILIES = {"gc": GENERAL_CATEGORY, "generalcategory": GENERAL_CATEGORY, "sc": _SCRIPT}
_FAMILIES |= {"script": _SCRIPT, "scx": _EXTENSIONS, "scriptextensions": _EXTENSIONS}
_IN_PCRE = {
    "h": CharSet.of("\t \xa0\u1680\u180e\u202f\u205f\u3000") | CharSet.between(0x2000, 0x200A),
    "v": CharSet.of("\n\v\f\r\x85\u2028\u2029"),
}


def _union(family: str, *names: str) -> CharSet:
    return CharSet.union(tables.read_set(family, name) for name in names)


@cache
def escape_in_re2(letter: str, _: bool) -> CharSet:
    """Its `\\s` lacks the vertical tab. The parser asks only for the small letters."""
    return class_escape(letter, True) - CharSet.of("\v")


@cache
def escape_in_rust(letter: str, only_ascii: bool) -> CharSet:
    if only_ascii or letter == "d":
        return class_escape(letter, only_ascii)
    if letter == "s":
        return _union(BINARY, "White_Space")
    return _union(BINARY, "Alphabetic", "Join_Control") | _union(GENERAL_CATEGORY, "M", "Nd", "Pc")


@cache
def escape_in_pcre(letter: str, _: bool) -> CharSet:
    members = _IN_PCRE.get(letter.lower()) or class_escape(letter.lower(), True)
    return CODE_POINTS - members if letter.isupper() else members


def cases_in_rust(characters: CharSet, only_ascii: bool) -> CharSet:
    return (cases_in_re if only_ascii else cases_in_unicode)(characters, only_ascii)


def property_in_re2(name: str, _: bool) -> CharSet | None:
    """It knows a script by its long name, and a category by its short one. It has none for `Cn`."""
    if name == "Any":
        return CODE_POINTS
    if name == "C":
        return _union(GENERAL_CATEGORY, "Cc", "Cf", "Co", "Cs")
    if (
        len(name) <= 2
        and name not in ("Cn", "LC")
        and tables.canonical_name(GENERAL_CATEGORY, name)
    ):
        return _union(GENERAL_CATEGORY, name)
    is_script = tables.canonical_name(_SCRIPT, name) == name and name != "Unknown"
    return _union(_SCRIPT, name) if is_script else None


def _loose(name: str) -> str:
    return "".join(each for each in name.lower() if each not in " \t_-")


@cache
def _by_loose_name(family: str) -> dict[str, str]:
    return {_loose(name): canonical for name, canonical in tables.spellings(family).items()}


def _found(family: str, value: str) -> CharSet | None:
    name = _by_loose_name(family).get(value)
    return None if name is None else _union(family, name)


def _parted(written: str) -> tuple[str | None, str]:
    """Return the family that `\\p{...}` names, if it names one, and the value."""
    name, sign, value = _loose(written).replace(":", "=").rpartition("=")
    if sign and name not in _FAMILIES:
        raise UnsupportedError("this kind of property")
    return _FAMILIES.get(name), value


def property_in_rust(written: str, _: bool) -> CharSet | None:
    family, value = _parted(written)
    value = value if value == "isc" else value.removeprefix("is")
    if family in (None, GENERAL_CATEGORY) and value in ("cs", "surrogate"):
        return None
    families = [family] if family else [GENERAL_CATEGORY, BINARY, _SCRIPT]
    return next(filter(None, (_found(each, value) for each in families)), None)


def property_in_pcre(written: str, ignores_case: bool) -> CharSet | None:
    family, value = _parted(written)
    if family is None:
        if value == "l&" or (ignores_case and value in ("lu", "ll", "lt")):
            value = "lc"
        if value in ("xan", "xps", "xsp", "xwd", "xuc"):
            raise UnsupportedError("this property")
        category = _found(GENERAL_CATEGORY, value) if len(value) <= 2 else None
        if members := category or (value != "assigned" and _found(BINARY, value)):
            return members
    if family == GENERAL_CATEGORY or (own := _found(_SCRIPT, value)) is None:
        return None
    return own if family == _SCRIPT else own | (_found(_EXTENSIONS, value) or own)
