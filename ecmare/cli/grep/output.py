"""What grep writes: GNU's format, or JSON."""

from __future__ import annotations

import sys

from ecmare.cli.grep.colors import Colors
from ecmare.cli.grep.search import LineSearch
from ecmare.cli.grep.settings import Settings


def as_bytes(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


def _is_valid(text: str) -> bool:
    try:
        text.encode()
    except UnicodeEncodeError:
        return False
    return True


class Output:
    def __init__(self, settings: Settings, matcher: LineSearch) -> None:
        self._settings, self._matcher = settings, matcher
        self._colors = Colors(settings.color, settings.invert)
        self._paint = self._colors.paint
        self._terminator = settings.terminator.decode()
        self._shows_any_bytes = settings.by_byte or settings.binary_files == "text"
        #: Lines wait here until their block is done, however standard output is buffered.
        self._pending: list[str] = []
        self._name, self._shows_name, self._width = "", False, 0
        #: The number of the last line printed: 0 if it was in another file, None if there is none.
        self._last: int | None = None
        #: Whether a line of this file was withheld for not being valid text.
        self.hid_a_line = False

    def begin_file(self, name: str, from_folder: bool) -> None:
        forced = self._settings.with_filename
        self._name, self.hid_a_line = name, False
        has_many = from_folder or len(self._settings.paths) > 1
        self._shows_name = has_many if forced is None else forced
        self._last = self._last and 0

    def align_for(self, size: int | None) -> None:
        """Under -T, pad the numbers to the width of the largest that a file of this size can have."""
        largest = sys.maxsize if size is None else size + self._settings.line_numbers
        self._width = len(str(largest)) * self._settings.aligns

    def end_file(self, count: int) -> None:
        report = self._settings.report
        if report == "count":
            self._count(count)
        elif report == ("with-matches" if count else "without-match"):
            self._list_file()
        self.flush()

    def _count(self, count: int) -> None:
        self._print(self._name_before(self._paint(":", "se")) * self._shows_name + str(count))

    def _list_file(self) -> None:
        self._print(self._name_before("\n"), "")

    def _name_before(self, separator: str) -> str:
        ending = "\0" if self._settings.null_after_names else separator
        return self._paint(self._name, "fn") + ending

    def line(self, text: str, number: int, offset: int, selected: bool) -> None:
        settings, last = self._settings, self._last
        is_apart = settings.has_context and last is not None and (not last or last + 1 < number)
        if is_apart and settings.separator is not None:
            self._print(self._paint(settings.separator, "se"))
        self._last = number
        if not (settings.only_matching or settings.color):
            self._print_text(text, number, offset, selected)
            return
        pieces, done = [], 0
        plain, matching = ("sl", "ms") if selected else ("cx", "mc")
        has_matches = selected != settings.invert
        shows_matches = has_matches and (settings.only_matching or self._colors.begin(matching))
        for start, end in self._matcher.matches(text) if shows_matches else ():
            before = self._colors.begin(plain) + text[done:start]
            pieces += [before, self._paint(text[start:end], matching)]
            if settings.only_matching:
                offset += len(as_bytes(text[done:start]))
                self._print_text(pieces[-1], number, offset, selected)
                offset += len(as_bytes(text[start:end]))
            done = end
        if not settings.only_matching:
            rest = text[done:].removesuffix("\r")  # After it, the erasing would wipe out the line.
            pieces += [rest and self._paint(rest, plain), text[done + len(rest) :]]
            self._print_text("".join(pieces), number, offset, selected)

    def _print_text(self, text: str, number: int, offset: int, selected: bool) -> None:
        settings = self._settings
        if not (text.isascii() or self._shows_any_bytes or _is_valid(text)):
            self.hid_a_line = True
            return
        if self._shows_name or settings.line_numbers or settings.byte_offsets:
            separator = self._paint(":" if selected else "-", "se")
            head = self._name_before(separator) if self._shows_name else ""
            if settings.line_numbers:
                head += self._paint(str(number).rjust(self._width), "ln") + separator
            if settings.byte_offsets:
                head += self._paint(str(offset).rjust(self._width), "bn") + separator
            text = f"{head}\t{text}" if settings.aligns and text else head + text
        self._print(text, self._terminator)

    def _print(self, text: str, end: str = "\n") -> None:
        self._pending += (text, end)

    def flush(self) -> None:
        if self._pending:
            data, self._pending = as_bytes("".join(self._pending)), []
            while data:  # An unbuffered stream may take only a part.
                data = data[sys.stdout.buffer.write(data) :]
            sys.stdout.buffer.flush()

    def close(self) -> None:
        self.flush()


class JsonOutput(Output):
    """One array, written as it grows, with an object for each line, count or file."""

    _opening = "["

    def _item(self, **fields: object) -> None:
        import json

        self._pending += (self._opening, "\n", json.dumps({"file": self._name, **fields}))
        self._opening = ","

    def _count(self, count: int) -> None:
        self._item(count=count)

    def _list_file(self) -> None:
        self._item()

    def line(self, text: str, number: int, offset: int, selected: bool) -> None:
        matches = list(self._matcher.matches(text))
        self._item(line=number, offset=offset, text=text, selected=selected, matches=matches)

    def close(self) -> None:
        if self._settings.report != "quiet":
            self._print("[]" if self._opening == "[" else "\n]")
        self.flush()
