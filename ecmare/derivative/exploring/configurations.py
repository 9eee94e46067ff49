"""Running an automaton over a text that is still being made up.

Lookarounds are decided exactly. A lookbehind is tracked by its own derivative. A lookahead is guessed
both ways, and each guess becomes an obligation: a regex that the rest of the text must match.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from ecmare.derivative import regexes
from ecmare.derivative.automaton import Automaton, Move, State
from ecmare.derivative.exploring.representatives import Representatives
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


class GuessedLocation(Location):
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


class Configuration(NamedTuple, Generic[S]):
    state: S
    before: int
    obligation: Regex
    lookbehinds: tuple[Regex, ...]
    #: Whether a trail surrogate would join the last character, and so cannot come next.
    after_lead: bool


class Configurations(Generic[S]):
    """The configurations of an automaton, over all texts.

    `step` gives the automaton's states after the next character. At the end of the text, it gives
    some state if it accepts, and none if it rejects.
    """

    def __init__(
        self,
        roots: Sequence[Regex],
        unicode: bool,
        step: Callable[[S, GuessedLocation], Sequence[S]],
    ) -> None:
        self.representatives, self._unicode, self._next_states = (
            Representatives(roots, unicode),
            unicode,
            step,
        )
        looks = (t for root in roots for t in regexes.subregexes(root) if isinstance(t, Look))
        behind = (t for t in looks if not t.ahead and not isinstance(t.body, Chars))
        self._lookbehinds = list(dict.fromkeys(regexes.look(t.body, False) for t in behind))
        #: So far, in the units of `limits.ANALYSIS_BUDGET`.
        self.work = 0

    def first(self, state: S) -> Configuration[S]:
        tracked = tuple(map(rest_of_text, self._lookbehinds))
        return Configuration(
            state, self.representatives.contexts[EDGE], regexes.ANYTHING, tracked, False
        )

    def accepts(self, current: Configuration[S]) -> bool:
        return any(self.successors(current, EDGE))

    def successors(self, current: Configuration[S], character: int) -> Iterator[Configuration[S]]:
        if current.after_lead and character in TRAILS:
            return
        try:
            for _, successors in under_each_guess(
                lambda guess: self._step(current, character, guess)
            ):
                yield from successors
        except RecursionError:
            raise LimitError("the limit on nested lookbehinds in an analysis was passed") from None

    def _step(
        self, current: Configuration[S], character: int, guess: Oracle
    ) -> list[Configuration[S]]:
        limits.check_deadline()
        tracked = dict(zip(self._lookbehinds, current.lookbehinds, strict=True))
        derived = (*current.lookbehinds, current.obligation)
        self.work += 1 + sum(4 * (1 + len(t.parts)) for t in derived if t is not regexes.ANYTHING)
        at = GuessedLocation(current.before, character, tracked, guess)
        at.obligations += [current.obligation] * (current.obligation is not regexes.ANYTHING)
        states = self._next_states(current.state, at)
        if not states:
            return []
        # Deciding an obligation can add another, so these loops run over a growing list.
        if character == EDGE:
            return [current] * all(run(nullable(regex, at)) for regex in at.obligations)
        lookbehinds: tuple[Regex, ...] = tuple(
            [run(derivative(t, at)) for t in current.lookbehinds]
        )
        obligation = regexes.intersection([run(derivative(regex, at)) for regex in at.obligations])
        if obligation is regexes.NOTHING:
            return []
        after_lead, before = (
            self._unicode and character in LEADS,
            self.representatives.contexts[character],
        )
        return [
            Configuration(state, before, obligation, lookbehinds, after_lead) for state in states
        ]
