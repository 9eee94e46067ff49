"""Writing JavaScript's syntax, always for the flag `u`."""

from __future__ import annotations

from ecmare.syntax.printer import EscapingPrinter
from ecmare.unicode.charset import SURROGATES

#: The Unicode properties by which the classes of Python and POSIX are defined.
_PROPERTIES = [
    *("Alphabetic", "L", "Lowercase", "Uppercase", "M", "N", "Nd", "Nl", "No"),
    *("P", "S", "Zs", "Cc", "Cf", "Co", "White_Space"),
]


class EcmaPrinter(EscapingPrinter):
    fixed_flags, optional_flags = "u", "ims"
    classes = (*(f"\\{letter}" for letter in "wdsWDS"), *(rf"\p{{{each}}}" for each in _PROPERTIES))
    sets = (".", *classes, r"\P{Nd}", r"\P{White_Space}", r"[\s\S]", "[]")
    assertions = ("^", "$", r"\b", r"\B")
    special_in_class = frozenset("\\[](){}/|-")
    escapes = ("\\u{:04x}", "\\u{{{:x}}}")

    def numbered(self, point: int) -> str:
        # Two surrogates in the short form would be read as one character.
        return f"\\u{{{point:x}}}" if point > 0xFFFF or point in SURROGATES else f"\\u{point:04x}"

    def named_opener(self, name: str) -> str | None:
        return f"(?<{name}>"

    def reference(self, number: int, name: str | None) -> str:
        return f"\\k<{name}>" if name else f"\\{number}"
