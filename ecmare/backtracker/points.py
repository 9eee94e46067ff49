"""A pattern as a plain backtracker walks it: no choice is merged or left out.

Counts are unrolled, but only as far as someone walks.
"""

from __future__ import annotations

from collections.abc import Container, Sequence
from enum import IntEnum

from ecmare.core import form
from ecmare.core.form import UNBOUNDED, Expr
from ecmare.support.limits import timed
from ecmare.unicode.charset import NONE


class Kind(IntEnum):
    READ, FORK, TEST, LOOK, ATOMIC, REFER, END = range(7)
    #: The two ends of an optional iteration, and of a group that is marked.
    ENTER, LEAVE, OPEN, CLOSE = range(7, 11)
    #: An iteration unsets its groups.
    CLEAR = 11
    #: A conditional takes one of its two ways.
    BRANCH = 12


class Undecided(Expr):
    """An assertion that may or may not hold, so no match that lies past it is certain."""

    __slots__ = ()

    def __init__(self) -> None:
        self._measure(0, 0, (), form.LOOKAROUND)


_KINDS = {
    Undecided: Kind.TEST,
    form.LastLineEnd: Kind.LOOK,
    form.Chars: Kind.READ,
    form.Peek: Kind.TEST,
    form.Boundary: Kind.TEST,
    form.Look: Kind.LOOK,
    form.Atomic: Kind.ATOMIC,
    form.Backreference: Kind.REFER,
    form.Conditional: Kind.BRANCH,
}


class Stretched(form.Repeat):
    """A bounded repeat of something bounded, walked as a loop so that it need not be unrolled."""

    __slots__ = ()


class Point:
    """A point in a pattern: `expr` comes next, and `then` is the point after it."""

    __slots__ = ("_done", "_marked", "_ways", "backward", "characters", "expr", "kind", "then")

    def __init__(
        self, kind: Kind, expr: Expr, then: Point | None, backward: bool, marked: Container[int]
    ) -> None:
        self.kind, self.expr, self.then, self.backward = kind, expr, then or self, backward
        self.characters = expr.set if type(expr) is form.Chars else NONE
        self._marked, self._done = marked, 0
        self._ways: Sequence[Point] = ()

    @staticmethod
    def start(root: Expr, marked: Container[int] = (), backward: bool = False) -> Point:
        """Return the point before `root`. Only `marked` groups get points of their own."""
        return Point(Kind.END, root, None, backward, marked).before(root)

    def before(self, expr: Expr, kind: Kind | None = None) -> Point:
        kind = _KINDS.get(type(expr), Kind.FORK) if kind is None else kind
        return Point(kind, expr, self, self.backward, self._marked)

    @property
    def ways(self) -> Sequence[Point]:
        """The choices of a fork or a branch, in order; or the start of an enclosed body."""
        if not self._ways:
            self._ways = self._unfolded()
        return self._ways

    def _unfolded(self) -> Sequence[Point]:
        expr, then = self.expr, self.then
        match expr:
            case form.Seq():
                for item in timed(expr.items if self.backward else expr.items[::-1]):
                    then = then.before(item)
                return [then]
            case form.Alt() | form.Conditional():
                return [then.before(item) for item in timed(expr.items)]
            case form.Capture() if expr.group in self._marked:
                return [then.before(expr, Kind.CLOSE).before(expr.body).before(expr, Kind.OPEN)]
            case form.Capture():
                return [then.before(expr.body)]
            case form.Repeat():
                return self._iterations(expr)
        backward = not expr.ahead if isinstance(expr, form.Look) else self.backward
        return [Point.start(expr.parts[0], self._marked, backward)]

    def _iterations(self, expr: form.Repeat) -> Sequence[Point]:
        if self._done == expr.max:
            return [self.then]
        is_optional, again = self._done >= expr.min, self
        if not (is_optional and expr.max == UNBOUNDED):
            again = self.then.before(expr)
            again._done = self._done + 1
        body = (again.before(expr, Kind.LEAVE) if is_optional else again).before(expr.body)
        if expr.rules.clears_groups and any(number in self._marked for number in expr.groups):
            body = body.before(expr, Kind.CLEAR)
        if not is_optional:
            return [body]
        iterate = body.before(expr, Kind.ENTER)
        return [iterate, self.then] if expr.greedy else [self.then, iterate]

    def after_iteration(self, fresh: int) -> tuple[Point, int] | None:
        """Go on from a `LEAVE`. `fresh` counts the open iterations that have consumed nothing."""
        assert isinstance(self.expr, form.Repeat)
        if not fresh:
            return self.then, 0
        return (self.then.then, fresh - 1) if self.expr.takes_empty else None
