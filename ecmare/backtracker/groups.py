"""What a path has done to its groups: all of it for the match, and the part that later tests read."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ecmare.backtracker.points import Kind, Point
from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.references import groups_read, groups_referred_to, self_tested_groups
from ecmare.support import limits
from ecmare.support.buffers import Characters
from ecmare.support.searching import Captures

_MARKS_PER_CHECK = 1024


class Trail:
    """The points at which a path opened, closed or cleared groups, as a list that begins at the latest."""

    __slots__ = ("older", "point", "pos")

    def __init__(self, point: Point, pos: int, older: Trail | None) -> None:
        self.point, self.pos, self.older = point, pos, older


def marks(trail: Trail | None, since: Trail | None = None) -> Iterator[Trail]:
    count = 0
    while trail is not None and trail is not since:
        yield trail
        trail, count = trail.older, count + 1
        if count % _MARKS_PER_CHECK == 0:
            limits.check_deadline()


def captures_of(trail: Trail | None) -> Captures:
    ends: dict[int, list[int]] = {}
    cleared: set[int] = set()
    for mark in marks(trail):
        expr = mark.point.expr
        if not isinstance(expr, form.Capture):
            cleared.update(expr.groups)
        elif expr.group not in cleared and len(found := ends.setdefault(expr.group, [])) < 2:
            found.append(mark.pos)
    return {number: (min(pair), max(pair)) for number, pair in ends.items()}


class Held(NamedTuple):
    """All that a reference or a conditional can yet learn of one group. The rest is left out, so that
    more paths are seen to be in the same state."""

    #: Its text, if it has taken part; or "" if that is never read.
    text: str | None = None
    #: While it is open, where it opened.
    opened: int | None = None
    #: For a group that is tested inside itself, where it last closed.
    closed: int | None = None


#: One for each group that is read.
Holdings = tuple[Held, ...]


class Watch:
    """Keeps the `Holdings` of one pattern's paths."""

    def __init__(self, root: Expr) -> None:
        self._referred, self._self_tested = groups_referred_to(root), self_tested_groups(root)
        self.indices = {number: i for i, number in enumerate(sorted(groups_read(root)))}
        self.start: Holdings = (Held(),) * len(self.indices)

    def text_of(self, held: Holdings, number: int) -> str | None:
        return held[self.indices[number]].text

    def wanted_by(self, held: Holdings, reference: form.Backreference) -> str | None:
        """Return the text that a reference matches, or None if it fails."""
        texts = (self.text_of(held, number) for number in reference.numbers)
        return next((text for text in texts if text is not None), None if reference.strict else "")

    def after(self, held: Holdings, point: Point, pos: int, text: Characters) -> Holdings:
        """Pass a point that opens a group, closes one or clears some."""
        expr = point.expr
        if not isinstance(expr, form.Capture):
            pairs = zip(self.indices, held, strict=True)
            return tuple(Held() if number in expr.groups else each for number, each in pairs)
        if (index := self.indices.get(expr.group)) is None:
            return held
        _, opened, closed = held[index]
        if point.kind is Kind.OPEN:
            stays_set = closed is not None and closed >= pos
            new = Held("" if stays_set else None, pos if expr.group in self._referred else None)
        else:
            matched = "" if opened is None else text[min(opened, pos) : max(opened, pos)]
            new = Held(matched, None, pos if expr.group in self._self_tested else None)
        return (*held[:index], new, *held[index + 1 :])

    def seen_from(self, held: Holdings, pos: int) -> Holdings:
        """Forget where a group closed, once a path is too far on for it to open there again."""
        if not self._self_tested:
            return held
        return tuple(
            each._replace(closed=None) if (each.closed or 0) < pos else each for each in held
        )
