"""A file as blocks of whole lines, so that memory follows the longest line and not the file."""

from __future__ import annotations

import codecs
import os
import stat
import sys
from collections.abc import Iterator
from io import FileIO
from itertools import chain

from ecmare.cli.files import detect_encoding
from ecmare.cli.grep.settings import Settings

#: Small enough to stay in the processor's cache between reading, decoding and searching.
_BLOCK = 256 * 1024


class Source:
    def __init__(self, file: FileIO, settings: Settings) -> None:
        self._file, self._settings = file, settings
        self._can_look_ahead = hasattr(os, "pread") and os.fstat(file.fileno()).st_size > _BLOCK
        self.encoding = "utf-8"
        #: Whether a NUL has been read. From then on one also ends a line, as it does for GNU grep.
        self.is_binary = False
        #: Whether any bytes were not valid in the encoding.
        self.misread = False

    def is_standard_output(self) -> bool:
        try:
            ours, theirs = os.fstat(self._file.fileno()), os.fstat(sys.stdout.fileno())
        except OSError:
            return False
        return stat.S_ISREG(ours.st_mode) and os.path.samestat(ours, theirs)

    def blocks(self) -> Iterator[bytes]:
        """Yield the file's UTF-8, in blocks that end in a line feed.

        Most lines cannot match, and need never be decoded.
        """
        unfinished: list[bytes] = []
        for data in self._utf8():
            if not self._settings.as_text and b"\0" in data:
                self.is_binary = True
                data = data.replace(b"\0", b"\n")
            first, last = data.find(b"\n") + 1, data.rfind(b"\n") + 1
            if unfinished and first:  # This line goes alone, which saves copying the rest twice.
                yield self._block(b"".join([*unfinished, data[:first]]))
            start, unfinished = (first, []) if unfinished and first else (0, unfinished)
            if start < last:
                yield self._block(data[start:last])
            unfinished += [data[last:]] if last < len(data) else []
        if unfinished:
            yield self._block(b"".join([*unfinished, b"\n"]))

    def _block(self, data: bytes) -> bytes:
        return data.replace(b"\r\n", b"\n") if b"\r" in data and not self._settings.raw else data

    def decoded(self, line: bytes) -> str:
        """Return the text of a line. Bytes that are not UTF-8 pass through as lone surrogates."""
        try:
            return line.decode()
        except UnicodeDecodeError:
            self.misread = True
            return line.decode("utf-8", "surrogateescape")

    def _read(self) -> bytes:
        try:
            return self._file.read(_BLOCK + self._rest_of_line()) or b""
        except OSError as error:
            error.filename = self._file.name
            raise

    def _rest_of_line(self) -> int:
        """Look past the next block, where that is possible. Whole lines then need no copying."""
        if not self._can_look_ahead:
            return 0
        return os.pread(self._file.fileno(), 1024, self._file.tell() + _BLOCK).find(b"\n") + 1

    def _utf8(self) -> Iterator[bytes]:
        chunks = iter(self._read, b"")
        head = next(chunks, b"")
        while len(head) < 4 and not head.isascii() and (more := next(chunks, b"")):
            head += more  # A pipe may deliver a byte-order mark in pieces.
        if self._settings.raw:
            self.encoding, skip = self._settings.encoding or "utf-8", 0
        else:
            self.encoding, skip = detect_encoding(head, self._settings.encoding)
        every = chain([head[skip:]], chunks)
        return every if self.encoding == "utf-8" else self._transcoded(filter(None, every))

    def _transcoded(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        decoder = codecs.getincrementaldecoder(self.encoding)()
        for data in chain(chunks, [b""]):
            state = decoder.getstate()
            try:
                text = decoder.decode(data, final=not data)
            except UnicodeDecodeError:
                self.misread, decoder.errors = True, "replace"
                decoder.setstate(state)
                text = decoder.decode(data, final=not data)
            yield text.encode("utf-8", "replace")
