"""The data of the matcher (22.2.2.1)."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum
from typing import Final, Literal, TypeAlias

from ecmare.support.buffers import Characters
from ecmare.support.record import record
from ecmare.support.trampoline import Step


class Direction(Enum):
    FORWARD = 1
    BACKWARD = -1


class Failure(Enum):
    FAILURE = 0


FORWARD: Final = Direction.FORWARD
BACKWARD: Final = Direction.BACKWARD
FAILURE: Final = Failure.FAILURE


@record
class RegExpRecord:
    ignore_case: bool
    multiline: bool
    dot_all: bool
    unicode: bool
    unicode_sets: bool
    capturing_groups_count: int


@record
class CaptureRange:
    start_index: int
    end_index: int


@record
class MatchState:
    """The standard numbers captures from 1, so element 0 of `captures` is never used."""

    input: Characters
    end_index: int
    captures: list[CaptureRange | None]


MatchResult: TypeAlias = MatchState | Literal[Failure.FAILURE]
Outcome: TypeAlias = Step[MatchResult]
Continuation: TypeAlias = Callable[[MatchState], Outcome]
Matcher: TypeAlias = Callable[[MatchState, Continuation], Outcome]
