"""POSIX's named classes, such as `[:alpha:]`.

On ASCII they are those of the POSIX locale. Beyond it they are what glibc's locale C.UTF-8 makes of
Unicode's properties, which is what grep and awk use.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from ecmare.unicode import properties
from ecmare.unicode.charset import DIGITS, CharSet

_NO_BREAK_SPACES = CharSet.of("\u00a0\u2007\u202f")
#: Digraphs such as ǅ, which have a small and a capital form, and so count as both cases.
_DIGRAPHS = CharSet.of("ǅǈǋǲ")


@cache
def named_class(name: str) -> CharSet:
    return NAMED_CLASSES[name]()


NAMED_CLASSES: dict[str, Callable[[], CharSet]] = {
    "alnum": lambda: _having("Alphabetic", "Nd"),
    "alpha": lambda: named_class("alnum") - DIGITS,
    "blank": lambda: (_having("Zs") | CharSet.of("\t")) - _NO_BREAK_SPACES,
    "cntrl": lambda: _having("Cc", "Zl", "Zp"),
    "digit": lambda: DIGITS,
    "graph": lambda: named_class("print") - named_class("space"),
    "lower": lambda: _having("Lowercase") | _DIGRAPHS,
    "print": lambda: _having("L", "M", "N", "P", "S", "Cf", "Co", "Zs"),
    "punct": lambda: named_class("graph") - named_class("alnum"),
    "space": lambda: named_class("blank") | _having("Zl", "Zp") | CharSet.of("\n\v\f\r"),
    "upper": lambda: _having("Uppercase", "Lt"),
    "word": lambda: named_class("alnum") | CharSet.of("_"),
    "xdigit": lambda: _having("ASCII_Hex_Digit"),
}


def _having(*names: str) -> CharSet:
    families = ((properties.family_of(None, name) or "", name) for name in names)
    return CharSet.union(properties.members(*each).characters for each in families)
