"""Reading text files. Every subcommand detects an encoding and treats line endings this way."""

from __future__ import annotations

import codecs
import errno
import os
import sys
from typing import BinaryIO

from ecmare.cli.messages import CommandError

STANDARD_INPUT = "(standard input)"
#: UTF-32's marks begin like UTF-16's, so they come first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
LEGACY_ADVICE = (
    "if it is in a legacy code page, name that with --encoding, such as --encoding cp1252"
)


def checked_encoding(name: str | None) -> str | None:
    try:
        if name is not None:
            b"\xff".decode(name, "replace")  # Codecs such as idna, which are not for files, refuse.
    except (LookupError, ValueError):
        raise CommandError(f"unknown encoding {name!r}") from None
    return name and codecs.lookup(name).name


def detect_encoding(head: bytes, given: str | None) -> tuple[str, int]:
    """Return the encoding of a file that begins with `head`, and the length of its byte-order mark."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding, len(mark)
    if given in (None, "utf-16"):
        return _unmarked_utf16(head[:4096]) or ("utf-16-le" if given else "utf-8"), 0
    return "utf-32-le" if given == "utf-32" else given or "utf-8", 0


def _unmarked_utf16(sample: bytes) -> str | None:
    """Detect UTF-16 with no mark: in a Latin script, most even bytes or most odd ones are zero."""
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    fewer, more = sorted((even, odd))
    if len(sample) < 4 or more * 10 < len(sample) * 3 or fewer * 10 > more:
        return None
    encoding = "utf-16-be" if even > odd else "utf-16-le"
    text = sample[: len(sample) & ~1].decode(encoding, "replace")
    return encoding if "".join(text.split()).isprintable() else None


def name_of(path: str) -> str:
    return STANDARD_INPUT if path == "-" else path


def standard_input() -> BinaryIO:
    if sys.stdin is None:
        raise OSError(errno.EBADF, os.strerror(errno.EBADF), STANDARD_INPUT)
    return sys.stdin.buffer


def read_text(path: str, encoding: str | None, *, raw: bool = False) -> str:
    """Return a file's text, with line feeds for line endings, and without the last one.

    If `raw`, only decode it: in the encoding given, or else as UTF-8.
    """
    if path == "-":
        data = standard_input().read()
    else:
        with open(path, "rb") as file:
            data = file.read()
    given = checked_encoding(encoding)
    used, skip = (given or "utf-8", 0) if raw else detect_encoding(data, given)
    try:
        text = data[skip:].decode(used)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(used, "replace").count("\n") + 1
        problem = f"byte 0x{error.object[error.start]:02x} is not valid {used.upper()}"
        raise CommandError(f"{name_of(path)}:{line}: {problem}; {LEGACY_ADVICE}") from None
    return text if raw else text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n")


def read_lines(
    path: str, encoding: str | None, *, keep_blank: bool = False
) -> list[tuple[int, str]]:
    """Return a file's lines with their numbers, without the blank ones unless `keep_blank`."""
    text = read_text(path, encoding)
    lines = enumerate(text.split("\n") if text else [], 1)
    return [(number, line) for number, line in lines if keep_blank or line.strip(" \t")]
