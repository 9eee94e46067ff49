"""Reading text files. Every subcommand detects an encoding and treats line endings this way."""

from __future__ import annotations

import codecs
import errno
import os
import sys
from typing import BinaryIO

from ecmare.cli.messages import CommandError
from ecmare.support.encodings import detect_encoding

STANDARD_INPUT = "(standard input)"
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


def name_of(path: str) -> str:
    return STANDARD_INPUT if path == "-" else path


def standard_input() -> BinaryIO:
    if sys.stdin is None:
        raise OSError(errno.EBADF, os.strerror(errno.EBADF), STANDARD_INPUT)
    return sys.stdin.buffer


def read_text(
    path: str, encoding: str | None, *, raw: bool = False, any_bytes: bool = False
) -> str:
    """Return a file's text, with line feeds for line endings, and without the last one.

    If `raw`, only decode it: in the encoding given, or else as UTF-8. With `any_bytes`, those that
    are not valid become lone surrogates.
    """
    if path == "-":
        data = standard_input().read()
    else:
        with open(path, "rb") as file:
            data = file.read()
    given = checked_encoding(encoding)
    used, skip = (given or "utf-8", 0) if raw else detect_encoding(data, given)
    try:
        text = data[skip:].decode(used, "surrogateescape" if any_bytes else "strict")
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(used, "replace").count("\n") + 1
        problem = f"byte 0x{error.object[error.start]:02x} is not valid {used.upper()}"
        raise CommandError(f"{name_of(path)}:{line}: {problem}; {LEGACY_ADVICE}") from None
    return text if raw else text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n")


def read_lines(
    path: str, encoding: str | None, *, keep_blank: bool = False, any_bytes: bool = False
) -> list[tuple[int, str]]:
    """Return a file's lines with their numbers, without the blank ones unless `keep_blank`."""
    text = read_text(path, encoding, any_bytes=any_bytes)
    lines = enumerate(text.split("\n") if text else [], 1)
    return [(number, line) for number, line in lines if keep_blank or line.strip(" \t")]
