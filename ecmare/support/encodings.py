"""Telling a file's encoding from its first bytes."""

from __future__ import annotations

import codecs

#: UTF-32's marks begin like UTF-16's, so they come first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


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
