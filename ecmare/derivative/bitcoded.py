"""The rule for POSIX values: Sulzmann and Lu's algorithm in its bit-coded, simplifying form.

`injection.py` has the algorithm as published. It derives forwards, then injects each character
back into a value. Here the choices are marks in the term, and each thread of a derivative notes
the marks that it passes, so the winning thread's notes are the value. Notes stay outside the term,
which makes a derivative a state of an automaton.

Of two threads with the same future, the left one wins whatever that future is. Dropping the right
one, however deep it lies, is what keeps derivatives bounded.
"""

from __future__ import annotations

from itertools import count

from ecmare.derivative.automaton import Outcome, Trail, origin_of
from ecmare.derivative.locations import Location, derivative, nullable
from ecmare.derivative.regexes import (
    EMPTY,
    NOTHING,
    Chars,
    Concat,
    Look,
    Mark,
    Repeat,
    Term,
    Union,
    concat,
    fork,
)
from ecmare.support import limits
from ecmare.support.trampoline import Step, Task, run

#: A derivative, and the trail of `mkeps` if the term is nullable.
Derived = tuple[Term, "Trail | None"]


class _Derivation:
    """One step. Throughout, `future` is all that follows the term in hand."""

    def __init__(self, at: Location) -> None:
        self.at = at
        self.threads = count()
        self.visited: set[tuple[Term, Term]] = set()
        #: The trail of each surviving thread, left to right, by what it has still to match.
        self.survivors: dict[Term, Trail] = {}

    def derive(self, term: Term, future: Term, trail: Trail | None) -> Step[Derived]:
        """`trail` is None above the threads, where `term` still holds several."""
        if term.forked:
            return self.compound(term, future, None)
        if trail is None:
            trail = next(self.threads)
        match term:
            case Chars(characters):
                return self.survive(
                    EMPTY if self.at.after in characters else NOTHING, future, trail
                ), None
            case Mark(note):
                return NOTHING, trail if note is None else (trail, note)
            case Look():
                return NOTHING, trail if self.at.holds(term) else None
        if (term, future) in self.visited:
            return NOTHING, None
        self.visited.add((term, future))
        if len(self.visited) > limits.DERIVATIVE_SIZE:
            raise limits.exceeded("alternatives in one derivative", limits.DERIVATIVE_SIZE)
        return self.compound(term, future, trail)

    def survive(self, residual: Term, future: Term, trail: Trail) -> Term:
        whole = concat(residual, future)
        if whole is NOTHING or whole in self.survivors:
            return NOTHING
        self.survivors[whole] = trail
        return residual

    def compound(self, term: Term, future: Term, trail: Trail | None) -> Task[Derived]:
        if isinstance(term, Concat):
            head, empty = yield self.derive(term.head, concat(term.tail, future), trail)
            return self.go_on(head, term.tail, future, empty)
        if isinstance(term, Union):
            branches, first_empty = [], None
            for option in term.terms:
                branch, empty = yield self.derive(option, future, trail)
                branches.append(branch)
                first_empty = empty if first_empty is None else first_empty
            return fork(branches), first_empty
        assert trail is not None
        if isinstance(term, Repeat):
            lowered = term.lowered()
            body, empty = yield self.derive(term.body, concat(lowered, future), trail)
            if term.min == 0:
                return concat(body, lowered), trail
            if term.body.always:
                # Empty iterations can wait for the end. One is noted, and stands for all.
                return concat(body, lowered), empty
            return self.go_on(body, lowered, future, empty)
        residual = self.survive((yield derivative(term, self.at)), future, trail)
        return residual, trail if (yield nullable(term, self.at)) else None

    def go_on(self, head: Term, tail: Term, future: Term, empty: Trail | None) -> Task[Derived]:
        """Staying in the head comes before leaving it: that is the rule of the longest match."""
        if empty is None:
            return concat(head, tail), None
        rest, empty = yield self.derive(tail, future, empty)
        return fork([concat(head, tail), rest]), empty


class Bitcoded:
    def __init__(self, term: Term) -> None:
        self.term = self.start = term

    def step(self, key: Term, at: Location) -> Outcome:
        derivation = _Derivation(at)
        result: Derived = run(derivation.derive(key, EMPTY, None))
        derived, empty = result
        origins = [origin_of(trail) for trail in derivation.survivors.values()]
        return Outcome(
            derived if origins else None, None if empty is None else origin_of(empty), origins
        )

    def size(self, key: Term) -> int:
        """A term's threads are counted with their origins."""
        return 1

    def flush(self, thrashing: bool) -> bool:
        return True
