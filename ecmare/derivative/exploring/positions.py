"""Running an automaton over a text that is still being made up.

Lookarounds are decided exactly. A lookbehind is tracked by its own derivative. A lookahead is guessed
both ways, and each guess becomes an obligation: a regex that the rest of the text must match.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from ecmare.derivative import regexes
from ecmare.derivative.automaton import Automaton, Move, State
from ecmare.derivative.exploring.representatives import Letters
from ecmare.derivative.locations import Location, Oracle, derivative, nullable, rest_of_text
from ecmare.derivative.regexes import Chars, Look, Regex, Tag
from ecmare.support import limits
from ecmare.support.errors import LimitError
from ecmare.support.trampoline import run
from ecmare.unicode.charset import EDGE, LEADS, TRAILS

T = TypeVar("T")
S = TypeVar("S", bound=Hashable)


def free_choice(*name: Hashable) -> Look:
    """Return a lookaround that no pattern has. It is guessed like the others, and binds to nothing."""
    return regexes.look(regexes.tag(name), ahead=True)


_CHOICE = free_choice()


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
        is_free = isinstance(look.body, Tag) and look.body is not regexes.EMPTY
        if look not in self._asked and not is_free:
            self._asked.add(look)
            self.obligations.append(rest_of_text(regexes.look(look.body, True, negated=not holds)))
        return holds

    def chooses(self) -> bool:
        """Make a free choice. The step is run again with the other answer."""
        return self._guess(_CHOICE)

    def start(self, automaton: Automaton) -> State:
        return automaton.start(automaton.alphabet.class_of(self.before))

    def move(self, automaton: Automaton, state: State) -> Move:
        return automaton.move(state, automaton.alphabet.class_of(self.after), self.oracle)


class Position(NamedTuple, Generic[S]):
    state: S
    before: int
    obligation: Regex
    lookbehinds: tuple[Regex, ...]
    #: Whether a trail surrogate would join the last character, and so cannot come next.
    after_lead: bool


class Positions(Generic[S]):
    """`step` gives an automaton's states after the next character. At the edge, any state accepts."""

    def __init__(
        self, roots: Sequence[Regex], unicode: bool, step: Callable[[S, Place], Sequence[S]]
    ) -> None:
        self.letters, self._unicode, self._next_states = Letters(roots, unicode), unicode, step
        looks = (t for root in roots for t in regexes.subregexes(root) if isinstance(t, Look))
        behind = (t for t in looks if not t.ahead and not isinstance(t.body, Chars))
        self._lookbehinds = list(dict.fromkeys(regexes.look(t.body, False) for t in behind))
        #: So far, in the units of `limits.ANALYSIS_BUDGET`.
        self.work = 0

    def first(self, state: S) -> Position[S]:
        tracked = tuple(map(rest_of_text, self._lookbehinds))
        return Position(state, self.letters.contexts[EDGE], regexes.ANYTHING, tracked, False)

    def accepts(self, position: Position[S]) -> bool:
        return any(self.successors(position, EDGE))

    def successors(self, position: Position[S], letter: int) -> Iterator[Position[S]]:
        if position.after_lead and letter in TRAILS:
            return
        try:
            for _, successors in under_each_guess(
                lambda guess: self._step(position, letter, guess)
            ):
                yield from successors
        except RecursionError:
            raise LimitError("the limit on nested lookbehinds in an analysis was passed") from None

    def _step(self, position: Position[S], letter: int, guess: Oracle) -> list[Position[S]]:
        limits.check_deadline()
        tracked = dict(zip(self._lookbehinds, position.lookbehinds, strict=True))
        derived = (*position.lookbehinds, position.obligation)
        self.work += 1 + sum(4 * (1 + len(t.parts)) for t in derived if t is not regexes.ANYTHING)
        at = Place(position.before, letter, tracked, guess)
        at.obligations += [position.obligation] * (position.obligation is not regexes.ANYTHING)
        states = self._next_states(position.state, at)
        if not states:
            return []
        # Deciding an obligation can add another, so these loops run over a growing list.
        if letter == EDGE:
            return [position] * all(run(nullable(regex, at)) for regex in at.obligations)
        lookbehinds: tuple[Regex, ...] = tuple(
            [run(derivative(t, at)) for t in position.lookbehinds]
        )
        obligation = regexes.intersection([run(derivative(regex, at)) for regex in at.obligations])
        if obligation is regexes.NOTHING:
            return []
        after_lead, before = self._unicode and letter in LEADS, self.letters.contexts[letter]
        return [Position(state, before, obligation, lookbehinds, after_lead) for state in states]
