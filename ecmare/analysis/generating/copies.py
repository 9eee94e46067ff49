"""Where a text that is still being made up must copy an earlier part of itself.

This is an NFA over a backtracker's points, whose threads carry the spans of the groups that are read. It
ignores assertions and lookarounds, so it takes at least the texts that the pattern does. Positions count
the pattern's characters.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ecmare.analysis.generating.references import any_text_of, referred_bodies, unconstrained
from ecmare.backtracker.points import Kind, Point
from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.references import groups_read
from ecmare.core.traversal import rewrite, walk
from ecmare.support.interface import Span
from ecmare.support.limits import check_deadline
from ecmare.support.trampoline import Step, Task, run
from ecmare.unicode.charset import CharSet


class Thread(NamedTuple):
    point: Point
    #: Where it must end.
    end: int
    #: Each group that is set, with its span.
    spans: frozenset[tuple[int, Span]] = frozenset()
    #: How many open iterations have consumed nothing.
    fresh: int = 0
    #: Within a reference, the part of the text that is still to be copied.
    copying: range = range(0)


class Copies:
    """The threads that it returns wait for a character or have ended, and each can reach its `end`."""

    def __init__(self, root: Expr) -> None:
        followed, bodies = groups_read(root) - _hidden_groups(root), referred_bodies(root)

        def widened(expr: Expr, _: bool) -> Expr:
            match expr:
                case form.Backreference() if not followed.issuperset(expr.numbers):
                    return any_text_of(expr, bodies)
                case form.Conditional() if expr.group in followed:
                    return expr
                case form.And():
                    return expr.items[0]
                case form.Not():
                    return form.ANY_TEXT
            return unconstrained(expr)

        self._start = Point.start(rewrite(root, widened, leaves=True), followed)
        self._can_end: dict[tuple[Thread, int], bool] = {}

    def start(self, ends: Iterable[int]) -> list[Thread]:
        self._can_end.clear()
        return self._alive([Thread(self._start, end) for end in ends], 0)

    def next_characters(self, threads: Iterable[Thread], text: Sequence[int]) -> CharSet:
        return CharSet.union({_wanted(thread, text) for thread in threads})

    def after(self, threads: Iterable[Thread], text: Sequence[int]) -> list[Thread]:
        """Return what becomes of the threads on the last character of `text`."""
        moved = [_moved(each, 1) for each in threads if text[-1] in _wanted(each, text)]
        return self._alive(moved, len(text))

    def _alive(self, threads: list[Thread], pos: int) -> list[Thread]:
        return [each for each in _waiting(threads, pos) if run(self._ends(each, pos))]

    def _ends(self, thread: Thread, pos: int) -> Step[bool]:
        if thread.point.kind is Kind.END or pos >= thread.end:
            return thread.point.kind is Kind.END and pos == thread.end
        known = self._can_end.get((thread, pos))
        return self._ends_later(thread, pos) if known is None else known

    def _ends_later(self, thread: Thread, pos: int) -> Task[bool]:
        stride, ends = len(thread.copying) or 1, False
        for each in _waiting([_moved(thread, stride)], pos + stride):
            if ends := (yield self._ends(each, pos + stride)):
                break
        self._can_end[thread, pos] = ends
        return ends


def _waiting(threads: list[Thread], pos: int) -> Iterator[Thread]:
    """Follow every way that reads no character."""
    seen = set(threads)
    pending = list(seen)
    while pending:
        check_deadline()
        thread = pending.pop()
        if thread.copying or thread.point.kind in (Kind.READ, Kind.END):
            yield thread
            continue
        new = [each for each in _ways(thread, pos) if each not in seen]
        seen.update(new)
        pending += new


def _ways(thread: Thread, pos: int) -> list[Thread]:
    point, spans, fresh = thread.point, dict(thread.spans), thread.fresh
    ways: Sequence[Point] = [point.then]
    match point.kind, point.expr:
        case Kind.FORK, _:
            ways = point.ways
        case Kind.BRANCH, form.Conditional(group=group):
            ways = [point.ways[group not in spans]]
        case Kind.ENTER, _:
            fresh += 1
        case Kind.LEAVE, _ if fresh:  # An empty iteration is the last.
            ways, fresh = [point.then.then], fresh - 1
        case Kind.CLEAR, repeat:
            spans = {number: span for number, span in spans.items() if number not in repeat.groups}
        case Kind.OPEN, form.Capture(group=group):
            spans[group] = pos, pos
        case Kind.CLOSE, form.Capture(group=group):
            spans[group] = spans[group][0], pos
        case Kind.REFER, form.Backreference(numbers=numbers, strict=strict):
            held = [range(*spans[n]) for n in numbers if n in spans] or [range(0)] * (not strict)
            skipped = thread._replace(point=point.then)
            return [thread._replace(copying=each) if each else skipped for each in held]
    return [Thread(way, thread.end, frozenset(spans.items()), fresh) for way in ways]


def _wanted(thread: Thread, text: Sequence[int]) -> CharSet:
    point = thread.point
    if not thread.copying:
        return point.characters if point.kind is Kind.READ else CharSet()
    assert type(point.expr) is form.Backreference
    original, folding = CharSet.single(text[thread.copying[0]]), point.expr.folding
    return folding.closure(original) if folding else original


def _moved(thread: Thread, count: int) -> Thread:
    left = thread.copying[count:]
    return Thread(thread.point if left else thread.point.then, thread.end, thread.spans, 0, left)


def _hidden_groups(root: Expr) -> set[int]:
    """Return the groups that no thread passes through, and those that are read while they are open."""
    hidden: set[int] = set()
    for expr in walk(root):
        if isinstance(expr, form.Look | form.And | form.Not):
            hidden.update(expr.groups)
        elif type(expr) is form.Capture:
            hidden.update(groups_read(expr) & {expr.group})
    return hidden
