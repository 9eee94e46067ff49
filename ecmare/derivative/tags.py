"""The notes that tags carry to record groups, and what a run of them leaves in each slot.

Slot `2 * n` holds the start of group `n`, and the next slot its end.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

from ecmare.core.form import Expr
from ecmare.support.record import record

T = TypeVar("T")


@record
class Save:
    """The position here goes to a slot."""

    slot: int

    @property
    def slots(self) -> range:
        return range(self.slot, self.slot + 1)


@record
class Clear:
    """A new iteration begins, so these slots are unset."""

    slots: range


@record
class Deferred:
    """The start or end of a lookaround or intersection whose groups need a match of their own.

    Until then, each of those groups stands for the span of the whole expression.
    """

    expr: Expr
    is_end: bool

    @property
    def slots(self) -> range:
        return slots_of(self.expr)[self.is_end :: 2]


Write = Save | Clear | Deferred


def slots_of(expr: Expr) -> range:
    return range(2 * expr.groups.start, 2 * expr.groups.stop)


def last_writes(newest_first: Iterable[tuple[Hashable, T]]) -> dict[int, tuple[Write, T]]:
    """Replay notes, each with its position: return the last that writes each slot."""
    writes: dict[int, tuple[Write, T]] = {}
    replayed: set[int] = set()  # By `id`. An earlier pass of a tag has no slot left to write.
    for note, pos in newest_first:
        if id(note) not in replayed and isinstance(note, Write):
            replayed.add(id(note))
            for slot in note.slots:
                writes.setdefault(slot, (note, pos))
    return writes


def writes_of(notes: Sequence[Hashable]) -> dict[int, Write]:
    """Replay the notes that one move passes, which all lie at one position."""
    writes = last_writes((note, None) for note in reversed(notes))
    return {slot: note for slot, (note, _) in writes.items()}
