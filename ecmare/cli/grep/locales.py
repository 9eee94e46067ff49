"""The C locale, in which a byte is a character.

There each byte beyond ASCII is read as the lone surrogate that `surrogateescape` gives it. Those are
in no class and have no case, and they sort as the bytes do.
"""

from __future__ import annotations

import os
import re
import sys
from contextlib import suppress


def is_c_locale() -> bool:
    """Tell whether the environment asks for it by name. One that names no locale means UTF-8 here."""
    names = os.environ.get("LC_ALL"), _ctype_as_given(), os.environ.get("LANG")
    return next(filter(None, names), "") in ("C", "POSIX")


def _ctype_as_given() -> str | None:
    """Python, started in the C locale, turns on its UTF-8 mode and overwrites LC_CTYPE."""
    if sys.flags.utf8_mode and "LC_CTYPE" in os.environ:
        with suppress(OSError), open("/proc/self/environ", "rb") as file:
            settings = (each.partition(b"=") for each in file.read().split(b"\0"))
            return next((os.fsdecode(v) for name, _, v in settings if name == b"LC_CTYPE"), None)
    return os.environ.get("LC_CTYPE")


def by_byte(text: str) -> str:
    return text.encode("utf-8", "surrogateescape").decode("ascii", "surrogateescape")


def with_escapes_as_bytes(pattern: str) -> str:
    """Spell each of PCRE's escapes from `\\x80` to `\\xff` as the character that its byte is read as."""

    def spelt(escape: re.Match[str]) -> str:
        digits = escape[1] or escape[2]
        if not (digits or escape[3]):
            return escape[0]
        return chr(0xDC00 + (int(digits, 16) if digits else int(escape[3], 8)))

    high = "([89a-fA-F][0-9a-fA-F])"
    return re.sub(rf"(?s)\\(?:x{high}|x\{{0*{high}\}}|([23][0-7][0-7])|.)", spelt, pattern)
