"""What a reader finds in a file. It knows no rule, and no rule knows a language."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from ecmare.api.compiling import is_valid
from ecmare.support.display import underlined
from ecmare.support.errors import LimitError

_SILENCER = re.compile(r"(?:#|//|/\*|<!--).{0,200}ecmare: ?ignore\b")


class Place(NamedTuple):
    path: str
    #: Both count from 1, and the column is in characters.
    line: int
    column: int
    #: The source line round that column, safe to print, and carets to go under it.
    excerpt: str
    carets: str
    is_silenced: bool


class Source:
    """A file's text, with line feeds for its line endings."""

    def __init__(self, path: str, text: str) -> None:
        self.path, self.text = path, text.replace("\r\n", "\n").replace("\r", "\n")
        self.lines = self.text.split("\n")

    def place(self, line: int, start: int, end: int | None) -> Place:
        """Return the place of some characters of a line. With no `end`, they run on past it."""
        text = self.lines[line - 1]
        indent = min(start, len(text) - len(text.lstrip()))
        excerpt = underlined(text[indent:], start - indent, (end or len(text)) - indent)
        beside = text[:start] + text[end or start :]
        is_silenced = "ecmare:" in beside and _SILENCER.search(beside) is not None
        return Place(self.path, line, start + 1, *excerpt, is_silenced)

    def place_of_bytes(self, start: tuple[int, int], end: tuple[int, int]) -> Place:
        """Do as `place` does, for two pairs of a line and an offset into its UTF-8."""
        encoded = self.lines[start[0] - 1].encode(errors="replace")
        first, last = (len(encoded[:offset].decode(errors="replace")) for _, offset in (start, end))
        return self.place(start[0], first, last if start[0] == end[0] else None)


class Written(NamedTuple):
    """A pattern as its engine gets it."""

    pattern: str | bytes
    #: Letters.
    flags: str
    #: "python" for `re`, or "ecma".
    syntax: str

    @property
    def text(self) -> str:
        """The pattern, with bytes as Latin-1."""
        return self.pattern if isinstance(self.pattern, str) else self.pattern.decode("latin-1")


class Site(NamedTuple):
    place: Place
    written: Written


class Use(NamedTuple):
    """A call that runs a pattern."""

    #: One of `worst_case`'s methods.
    method: str
    #: What the code calls it, such as "sub".
    name: str
    #: Whether it is anchored at a position that may lie inside the text.
    has_offset: bool = False


class Slip(NamedTuple):
    """A call that is given flags where it takes a number, such as `sub`'s `count`."""

    site: Site
    call: str
    parameter: str


class Unread(NamedTuple):
    path: str
    #: 0 stands for the whole file.
    line: int
    reason: str


class Unreadable(Exception):
    """A file is broken, or is not of a kind that can be read."""

    def __init__(self, reason: str, line: int = 0) -> None:
        super().__init__(reason)
        self.reason, self.line = reason, line


@dataclass
class Reading:
    """All that was found in some files. A site's calls may be in other files than its own."""

    uses: dict[Site, set[Use]] = field(default_factory=dict)
    slips: set[Slip] = field(default_factory=set)
    unread: set[Unread] = field(default_factory=set)
    #: The seconds for one look at a pattern.
    timeout: float | None = None

    def is_invalid(self, pattern: str, flags: str = "") -> bool:
        """Tell whether JavaScript refuses a pattern. One that passes a limit is left to its verdict."""
        try:
            return not is_valid(pattern, flags, timeout=self.timeout)
        except LimitError:
            return False

    def add(self, site: Site, *uses: Use) -> None:
        self.uses.setdefault(site, set()).update(uses)

    def merge(self, other: Reading) -> None:
        for site, uses in other.uses.items():
            self.add(site, *uses)
        self.slips |= other.slips
        self.unread |= other.unread
