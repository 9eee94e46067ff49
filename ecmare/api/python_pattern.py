"""Patterns that run on an engine written in Python. The kernel's patterns must behave the same."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import takewhile
from operator import index, itemgetter
from typing import Any, SupportsIndex

from ecmare.api.arguments import Arguments
from ecmare.api.objects import END, Cursor, GroupKey, Match, Pattern, T, replacer
from ecmare.api.re_templates import Template
from ecmare.core.form import LOOKAROUND, Core
from ecmare.support.buffers import Characters, Latin1, cut_at
from ecmare.support.interface import PYTHON, Span
from ecmare.support.limits import Deadline, check_deadline
from ecmare.support.searching import Anchoring, Captures, Engine, Found
from ecmare.syntax.tree import Groups
from ecmare.unicode import utf16

_RETURNED = "what the replacement function returns"
#: The view of a match that no longer holds its buffer.
_LET_GO: utf16.View[Characters] = utf16.View("", False)


class PythonMatch(Match):
    __slots__ = ("_captures", "_found", "_view", "endpos", "pos", "re", "string")

    def __init__(
        self,
        pattern: Pattern,
        string: str,
        bounds: Span,
        view: utf16.View[Characters],
        found: Found,
    ) -> None:
        self.re, self.string, (self.pos, self.endpos) = pattern, string, bounds
        self._view, self._found = view, found
        self._captures: Captures | None = None

    def _view_span(self, group: GroupKey) -> tuple[utf16.View[Characters], Span | None]:
        groups = self.re._groups
        if isinstance(group, str):
            numbers = groups.names.get(group, ())
        else:
            numbers = (index(group),) if isinstance(group, SupportsIndex) else ()
        if not numbers or not 0 <= numbers[0] <= groups.count:
            raise IndexError("no such group")
        if numbers == (0,):
            return self._view, (self._found.start, self._found.end)
        return self._view, next(filter(None, map(self._all_captures().get, numbers)), None)

    def __getitem__(self, group: GroupKey) -> Any:
        if self._view is not _LET_GO:
            return super().__getitem__(group)
        _, span = self._view_span(group)
        return span and Latin1(self.string).bytes[slice(*span)].tobytes()

    def _all_captures(self) -> Captures:
        if self._captures is None:
            with Deadline(self.re.timeout):
                self._captures = self._found.captures()
        return self._captures

    def _let_go(self) -> None:
        """Stop holding the buffer, so that it can be resized."""
        self._all_captures()
        self._view, self._found = _LET_GO, Found(self._found.start, self._found.end, dict)

    @property
    def lastindex(self) -> int | None:
        if self.re._arguments.semantics is PYTHON and self.re._core().notes_last:
            return next(iter(self._all_captures()), None)
        return super().lastindex


class PythonPattern(Pattern[Any]):
    _match_type = PythonMatch

    def __init__(self, arguments: Arguments, groups: Groups, core: Core, engine: Engine) -> None:
        self._arguments, self._groups, self._lowered, self._engine = arguments, groups, core, engine

    def _core(self) -> Core:
        return self._lowered

    def search(self, string: Any, pos: int = 0, endpos: int = END) -> Any:
        return next(self.finditer(string, pos, endpos), None)

    def match(self, string: Any, pos: int = 0, endpos: int = END) -> Any:
        return next(self._loop(string, pos, endpos).matches(Anchoring.START), None)

    def fullmatch(self, string: Any, pos: int = 0, endpos: int = END) -> Any:
        return next(self._loop(string, pos, endpos).matches(Anchoring.FULL), None)

    def finditer(self, string: Any, pos: int = 0, endpos: int = END) -> Any:
        return self._loop(string, pos, endpos).matches(self._anchoring)

    def findall(self, string: Any, pos: int = 0, endpos: int = END) -> list[Any]:
        with Deadline(self.timeout):
            matches, count = self.finditer(string, pos, endpos), self.groups
            empty = self._arguments.as_given("")
            return [m.groups(empty) if count > 1 else m[count] or empty for m in matches]

    def sub(self, repl: Any, string: Any, count: int = 0) -> Any:
        return self.subn(repl, string, count)[0]

    def subn(self, repl: Any, string: Any, count: int = 0) -> Any:
        return self._subn(repl if callable(repl) else self._template(repl), string, count)

    def _subn(
        self, repl: Template | Callable[[Match], str], string: Any, count: int
    ) -> tuple[Any, int]:
        replace = replacer(repl)
        with Deadline(self.timeout):
            return self._loop(string, 0, END).substitute(replace, index(count), self._anchoring)

    def split(self, string: Any, maxsplit: int = 0) -> Any:
        with Deadline(self.timeout):
            return self._loop(string, 0, END).split(index(maxsplit))

    def _search_utf16(self, string: str, offset: int, /) -> Match | None:
        return next(self._finditer_utf16(string, offset), None)

    def _finditer_utf16(self, string: str, offset: int, /) -> Iterator[Match]:
        loop = self._loop(string, 0, END)
        with Deadline(self.timeout):
            loop.start_at_offset(max(0, index(offset)))
        return loop.matches(self._anchoring)

    def _texts(self, string: str, /) -> list[str]:
        with Deadline(self.timeout):
            return [match.group() for match in self.finditer(string)]

    def _substituted(
        self, repl: Template | Callable[[Match], str], string: str, count: int, /
    ) -> str:
        substituted: str = self._subn(repl, string, count)[0]
        return substituted

    def _cursor(self, string: Any, /) -> Cursor:
        return self._loop(string, 0, END)

    def _tokens(self, string: str, kinds: tuple[str, ...], token: type[T], /) -> list[T] | None:
        make: Callable[..., T] = token
        tokens, reached = [], 0
        with Deadline(self.timeout):
            for match in takewhile(itemgetter(0), self.finditer(string)):
                tokens.append(make(kinds[(match.lastindex or 0) - 1], match[0], *match.span()))
                reached = match.span_utf16()[1]
        return tokens if reached == utf16.length(string) else None

    @property
    def _anchoring(self) -> Anchoring:
        return Anchoring.START if "y" in self._arguments.flags else Anchoring.SEARCH

    def _returned(self, replacement: object, index: int) -> str:
        """Check what a replacement function returned, given how many pieces come before it."""
        return self._arguments.characters_of(_RETURNED, replacement)[:]

    def _loop(self, string: str, pos: int, endpos: int) -> MatchLoop:
        with Deadline(self.timeout):
            return MatchLoop(self, string, pos, endpos)


class MatchLoop:
    """The matches of one pattern in one text, and the methods that are loops over them."""

    def __init__(self, pattern: PythonPattern, string: str, pos: int, endpos: int) -> None:
        whole = pattern._arguments.characters_of("the text", string)
        self._pattern, self._string, length = pattern, string, len(whole)
        pos, endpos = max(0, min(index(pos), length)), max(0, min(index(endpos), length))
        self._bounds, is_buffer = (pos, endpos), not isinstance(string, str | bytes)
        self._lets_go = is_buffer and not pattern._joins_surrogates
        self._retries_empty = pattern._arguments.semantics is PYTHON
        #: Whether groups are found at once, as a buffer may be written to before they are asked for.
        #: With a lookaround they are still found on demand, or an iteration would not be linear.
        self._settles_groups = is_buffer and not pattern._core().root.features & LOOKAROUND
        self._view = pattern._view_of(cut_at(whole, endpos))
        self._text = self._view.characters
        self._start = self._view.from_text(pos) if pos <= endpos else len(self._text) + 1
        self._search = pattern._engine.read(self._text)
        self._reread = self._last_end = 0
        #: Whether an empty match ended at `_start`, where a longer one may start.
        self._must_consume = False

    def start_at_offset(self, offset: int) -> None:
        """Start from an offset in code units. With `u` or `v`, one inside a surrogate pair moves back."""
        units = utf16.view(self._string, False)
        if offset > len(units.characters):
            self._start = len(self._text) + 1
        elif self._pattern._unicode:
            self._start = self._view.from_text(units.to_text(offset))
        else:
            self._start = offset

    def _match(self, found: Found) -> Match:
        match = self._pattern._match_type(
            self._pattern, self._string, self._bounds, self._view, found
        )
        if self._lets_go:
            match._let_go()
        elif self._settles_groups:
            match.span(self._pattern.groups)
        return match

    def _advance(self, anchoring: Anchoring) -> Found | None:
        """After an empty match, JavaScript moves on one character. `re` first tries for a longer one."""
        start, self._start, found = self._start, END, None
        with Deadline(self._pattern.timeout):
            check_deadline()
            if self._must_consume and start <= len(self._text):
                found = self._search.find(start, Anchoring.NON_EMPTY)
                start = start + 1 if anchoring is Anchoring.SEARCH else END
            if found is None and start <= len(self._text):
                found = self._search.find(start, anchoring)
        if found is not None:
            is_empty = found.start == found.end
            self._must_consume = is_empty and self._retries_empty
            self._start = found.end + (is_empty and not self._retries_empty)
        return found

    def _found(self, anchoring: Anchoring) -> Iterator[Found]:
        while found := self._advance(anchoring):
            yield found

    def _step(self, anchored: bool, /) -> Match | None:
        """Return the next match, for a scanner of `re`'s."""
        found = self._advance(Anchoring.START if anchored else Anchoring.SEARCH)
        return self._match(found) if found else None

    def _find(
        self, half_index: int, anchoring: Anchoring, seconds: float | None, /
    ) -> Match | None:
        """Implement `Cursor._find`."""
        with Deadline(min(filter(None, [seconds, self._pattern.timeout]), default=None)):
            start = self._view.from_text(half_index // 2)
            is_inside = 2 * self._view.to_text(start) < half_index
            start += is_inside
            is_anchored = anchoring is not Anchoring.SEARCH
            if (is_inside and is_anchored and self._pattern._unicode) or start > len(self._text):
                return None
            self._reread += max(self._last_end - start, 0)
            found = self._search.find(start, anchoring)
            self._last_end = found.end if found else 0
            return self._match(found) if found else None

    def matches(self, anchoring: Anchoring) -> Iterator[Match]:
        """Yield each match. A generator releases the buffer when it ends, and a `map` would not."""
        return (self._match(found) for found in self._found(anchoring))

    def substitute(
        self, replace: Callable[[Match], str], limit: int, anchoring: Anchoring
    ) -> tuple[Any, int]:
        pieces: list[str] = []
        last = count = 0
        for found in self._found(anchoring) if limit >= 0 else ():
            pieces += filter(None, [self._text[last : found.start]])
            if (replacement := replace(self._match(found))) is not None:
                pieces.append(self._pattern._returned(replacement, len(pieces)))
            last, count = found.end, count + 1
            if count == limit:
                break
        return self._pattern._as_result("".join([*pieces, self._text[last:]])), count

    def split(self, limit: int) -> list[Any]:
        """`re` cuts at every match. JavaScript does not at an empty one beside an end or the last cut."""
        pieces: list[Any] = []
        text, last, count = self._text, 0, 0
        for found in self._found(Anchoring.SEARCH) if limit >= 0 else ():
            if not (text or self._retries_empty):
                return []
            if self._retries_empty or (found.start < len(text) and found.end > last):
                pieces += (
                    self._pattern._as_result(text[last : found.start]),
                    *self._match(found).groups(),
                )
                last, count = found.end, count + 1
                if count == limit:
                    break
        return [*pieces, self._pattern._as_result(text[last:])]
