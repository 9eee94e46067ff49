"""The rule for POSIX values: Sulzmann and Lu's algorithm in its bit-coded, simplifying form.

`ecmare.papers.lexing` has the algorithm as published. It derives forwards, then injects each character
back into a value. Here the choices are tags in the regex, and each thread of a derivative notes
the tags that it passes, so the winning thread's notes are the value. Notes stay outside the regex,
which makes a derivative a state of an automaton.

Of two threads with the same regex left to match, the left one wins whatever text follows. Dropping
the right one, however deep it lies, is what keeps derivatives bounded.
"""

from __future__ import annotations

from itertools import count

from ecmare.derivative.automaton import Rule, Successor, Trail, origin_of
from ecmare.derivative.locations import Location, derivative, nullable
from ecmare.derivative.regexes import (
    EMPTY,
    NOTHING,
    Chars,
    Concat,
    Look,
    Regex,
    Repeat,
    Tag,
    Union,
    concat,
    fork,
)
from ecmare.support import limits
from ecmare.support.trampoline import Step, Task, run

#: A derivative, and the trail of `mkeps` if the regex is nullable.
Derived = tuple[Regex, "Trail | None"]


class _Derivation:
    """One step. Throughout, `continuation` is all that follows the regex in hand."""

    def __init__(self, at: Location) -> None:
        self.at = at
        self.threads = count()
        self.visited: set[tuple[Regex, Regex]] = set()
        #: The trail of each surviving thread, left to right, by what it has still to match.
        self.survivors: dict[Regex, Trail] = {}

    def derive(self, regex: Regex, continuation: Regex, trail: Trail | None) -> Step[Derived]:
        """`trail` is None while `regex` still holds several threads, and each gets its own below."""
        if regex.forked:
            return self.compound(regex, continuation, None)
        if trail is None:
            trail = next(self.threads)
        match regex:
            case Chars(characters):
                residual = EMPTY if self.at.after in characters else NOTHING
                return self.survive(residual, continuation, trail), None
            case Tag(note):
                return NOTHING, trail if note is None else (trail, note)
            case Look():
                return NOTHING, trail if self.at.holds(regex) else None
        if (regex, continuation) in self.visited:
            return NOTHING, None
        self.visited.add((regex, continuation))
        if len(self.visited) > limits.DERIVATIVE_SIZE:
            raise limits.exceeded("alternatives in one derivative", limits.DERIVATIVE_SIZE)
        return self.compound(regex, continuation, trail)

    def survive(self, residual: Regex, continuation: Regex, trail: Trail) -> Regex:
        whole = concat(residual, continuation)
        if whole is NOTHING or whole in self.survivors:
            return NOTHING
        self.survivors[whole] = trail
        return residual

    def compound(self, regex: Regex, continuation: Regex, trail: Trail | None) -> Task[Derived]:
        if isinstance(regex, Concat):
            head, empty = yield self.derive(regex.head, concat(regex.tail, continuation), trail)
            return self.go_on(head, regex.tail, continuation, empty)
        if isinstance(regex, Union):
            branches, first_empty = [], None
            for option in regex.items:
                branch, empty = yield self.derive(option, continuation, trail)
                branches.append(branch)
                first_empty = empty if first_empty is None else first_empty
            return fork(branches), first_empty
        assert trail is not None
        if isinstance(regex, Repeat):
            lowered = regex.lowered()
            body, empty = yield self.derive(regex.body, concat(lowered, continuation), trail)
            if regex.min == 0:
                return concat(body, lowered), trail
            if regex.body.always:
                # Empty iterations can wait for the end. One is noted, and stands for all.
                return concat(body, lowered), empty
            return self.go_on(body, lowered, continuation, empty)
        residual = self.survive((yield derivative(regex, self.at)), continuation, trail)
        return residual, trail if (yield nullable(regex, self.at)) else None

    def go_on(
        self, head: Regex, tail: Regex, continuation: Regex, empty: Trail | None
    ) -> Task[Derived]:
        """Staying in the head comes before leaving it: that is the rule of the longest match."""
        if empty is None:
            return concat(head, tail), None
        rest, empty = yield self.derive(tail, continuation, empty)
        return fork([concat(head, tail), rest]), empty


class Bitcoded(Rule[Regex]):
    def __init__(self, regex: Regex) -> None:
        self.regex = self.start = regex

    def step(self, key: Regex, at: Location) -> Successor:
        derivation = _Derivation(at)
        result: Derived = run(derivation.derive(key, EMPTY, None))
        derived, empty = result
        origins = [origin_of(trail) for trail in derivation.survivors.values()]
        exit = None if empty is None else origin_of(empty)
        return Successor(derived if origins else None, exit, origins)

    def residuals(self, key: Regex) -> tuple[Regex]:
        return (key,)
