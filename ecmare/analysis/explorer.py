"""A breadth-first search over all texts at once, for a shortest one that answers a question.

A question is an automaton. Lookarounds are decided exactly. A lookbehind is tracked by its own
derivative. A lookahead is guessed both ways, and each guess becomes an obligation: a regex that the
rest of the text must match.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterator
from typing import Generic, NamedTuple, Protocol, TypeVar

from ecmare.analysis.answers import Answer
from ecmare.analysis.letters import letters
from ecmare.derivative import regexes
from ecmare.derivative.alphabet import Alphabet, contexts, sets_behind
from ecmare.derivative.automaton import Automaton, Cache, Move, State
from ecmare.derivative.locations import Location, Oracle, derivative, nullable, rest_of_text
from ecmare.derivative.regexes import Chars, Look, Regex
from ecmare.support import limits
from ecmare.support.errors import LimitError
from ecmare.support.trampoline import run
from ecmare.unicode import utf16
from ecmare.unicode.charset import EDGE, LEADS, TRAILS

T = TypeVar("T")
S = TypeVar("S", bound=Hashable)

#: A lookaround that no pattern has, to be guessed like the others.
_FREE_CHOICE = regexes.look(regexes.tag("free choice"), ahead=True)


def under_each_guess(compute: Callable[[Oracle], T]) -> Iterator[tuple[dict[Look, bool], T]]:
    """Run `compute` once for each way of answering the lookarounds that it asks about."""
    pending: list[dict[Look, bool]] = [{}]
    while pending:
        guesses = pending.pop()

        def guess(look: Look, guesses: dict[Look, bool] = guesses) -> bool:
            if look not in guesses:
                pending.append(guesses | {look: False})
            return guesses.setdefault(look, True)

        yield guesses, compute(guess)


class Place(Location):
    """A location in a text that is still being made up."""

    __slots__ = ("_asked", "_guess", "_tracked", "obligations")

    def __init__(self, before: int, after: int, tracked: dict[Look, Regex], guess: Oracle) -> None:
        super().__init__(before, after, self._decide)
        self._tracked, self._guess = tracked, guess
        self._asked: set[Look] = set()
        #: What the text from here on must match.
        self.obligations: list[Regex] = []

    def _decide(self, look: Look) -> bool:
        if not look.ahead:
            return run(nullable(self._tracked[look], self))
        holds = self._guess(look)
        if look not in self._asked:
            self._asked.add(look)
            self.obligations.append(rest_of_text(regexes.look(look.body, True, negated=not holds)))
        return holds

    def chooses(self) -> bool:
        """Make a free choice. The step is run again with the other answer."""
        return self._guess(_FREE_CHOICE)

    def start(self, automaton: Automaton) -> State:
        return automaton.start(automaton.alphabet.class_of(self.before))

    def move(self, automaton: Automaton, state: State) -> Move:
        return automaton.move(state, automaton.alphabet.class_of(self.after), self.oracle)


class Rejected:
    """No text that begins like this one answers the question."""


class Question(Protocol[S]):
    #: Every regex that `step` may derive.
    roots: list[Regex]
    cache: Cache
    start: S

    def step(self, state: S, at: Place) -> S | Rejected:
        """Return the state after the next character. At the edge, any state accepts the text."""


class _Position(NamedTuple, Generic[S]):
    state: S
    before: int
    obligation: Regex
    lookbehinds: tuple[Regex, ...]
    #: Whether a trail surrogate would join the last character, and so cannot come next.
    after_lead: bool


class Explorer(Generic[S]):
    def __init__(self, question: Question[S], unicode: bool) -> None:
        self._question, self._unicode = question, unicode
        alphabet = Alphabet.of(*question.roots)
        self.letters = letters(alphabet, unicode)
        alike = contexts(alphabet, sets_behind(*question.roots))
        self._contexts = {point: alike[alphabet.class_of(point)] for point in (*self.letters, EDGE)}
        looks = (
            t for root in question.roots for t in regexes.subregexes(root) if isinstance(t, Look)
        )
        behind = (t for t in looks if not t.ahead and not isinstance(t.body, Chars))
        self._lookbehinds = list(dict.fromkeys(regexes.look(t.body, False) for t in behind))
        self._steps = 0

    def shortest(self) -> Answer:
        """Return a shortest text that the question accepts. It has yet to be confirmed."""
        tracked = tuple(map(rest_of_text, self._lookbehinds))
        first = _Position(
            self._question.start, self._contexts[EDGE], regexes.ANYTHING, tracked, False
        )
        parents: dict[_Position[S], tuple[_Position[S], int] | None] = {first: None}
        queue, length = deque([(first, 0)]), 0
        try:
            while queue:
                position, length = queue.popleft()
                if any(self._successors(position, EDGE)):
                    return Answer(_text_of(position, parents), True)
                for letter in self.letters:
                    for successor in self._successors(position, letter):
                        if successor not in parents:
                            parents[successor] = position, letter
                            queue.append((successor, length + 1))
        except _OutOfBudgetError:
            return Answer(None, False, length - 1)
        except RecursionError:
            raise LimitError("the limit on nested lookbehinds in an analysis was passed") from None
        return Answer(None, True)

    def _successors(self, position: _Position[S], letter: int) -> Iterator[_Position[S]]:
        if position.after_lead and letter in TRAILS:
            return
        for _, successor in under_each_guess(lambda guess: self._step(position, letter, guess)):
            if successor:
                yield successor

    def _step(self, position: _Position[S], letter: int, guess: Oracle) -> _Position[S] | None:
        limits.check_deadline()
        tracked = dict(zip(self._lookbehinds, position.lookbehinds, strict=True))
        self._spend([*position.lookbehinds, position.obligation])
        at = Place(position.before, letter, tracked, guess)
        at.obligations += (
            [position.obligation] if position.obligation is not regexes.ANYTHING else []
        )
        state = self._question.step(position.state, at)
        if isinstance(state, Rejected):
            return None
        # Deciding an obligation can add another, so these loops run over a growing list.
        if letter == EDGE:
            return position if all(run(nullable(regex, at)) for regex in at.obligations) else None
        lookbehinds: tuple[Regex, ...] = tuple(
            [run(derivative(t, at)) for t in position.lookbehinds]
        )
        obligation = regexes.intersection([run(derivative(regex, at)) for regex in at.obligations])
        if obligation is regexes.NOTHING:
            return None
        after_lead = self._unicode and letter in LEADS
        return _Position(state, self._contexts[letter], obligation, lookbehinds, after_lead)

    def _spend(self, derived: list[Regex]) -> None:
        self._steps += 1 + sum(4 * (1 + len(t.parts)) for t in derived if t is not regexes.ANYTHING)
        if self._steps + self._question.cache.work > limits.ANALYSIS_BUDGET:
            raise _OutOfBudgetError


class _OutOfBudgetError(Exception):
    pass


def _text_of(
    position: _Position[S], parents: dict[_Position[S], tuple[_Position[S], int] | None]
) -> str:
    points = []
    while step := parents[position]:
        position, letter = step
        points.append(letter)
    return utf16.joined("".join(map(chr, reversed(points))))
