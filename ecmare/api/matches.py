"""`Match`. The kernel's matches subclass it, and replace the methods that loops call."""

from __future__ import annotations

from operator import index
from types import GenericAlias
from typing import TYPE_CHECKING, Any, Self, SupportsIndex, TypeVar, overload

from ecmare.support.display import shortened
from ecmare.support.interface import Captures, Found, Span
from ecmare.support.limits import Deadline
from ecmare.unicode import utf16

if TYPE_CHECKING:
    from ecmare.api.pattern import Pattern

T = TypeVar("T")
GroupKey = int | str


class Match:
    """One match, in the shape of `re.Match`. Offsets index the Python string."""

    __slots__ = ()
    __module__ = "ecmare"

    re: Pattern
    string: str
    pos: int
    endpos: int

    def __class_getitem__(cls, item: object) -> GenericAlias:
        """So that an annotation ported from `re`, `Match[str]`, can be evaluated."""
        return GenericAlias(cls, item)

    def _view_span(self, group: GroupKey) -> tuple[utf16.View, Span | None]:
        """Return the characters that were matched, and a group's place among them."""
        raise NotImplementedError

    @overload
    def group(self, /) -> str: ...
    @overload
    def group(self, group: GroupKey, /) -> str | Any: ...
    @overload
    def group(
        self, first: GroupKey, second: GroupKey, /, *more: GroupKey
    ) -> tuple[str | Any, ...]: ...
    def group(self, *groups: GroupKey) -> Any:
        """Return the text of the match, of one group, or of several. An absent group is None."""
        return (
            tuple(map(self.__getitem__, groups))
            if len(groups) > 1
            else self[groups[0] if groups else 0]
        )

    def __getitem__(self, group: GroupKey) -> str | Any:
        view, span = self._view_span(group)
        return None if span is None else utf16.joined(view.characters[span[0] : span[1]])

    def groups(self, default: T | None = None) -> tuple[str | T | Any, ...]:
        """Return the text of every group, with `default` for those that did not take part."""
        texts = map(self.__getitem__, range(1, self.re.groups + 1))
        return tuple(default if text is None else text for text in texts)

    def groupdict(self, default: T | None = None) -> dict[str, str | T | Any]:
        """Return the text of every named group, with `default` for those that did not take part."""
        return {
            name: default if (text := self[name]) is None else text
            for name in self.re._groups.names
        }

    def span(self, group: GroupKey = 0) -> Span:
        """Return a group's start and end, widened to whole characters, or (-1, -1) if it is absent."""
        view, span = self._view_span(group)
        if span is None:
            return -1, -1
        return view.to_text(span[0]), view.to_text(span[1]) + view.is_inside_character(span[1])

    def start(self, group: GroupKey = 0) -> int:
        return self.span(group)[0]

    def end(self, group: GroupKey = 0) -> int:
        return self.span(group)[1]

    @property
    def regs(self) -> tuple[Span, ...]:
        """The span of the match and of every group."""
        return tuple(map(self.span, range(self.re.groups + 1)))

    def _splits(self, group: GroupKey, /) -> tuple[int, int]:
        """Return 1 for each end of a group that falls between the halves of a character."""
        view, span = self._view_span(group)
        start, end = map(view.is_inside_character, span or (0, 0))
        return start, end

    def span_utf16(self, group: GroupKey = 0) -> Span:
        """Return a group's start and end as JavaScript counts them, or (-1, -1) if it is absent."""
        start, end = self.span(group)
        if start < 0 or self.string.isascii():
            return start, end
        units, (late, early) = utf16.view(self.string, False), self._splits(group)
        return units.from_text(start) + late, units.from_text(end) - early

    @property
    def lastindex(self) -> int | None:
        """The number of the last group to close among those that took part."""
        return next(
            (n for n in reversed(self.re._groups.closing_order) if self.start(n) >= 0), None
        )

    @property
    def lastgroup(self) -> str | None:
        """The name of the group `lastindex`, if it has one."""
        return self.re._name_of_group.get(self.lastindex or 0)

    def expand(self, template: str) -> str:
        """Return `template` with references such as `\\1` and `\\g<name>` filled in."""
        pieces = (
            piece if isinstance(piece, str) else "".join(self[number] or "" for number in piece)
            for piece in self.re._template(template)
        )
        return utf16.joined("".join(pieces))

    def __repr__(self) -> str:
        return f"<ecmare.Match object; span={self.span()}, match={shortened(self.group())!r}>"

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, _: object) -> Self:
        return self

    def __reduce__(self) -> Any:
        raise TypeError("a match cannot be pickled; pass on its groups or spans")


class EngineMatch(Match):
    """A match that one of the engines written in Python found."""

    __slots__ = ("_captures", "_found", "_view", "endpos", "pos", "re", "string")

    def __init__(
        self, pattern: Pattern, string: str, bounds: Span, view: utf16.View, found: Found
    ) -> None:
        self.re, self.string, (self.pos, self.endpos) = pattern, string, bounds
        self._view, self._found = view, found
        self._captures: Captures | None = None

    def _view_span(self, group: GroupKey) -> tuple[utf16.View, Span | None]:
        groups = self.re._groups
        if isinstance(group, str):
            numbers = groups.names.get(group, ())
        else:
            numbers = (index(group),) if isinstance(group, SupportsIndex) else ()
        if not numbers or not 0 <= numbers[0] <= groups.count:
            raise IndexError("no such group")
        if numbers == (0,):
            return self._view, (self._found.start, self._found.end)
        if self._captures is None:
            with Deadline(self.re.timeout):
                self._captures = self._found.captures()
        return self._view, next(filter(None, (self._captures[n - 1] for n in numbers)), None)
