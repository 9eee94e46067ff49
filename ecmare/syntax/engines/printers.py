"""Writing for RE2, Rust and PCRE2. Each takes its flags inline."""

from __future__ import annotations

from ecmare.syntax.printer import Capabilities, EscapingPrinter
from ecmare.unicode.charset import ASCII, CharSet

_CATEGORIES = "L", "Lu", "Ll", "M", "N", "Nd", "Nl", "No", "P", "S", "Zs", "Cc", "Cf", "Co"
_ESCAPES = tuple(f"\\{letter}" for letter in "wdsWDS")


class _EnginePrinter(EscapingPrinter):
    optional_flags = "ims"
    classes = (*_ESCAPES, *(rf"\p{{{each}}}" for each in _CATEGORIES))
    sets = (".", *classes, r"\P{Nd}", r"[\s\S]", r"[^\s\S]")
    assertions: tuple[str, ...] = ("^", "$", r"\A", r"\z", r"\b", r"\B")
    keeps_spelling = True

    def numbered(self, point: int) -> str:
        return f"\\x{{{point:x}}}"

    def named_opener(self, name: str) -> str | None:
        return (
            f"(?P<{name}>" if name.isascii() and name.isidentifier() and len(name) <= 32 else None
        )

    def with_flags(self, pattern: str, flags: str) -> tuple[str, str]:
        return f"(?{flags}){pattern}" if flags else pattern, ""


class _AutomatonPrinter(_EnginePrinter):
    def weight(self, characters: CharSet) -> float:
        """A set becomes a few states for each range of bytes in UTF-8, and a count copies them."""
        wide = len((characters - ASCII).bounds) // 2
        return 1 + len(characters.bounds) / 8 + (wide and wide + 20)


class Re2Printer(_AutomatonPrinter):
    escapes = ("\\x{{{:x}}}",)
    can = Capabilities(lookarounds=False, references=False, most_product=1000, most_size=100_000)


class RustPrinter(_AutomatonPrinter):
    escapes = ("\\u{:04x}", "\\U{:08x}", "\\x{{{:x}}}", "\\u{{{:x}}}")
    assertions = (*_EnginePrinter.assertions, r"(?-u:\b)", r"(?-u:\B)", r"\b{start}", r"\b{end}")
    can = Capabilities(lookarounds=False, references=False, most_size=100_000)

    def numbered(self, point: int) -> str:
        return self.escapes[point > 0xFFFF].format(point)

    def objection(self, text: str, flags: str) -> str | None:
        """rurex takes the braces of `\\x{100}+` for a count."""
        is_risky = text[:1] != "[" and ("\\x{" in text or "\\u{" in text)
        return "Some bindings misread its braces." if is_risky else None


class PcrePrinter(_EnginePrinter):
    assertions = (*_EnginePrinter.assertions, r"\Z")
    can = Capabilities(
        varying_lookbehinds=False,
        forward_references=False,
        most_count=65_535,
        most_size=60_000,
        copies_runs=False,
    )
    #: There `\v` is a class.
    controls = "\t\n\f\r"

    def numbered(self, point: int) -> str:
        """With the option ALT_BSUX, which some bindings set, `\\x{100}` would be a repeat."""
        return chr(point) if chr(point).isprintable() else f"\\N{{U+{point:04X}}}"

    def objection(self, text: str, flags: str) -> str | None:
        is_risky = "\\x{" in text or "{," in text or "{ " in text
        return "Its braces mean something else in some builds of PCRE2." if is_risky else None

    def reference(self, number: int, name: str | None) -> str:
        return f"(?P={name})" if name else f"\\{number}" if number < 10 else f"\\g{{{number}}}"

    def weight(self, characters: CharSet) -> float:
        """Return about the bytes of a set in the compiled pattern."""
        return 5 if len(characters) <= 2 else 40 + 4 * len((characters - ASCII).bounds)
