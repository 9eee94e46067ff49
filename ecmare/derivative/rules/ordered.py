"""Ordered derivatives: a backtracker's order, with no backtracking.

A state is a list of residuals, best first. Deriving one lists its steps in the order in which
a backtracker would try them. Of equal residuals the leftmost stays and nothing is ever reordered, which
is the similarity (associativity, deduplication, idempotence) under which there are finitely many.
Tags ride along outside that comparison, and give the groups.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ecmare.derivative import regexes
from ecmare.derivative.automaton import Rule, Successor, Trail, origin_of
from ecmare.derivative.locations import Location
from ecmare.derivative.regexes import EMPTY, Chars, Concat, Look, Regex, Repeat, Tag, Union, concat
from ecmare.support import limits

Key = tuple[Regex, ...]


class _Fence(NamedTuple):
    """The end of an optional iteration that began at this location. To reach it is to leave it empty."""

    later: Regex
    #: What then follows, if the repeat takes an empty iteration; and the fence of the one round it.
    rest: Regex | None = None
    outer: _Fence | None = None


def steps(residuals: Key, at: Location) -> Iterator[tuple[Regex | None, Trail]]:
    """Yield, best first, the residual of each way to read the next character, or None to stop here."""
    pending: list[tuple[Regex, _Fence | None, Trail]]
    pending = [(regex, None, index) for index, regex in enumerate(residuals)]
    pending.reverse()
    seen: set[tuple[Regex, _Fence | None]] = set()
    while pending:
        regex, fence, trail = pending.pop()
        if fence and regex is fence.later:
            pending += [(fence.rest, fence.outer, trail)] if fence.rest else []
            continue
        if (regex, fence) in seen:
            continue
        seen.add((regex, fence))
        if len(seen) % 256 == 0:
            limits.check_deadline()
            if len(seen) > limits.DERIVATIVE_SIZE:
                raise limits.exceeded("alternatives in one derivative", limits.DERIVATIVE_SIZE)
        head, rest = (regex.head, regex.tail) if isinstance(regex, Concat) else (regex, EMPTY)
        match head:
            case Chars(characters) if at.after in characters:
                yield rest, trail
            case Tag(None):
                yield None, trail
            case Tag(note):
                pending.append((rest, fence, (trail, note)))
            case Look() if at.holds(head):
                pending.append((rest, fence, trail))
            case Concat(first, second):
                pending.append((concat(first, concat(second, rest)), fence, trail))
            case Union(options):
                pending += [(concat(o, rest), fence, trail) for o in limits.timed(options[::-1])]
            case Repeat(body) if head.min > 0:
                pending.append((concat(body, concat(head.lowered(), rest)), fence, trail))
            case Repeat(body):
                later = concat(head.lowered(), rest)
                inner = _Fence(later, rest, fence) if head.takes_empty else _Fence(later)
                iterate, leave = (concat(body, later), inner, trail), (rest, fence, trail)
                pending += (leave, iterate) if head.greedy else (iterate, leave)


class Ordered(Rule[Key]):
    """If it `prunes`, a match drops every worse thread. If it `follows`, moves carry origins."""

    def __init__(
        self, regex: Regex, *, seeking: bool = False, prunes: bool = True, follows: bool = False
    ) -> None:
        self.regex = concat(regexes.repeat(regexes.ANY, greedy=False), regex) if seeking else regex
        self.start: Key = (self.regex,)
        self._prunes, self._follows = prunes, follows

    def step(self, key: Key, at: Location) -> Successor:
        successors: dict[Regex, Trail] = {}
        exit = None
        for residual, trail in steps(key, at):
            if residual is not None:
                successors.setdefault(residual, trail)
            elif exit is None:
                exit = origin_of(trail)
                if self._prunes:
                    break
        origins = [origin_of(trail) for trail in successors.values()] if self._follows else []
        return Successor(tuple(successors) or None, exit, origins)

    def residuals(self, key: Key) -> Key:
        return key

    def size(self, key: Key) -> int:
        return len(key)


class NonEmpty(Ordered):
    """Passes over the matches that end where they start. Its start is a state that no other equals."""

    def __init__(self, regex: Regex) -> None:
        super().__init__(regex)
        self.start = (regex, regex)

    def step(self, key: Key, at: Location) -> Successor:
        if key != self.start:
            return super().step(key, at)
        residuals = dict.fromkeys(residual for residual, _ in steps(key, at) if residual)
        return Successor(tuple(residuals) or None, None, [])
