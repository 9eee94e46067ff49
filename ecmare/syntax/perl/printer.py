"""Writing Python's syntax, so that every release from 3.11 on reads it alike."""

from __future__ import annotations

from ecmare.syntax.perl.classes import is_reserved
from ecmare.syntax.printer import Capabilities, EscapingPrinter


class PythonPrinter(EscapingPrinter):
    optional_flags = "aims"
    classes = (r"\w", r"\d", r"\s", r"\W", r"\D", r"\S")
    sets = (".", *classes, r"[\s\S]", r"[^\s\S]")
    assertions = ("^", r"\A", "$", r"\Z", r"\b", r"\B", r"(?!\b)")
    can = Capabilities(
        varying_lookbehinds=False, forward_references=False, most_count=2**32 - 2, most_reference=99
    )

    escapes = ("\\u{:04x}", "\\U{:08x}")

    def numbered(self, point: int) -> str:
        return f"\\U{point:08x}" if point > 0xFFFF else f"\\u{point:04x}"

    def objection(self, text: str, flags: str) -> str | None:
        if not text.startswith("["):
            return None
        has_astral = "\\U" in text or not all(each <= "\uffff" for each in text)
        if has_astral and "i" in flags and "a" not in flags:
            return "Under the flag i, re can miss an astral capital in a class."
        return "re warns of a class in it." if is_reserved(text) else None

    def named_opener(self, name: str) -> str | None:
        return f"(?P<{name}>" if name.isidentifier() else None

    def reference(self, number: int, name: str | None) -> str:
        return f"(?P={name})" if name else f"\\{number}"

    def with_flags(self, pattern: str, flags: str) -> tuple[str, str]:
        return f"(?{flags}){pattern}" if flags else pattern, ""


class PortablePrinter(PythonPrinter):
    """For a pattern from elsewhere, whose meaning must not change with the interpreter's Unicode."""

    def objection(self, text: str, flags: str) -> str | None:
        escapes = text.replace("\\\\", "")
        if "a" not in flags and text[:1] in "[\\" and any(f"\\{e}" in escapes for e in "dDwW"):
            return "What \\w and \\d match depends on the release of Python."
        return super().objection(text, flags)
