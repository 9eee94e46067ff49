"""`RegExp`: JavaScript's own interface, in which every offset counts UTF-16 code units."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from functools import partial
from itertools import repeat
from operator import index
from typing import TYPE_CHECKING, Any, Self, Unpack, cast

from ecmare.api.arguments import Options, checked_text
from ecmare.api.compiling import Flags, compile
from ecmare.api.js_templates import parse_js_template
from ecmare.api.objects import Match, replacer
from ecmare.api.re_templates import Template
from ecmare.api.validating import PydanticHooks, refuse_django
from ecmare.support.caching import cached_property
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

    __slots__ = ("__dict__", "__weakref__", "_match", "groups", "index", "input")

    index: int  # type: ignore[assignment]  # JavaScript's name hides the list method.
    groups: dict[str, str | None] | None
    _match: Match

    def __init__(self, match: Match, text: str) -> None:
        match._fill(self)
        self.input = text

    @cached_property
    def indices(self) -> Indices:
        match = self._match
        indices = Indices(_span(match, group) for group in range(match.re.groups + 1))
        indices.groups = {name: _span(match, name) for name in match.re.groupindex} or None
        return indices

    def __getstate__(self) -> dict[str, Any]:
        names = "index", "input", "groups", "indices"
        return {name: getattr(self, name) for name in names} | vars(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            setattr(self, name, value)


def _span(match: Match, group: int | str) -> Span | None:
    span = match.span_utf16(group)
    return span if span[0] >= 0 else None


def _units(text: str) -> str:
    return text if checked_text("the text", text).isascii() else utf16.view(text, False).characters


class RegExp(PydanticHooks):
    """A pattern with a `last_index`, which the flags `g` and `y` use and move as JavaScript does.

    That state makes it unfit to share between threads, unlike a `Pattern`.
    """

    __module__ = "ecmare"

    #: The last replacement string and its parsed form, since the same one nearly always comes again.
    _last_template: tuple[str, Template | Callable[[Match], str]] = "", ()

    def __init__(self, source: str, flags: Flags = "", **options: Unpack[Options]) -> None:
        self._pattern = compile(checked_text("the source", source), flags, **options)
        self.last_index = 0
        self._global = "g" in self.flags
        self._uses_last_index = self._global or "y" in self.flags
        is_spec = self._pattern.engine == "spec" and self._pattern.semantics == "ecma"
        #: The pattern, if it runs on the transcription, whose own steps then update `last_index`.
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

    def _next_match(self, text: str) -> Match | None:
        if self._spec:
            return self._spec._exec(self, _units(text))
        if not self._uses_last_index:
            return self._pattern.search(text)
        match = self._pattern._search_utf16(text, self.last_index)
        self.last_index = match.span_utf16()[1] if match else 0
        return match

    def _matches_in_steps(self, text: str) -> list[Match]:
        """Return the matches that `match` and `replace` use, moving `last_index` as the standard does."""
        if not self._global:
            return list(filter(None, [self._next_match(text)]))
        assert self._spec
        return list(self._spec._exec_all(self, _units(text)))

    def _require_global(self, method: str) -> None:
        if not self._global:
            raise TypeError(f"{method} needs a RegExp with the g flag")

    def exec(self, text: str) -> ExecResult | None:
        match = self._next_match(text)
        return ExecResult(match, text) if match else None

    def test(self, text: str) -> bool:
        if self._uses_last_index or self._spec:
            return self._next_match(text) is not None
        return self._pattern.search(text) is not None

    def match(self, text: str) -> list[str | Any] | None:
        """With `g`, return the text of every match; without it, do as `exec` does."""
        if not self._global:
            return self.exec(text)
        self.last_index = 0
        if not self._spec:
            return self._pattern._texts(text) or None
        with Deadline(self._pattern.timeout):
            return [match.group() for match in self._matches_in_steps(text)] or None

    def match_all(self, text: str) -> Iterator[ExecResult]:
        """Yield each match from `last_index` on, without changing `last_index`."""
        self._require_global("match_all")
        return map(ExecResult, self._pattern._finditer_utf16(text, self.last_index), repeat(text))

    def search(self, text: str) -> int:
        """Return the offset of the first match, or -1. `last_index` plays no part."""
        refuse_django(sys._getframe().f_back)
        match = self._pattern.search(text)
        return match.span_utf16()[0] if match else -1

    def replace(self, text: str, replacement: Replacer) -> str:
        """Replace the first match or, with `g`, every match."""
        pattern = self._pattern
        given, replace = self._last_template
        if callable(replacement):
            replace = partial(_call, replacement, text)
        elif replacement is not given:
            checked_text("the replacement", replacement)
            replace = pattern._template(replacement, parse_js_template)
            self._last_template = replacement, replace
        if self._global:
            self.last_index = 0
        if self._spec or (self._uses_last_index and not self._global):
            with Deadline(pattern.timeout):
                return _spliced(text, self._matches_in_steps(text), replacer(replace))
        return pattern._substituted(replace, text, 0 if self._global else 1)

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


def _spliced(text: str, matches: list[Match], replace: Callable[[Match], str]) -> str:
    units, pieces, last = utf16.split(text), list[str](), 0
    for match in matches:
        check_deadline()
        start, end = match.span_utf16()
        pieces += units[last:start], replace(match)
        last = end
    check_deadline()
    return utf16.joined("".join([*pieces, units[last:]]))


def _call(function: Callable[..., object], text: str, match: Match) -> str:
    named = [match.groupdict()] if match.re._groups.names else ()
    result = function(match.group(), *match.groups(), match.span_utf16()[0], text, *named)
    return checked_text("what the replacement function returns", result)
