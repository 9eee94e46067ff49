"""Loading a file as it was saved: with a byte-order mark, a coding line or in UTF-16."""

from __future__ import annotations

import os
import re
import stat
import tokenize

from ecmare.audit.sites import Source, Unreadable
from ecmare.support.encodings import detect_encoding

_MOST_BYTES = 8_000_000
_CHARSET = re.compile(rb"<meta[^<>]{0,200}charset=[\"']?([\w-]+)", re.IGNORECASE)


def load(path: str, language: str) -> Source:
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):
            raise Unreadable("it is not a regular file")
        with open(path, "rb") as file:
            data = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise Unreadable(str(error.strerror).lower()) from None
    if len(data) > _MOST_BYTES:
        raise Unreadable(f"it is too large, at over {_MOST_BYTES // 10**6} MB")
    encoding, skip = detect_encoding(data, None)
    if encoding == "utf-8" and not skip:
        encoding = _declared_encoding(data, language) or encoding
    try:
        return Source(path, data[skip:].decode(encoding))
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        problem = f"byte 0x{error.object[error.start]:02x} is not valid {encoding.upper()}"
        raise Unreadable(problem, line) from None
    except (LookupError, ValueError):
        raise Unreadable(f"its encoding, {encoding}, is unknown") from None


def _declared_encoding(data: bytes, language: str) -> str | None:
    if language == "html" and (found := _CHARSET.search(data[:1024])):
        # A page that could be read this far as ASCII is not in UTF-16, whatever it says.
        return None if found[1].lower().startswith(b"utf") else found[1].decode()
    if language != "python":
        return None
    # In Latin-1 any line is valid, so only a coding line can be refused.
    lines = (line.decode("latin-1").encode() for line in data.splitlines(keepends=True))
    try:
        return tokenize.detect_encoding(lines.__next__)[0]
    except SyntaxError as error:
        raise Unreadable(error.msg) from None
