"""Where a text that is still being made up must copy an earlier part of itself.

This is an NFA whose threads carry the spans of the groups that are read. It ignores assertions and
lookarounds, so it takes at least the texts that the pattern does. Positions count the pattern's
characters.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from ecmare.analysis.generating.references import any_text_of, groups_read, referred_bodies
from ecmare.core import form
from ecmare.core.form import UNBOUNDED, Expr
from ecmare.core.traversal import walk
from ecmare.support.interface import Span
from ecmare.support.limits import check_deadline
from ecmare.support.trampoline import Step, Task, run
from ecmare.unicode.case import Folding
from ecmare.unicode.charset import CharSet


class _Rest(NamedTuple):
    sequence: form.Seq
    first: int


class _Again(NamedTuple):
    repeat: form.Repeat
    iterations: int
    #: Where the last iteration began, if it is optional and may be empty.
    began: int | None = None


class _Close(NamedTuple):
    group: int
    start: int


class _Copy(NamedTuple):
    start: int
    end: int
    folding: Folding | None


#: What is left to match: a first job and the rest, or nothing.
_Jobs: TypeAlias = "tuple[Expr | _Rest | _Again | _Close | _Copy, _Jobs] | None"


class Thread(NamedTuple):
    jobs: _Jobs
    #: Each group that is set, with its span.
    spans: frozenset[tuple[int, Span]]
    #: Where it must end.
    end: int


class Copies:
    """The threads that it returns wait for a character or have ended, and each can reach its `end`."""

    def __init__(self, root: Expr) -> None:
        self._root, bodies = root, referred_bodies(root)
        self._followed = groups_read(root) - _hidden_groups(root)
        self._stand_ins = {
            expr: any_text_of(expr, bodies)
            for expr in walk(root)
            if type(expr) is form.Backreference and not self._followed.issuperset(expr.numbers)
        }
        self._can_end: dict[tuple[Thread, int], bool] = {}

    def start(self, ends: Iterable[int]) -> list[Thread]:
        self._can_end.clear()
        return self._alive([Thread((self._root, None), frozenset(), end) for end in ends], 0)

    def next_characters(self, threads: Iterable[Thread], text: Sequence[int]) -> CharSet:
        return CharSet.union({_wanted(thread, text) for thread in threads})

    def after(self, threads: Iterable[Thread], text: Sequence[int]) -> list[Thread]:
        """Return what becomes of the threads on the last character of `text`."""
        moved = [_moved(each, 1) for each in threads if text[-1] in _wanted(each, text)]
        return self._alive(moved, len(text))

    def _alive(self, threads: list[Thread], pos: int) -> list[Thread]:
        return [each for each in self._waiting(threads, pos) if run(self._ends(each, pos))]

    def _ends(self, thread: Thread, pos: int) -> Step[bool]:
        if thread.jobs is None or pos >= thread.end:
            return thread.jobs is None and pos == thread.end
        known = self._can_end.get((thread, pos))
        return self._ends_later(thread, pos) if known is None else known

    def _ends_later(self, thread: Thread, pos: int) -> Task[bool]:
        assert thread.jobs
        job, ends = thread.jobs[0], False
        stride = job.end - job.start if isinstance(job, _Copy) else 1
        for each in self._waiting([_moved(thread, stride)], pos + stride):
            if ends := (yield self._ends(each, pos + stride)):
                break
        self._can_end[thread, pos] = ends
        return ends

    def _waiting(self, threads: list[Thread], pos: int) -> Iterator[Thread]:
        """Follow every way that reads no character."""
        seen = set(threads)
        pending = list(seen)
        while pending:
            check_deadline()
            thread = pending.pop()
            if thread.jobs is None or isinstance(thread.jobs[0], form.Chars | _Copy):
                yield thread
                continue
            new = [each for each in self._ways(thread, pos) if each not in seen]
            seen.update(new)
            pending += new

    def _ways(self, thread: Thread, pos: int) -> Iterator[Thread]:
        assert thread.jobs
        (job, rest), spans = thread.jobs, dict(thread.spans)

        def then(*jobs: Expr | _Rest | _Again | _Close | _Copy) -> Thread:
            left = rest
            for each in reversed(jobs):
                left = each, left
            return Thread(left, frozenset(spans.items()), thread.end)

        match job:
            case form.Seq():
                yield then(_Rest(job, 0))
            case _Rest(sequence, first) if first < len(sequence.items):
                yield then(sequence.items[first], _Rest(sequence, first + 1))
            case form.Conditional() if job.group in self._followed:
                yield then(job.items[job.group not in spans])
            case form.Alt() | form.Conditional():
                yield from map(then, job.items)
            case form.Repeat():
                yield then(_Again(job, 0))
            case _Again(repeat, iterations, began):
                is_optional = iterations >= repeat.min
                yield from [then()] * is_optional
                if iterations < repeat.max and began != pos:
                    if repeat.rules.clears_groups:
                        spans = {n: span for n, span in spans.items() if n not in repeat.groups}
                    iterations += not is_optional or repeat.max < UNBOUNDED
                    began = pos if is_optional and not repeat.body.shortest else None
                    yield then(repeat.body, _Again(repeat, iterations, began))
            case form.Capture() if job.group in self._followed:
                yield then(job.body, _Close(job.group, pos))
            case _Close(group, start):
                spans[group] = start, pos
                yield then()
            case form.Backreference() if job in self._stand_ins:
                yield then(self._stand_ins[job])
            case form.Backreference():
                held = [spans[number] for number in job.numbers if number in spans]
                for start, end in held or [(0, 0)] * (not job.strict):
                    yield then(_Copy(start, end, job.folding)) if start < end else then()
            case form.Capture() | form.Atomic() | form.And():
                yield then(job.parts[0])
            case form.Not():
                yield then(form.ANY_TEXT)
            case _:
                yield then()


def _wanted(thread: Thread, text: Sequence[int]) -> CharSet:
    job = thread.jobs[0] if thread.jobs else None
    if not isinstance(job, _Copy):
        return job.set if isinstance(job, form.Chars) else CharSet()
    original = CharSet.single(text[job.start])
    return job.folding.closure(original) if job.folding else original


def _moved(thread: Thread, count: int) -> Thread:
    assert thread.jobs
    job, rest = thread.jobs
    if isinstance(job, _Copy) and job.start + count < job.end:
        rest = job._replace(start=job.start + count), rest
    return thread._replace(jobs=rest)


def _hidden_groups(root: Expr) -> set[int]:
    """Return the groups that no thread passes through, and those that are read while they are open."""
    hidden: set[int] = set()
    for expr in walk(root):
        if isinstance(expr, form.Look | form.And | form.Not):
            hidden.update(expr.groups)
        elif type(expr) is form.Capture and expr.features & form.READS_GROUPS:
            hidden.update(groups_read(expr) & {expr.group})
    return hidden
