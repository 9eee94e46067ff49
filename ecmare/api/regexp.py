"""`RegExp`: JavaScript's own interface.

Each text is transcoded in UTF-16 code units before it is matched, so every offset is JavaScript's.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from operator import index
from typing import TYPE_CHECKING, Any, Self, Unpack, cast

from ecmare.api.arguments import Options, checked_text
from ecmare.api.functions import Flags, compile
from ecmare.api.js_templates import compile_template
from ecmare.api.objects import Match
from ecmare.support.interface import Span
from ecmare.support.limits import Deadline, check_deadline
from ecmare.syntax.ecma.literals import literal_body, split_literal
from ecmare.unicode import utf16

if TYPE_CHECKING:
    from ecmare.api.spec_pattern import SpecPattern

#: A template, or a function of the match, each group, the offset, the text and any named groups.
Replacer = str | Callable[..., str]


class Indices(list[Span | None]):
    """The span of the match and of each group. `groups` has those of the named ones."""

    __module__ = "ecmare.regexp"  # Pickles name it.

    groups: dict[str, Span | None] | None


class ExecResult(list[str | Any]):
    """The text of the match and of each group, with None for one that did not take part."""

    __module__ = "ecmare.regexp"  # Pickles name it.

    index: int  # type: ignore[assignment]  # JavaScript's name hides the list method.

    def __init__(self, match: Match, text: str) -> None:
        super().__init__([match.group(), *match.groups()])
        names = match.re.groupindex
        self.index = match.start()
        self.input = text
        self.groups = match.groupdict() if names else None
        self.indices = Indices(_span(match, group) for group in range(len(self)))
        self.indices.groups = {name: _span(match, name) for name in names} or None


def _span(match: Match, group: int | str) -> Span | None:
    span = match.span(group)
    return span if span[0] >= 0 else None


def _units(text: str) -> str:
    return text if checked_text("the text", text).isascii() else utf16.view(text, False).characters


class RegExp:
    """A pattern with a `last_index`, which the flags `g` and `y` use and move as JavaScript does.

    That state makes it unfit to share between threads, unlike a `Pattern`.
    """

    __module__ = "ecmare"

    def __init__(self, source: str, flags: Flags = "", **options: Unpack[Options]) -> None:
        self._pattern = compile(checked_text("the source", source), flags, **options)
        self.last_index = 0
        is_spec = self._pattern.engine == "spec" and self._pattern.semantics == "ecma"
        #: The pattern again, if it is the transcription, whose steps then move `last_index`.
        self._spec = cast("SpecPattern", self._pattern) if is_spec else None

    @classmethod
    def from_literal(cls, literal: str, **options: Unpack[Options]) -> Self:
        """Build from JavaScript's notation, such as `/a+/gi`."""
        return cls(*split_literal(checked_text("the literal", literal)), **options)

    @property
    def source(self) -> str:
        """The pattern as it would be written between slashes."""
        return literal_body(self._pattern.pattern)

    @property
    def flags(self) -> str:
        return self._pattern.flags

    def _first(self, units: str) -> Match | None:
        if self._spec:
            return self._spec._exec(self, units)
        if "g" not in self.flags and "y" not in self.flags:
            return self._pattern.search(units)
        start = index(self.last_index)
        match = self._pattern.search(units, start) if start <= len(units) else None
        self.last_index = match.end() if match else 0
        return match

    def _matches(self, units: str) -> Iterator[Match]:
        """Return what `match` and `replace` act on: with `g`, every match from the start."""
        if "g" not in self.flags:
            return filter(None, [self._first(units)])
        self.last_index = 0
        if self._spec:
            # All are found first, so a replacement function sees `last_index` at 0.
            return iter(list(self._spec._exec_all(self, units)))
        return self._pattern.finditer(units)

    def _require_global(self, method: str) -> None:
        if "g" not in self.flags:
            raise TypeError(f"{method} needs a RegExp with the g flag")

    def exec(self, text: str) -> ExecResult | None:
        match = self._first(_units(text))
        return ExecResult(match, text) if match else None

    def test(self, text: str) -> bool:
        return self._first(_units(text)) is not None

    def match(self, text: str) -> list[str | Any] | None:
        """With `g`, return the text of every match; without it, do as `exec` does."""
        if "g" not in self.flags:
            return self.exec(text)
        with Deadline(self._pattern.timeout):
            return [match.group() for match in _in_time(self._matches(_units(text)))] or None

    def match_all(self, text: str) -> Iterator[ExecResult]:
        """Yield each match from `last_index` on, leaving that as it is."""
        self._require_global("match_all")
        units, start = _units(text), index(self.last_index)
        matches = self._pattern.finditer(units, start) if start <= len(units) else ()
        return (ExecResult(match, text) for match in matches)

    def search(self, text: str) -> int:
        """Return the offset of the first match, or -1. `last_index` plays no part."""
        match = self._pattern.search(_units(text))
        return match.start() if match else -1

    def replace(self, text: str, replacement: Replacer) -> str:
        """Replace the first match or, with `g`, every match."""
        units, pattern = _units(text), self._pattern
        if callable(replacement):
            replace: Callable[[Match], str] = partial(_call, replacement, text)
        else:
            template = checked_text("the replacement", replacement)
            replace = compile_template(template, pattern.groups, pattern.groupindex)
        pieces: list[str] = []
        last = 0
        with Deadline(pattern.timeout):
            for match in _in_time(self._matches(units)):
                pieces += (units[last : match.start()], replace(match))
                last = match.end()
        return utf16.joined("".join([*pieces, units[last:]]))

    def replace_all(self, text: str, replacement: Replacer) -> str:
        self._require_global("replace_all")
        return self.replace(text, replacement)

    def split(self, text: str, limit: int | None = None) -> list[str | Any]:
        """Return the pieces between matches, with each one's groups; at most `limit` items."""
        most = 2**32 - 1 if limit is None else index(limit) % 2**32
        return self._pattern.split(checked_text("the text", text), most or -1)[:most]

    def __str__(self) -> str:
        return f"/{self.source}/{self.flags}"

    def __repr__(self) -> str:
        return repr(self._pattern).replace("compile", "RegExp", 1)

    def __reduce__(self) -> tuple[Any, ...]:
        arguments = self._pattern._arguments
        constructor = partial(type(self), **arguments.options())
        return constructor, (arguments.pattern, arguments.flags), {"last_index": self.last_index}


def _in_time(matches: Iterator[Match]) -> Iterator[Match]:
    for match in matches:
        check_deadline()
        yield match


def _call(function: Callable[..., object], text: str, match: Match) -> str:
    named = [match.groupdict()] if match.re.groupindex else []
    result = function(match.group(), *match.groups(), match.start(), text, *named)
    return checked_text("what the replacement function returns", result)
