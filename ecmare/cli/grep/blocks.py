"""A file as blocks of whole lines, so that memory follows the longest line and not the file."""

from __future__ import annotations

import codecs
import os
import stat
import sys
from collections.abc import Iterator
from io import FileIO
from itertools import chain, islice

from ecmare.cli.grep.settings import Settings
from ecmare.support.encodings import detect_encoding

#: Small enough to stay in the processor's cache between reading, decoding and searching.
_BLOCK = 256 * 1024


class Source:
    def __init__(self, file: FileIO, settings: Settings, is_shared: bool = False) -> None:
        self._file, self._settings = file, settings
        self._status = status = os.fstat(file.fileno())
        #: In bytes, if it is a regular file.
        self.size = status.st_size if stat.S_ISREG(status.st_mode) else None
        #: Where reading begins, if another program may go on with the file afterwards.
        self._start = file.tell() if is_shared and self.size is not None else None
        self._can_look_ahead = hasattr(os, "pread") and (self.size or 0) > _BLOCK
        #: Under -z nothing is detected: names that end in NUL can look like UTF-16, and may hold CR.
        self._raw = settings.raw or settings.terminator == b"\0"
        self.encoding = "utf-8"
        #: Whether a NUL has been read. From then on one also ends a line, as it does for GNU grep.
        self.is_binary = False
        #: Whether any bytes were not valid in the encoding.
        self.misread = False

    def is_standard_output(self) -> bool:
        try:
            output = os.fstat(sys.stdout.fileno())
        except OSError:
            return False
        return self.size is not None and os.path.samestat(self._status, output)

    def blocks(self) -> Iterator[bytes]:
        """Yield the file's UTF-8, in blocks of whole lines, each with its terminator.

        They stay bytes, since most lines cannot match and need never be decoded.
        """
        unfinished: list[bytes] = []
        end = self._settings.terminator
        nul_is_binary = self._settings.binary_files != "text" and end != b"\0"
        for data in self._utf8():
            if nul_is_binary and b"\0" in data:
                self.is_binary = True
                data = data.replace(b"\0", b"\n")
            first, last = data.find(end) + 1, data.rfind(end) + 1
            if (
                unfinished and first
            ):  # A line that spans reads is a block, so the rest is not joined.
                yield self._block(b"".join([*unfinished, data[:first]]))
            start, unfinished = (first, []) if unfinished and first else (0, unfinished)
            if start < last:
                yield self._block(data[start:last])
            unfinished += [data[last:]] if last < len(data) else []
        if unfinished:
            yield self._block(b"".join([*unfinished, end]))

    @property
    def can_be_left(self) -> bool:
        return self._start is not None

    def leave_after(self, lines: int) -> None:
        """Seek to the end of some lines. They are counted again, in the file as it was saved."""
        from array import array

        enders = self._settings.terminator.decode() + "\0" * self.is_binary
        mark = len("".encode(self.encoding))
        spellings = [each.encode(self.encoding)[mark:] for each in enders]
        width = len(spellings[0])
        ends = [int.from_bytes(each, sys.byteorder) for each in spellings]
        self._file.seek(self._start or 0)
        while data := self._file.read(_BLOCK):
            whole = data[: len(data) - len(data) % width]
            units = whole if width == 1 else array("H" if width == 2 else "I", whole)
            if (count := sum(map(units.count, ends))) >= lines:
                found = (index for index, unit in enumerate(units) if unit in ends)
                last = next(islice(found, lines - 1, None))
                self._file.seek((last + 1) * width - len(data), os.SEEK_CUR)
                return
            lines -= count

    def _block(self, data: bytes) -> bytes:
        return data.replace(b"\r\n", b"\n") if not self._raw and b"\r" in data else data

    def decoded(self, line: bytes) -> str:
        """Return the text of a line. Bytes that are not UTF-8 pass through as lone surrogates."""
        if self._settings.by_byte:
            return line.decode("ascii", "surrogateescape")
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
        """Return how far past the next block its last line ends, so that one read gets whole lines."""
        if not self._can_look_ahead:
            return 0
        ahead = os.pread(self._file.fileno(), 1024, self._file.tell() + _BLOCK)
        return ahead.find(self._settings.terminator) + 1

    def _utf8(self) -> Iterator[bytes]:
        chunks = iter(self._read, b"")
        head = next(chunks, b"")
        while len(head) < 4 and not head.isascii() and (more := next(chunks, b"")):
            head += more  # A pipe may deliver a byte-order mark in pieces.
        if self._raw:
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
