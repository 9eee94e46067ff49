"""Running an automaton over a text that is still being made up.

Lookarounds are decided exactly. A lookbehind is tracked by its own derivative. A lookahead is guessed
both ways, and each guess becomes an obligation: a regex that the rest of the text must match.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from ecmare.core.form import Core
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
    """Return a lookahead that stands for a free choice: it is guessed both ways, with no obligation."""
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


class LeftContext(NamedTuple):
    """All that matters of the text before a location."""

    #: The last character, or one that no assertion can tell from it.
    before: int
    #: For each lookbehind `(?<=r)`, the derivative of `.*r` by that text.
    derivatives: tuple[Regex, ...]


class Lookbehinds:
    """Decides some positive lookbehinds by reading forwards: one holds where its derivative is nullable."""

    def __init__(self, looks: Sequence[Look], representatives: Representatives) -> None:
        self._indices = {look: index for index, look in enumerate(looks)}
        self._contexts = representatives.contexts
        self.start = LeftContext(self._contexts[EDGE], tuple(map(rest_of_text, looks)))

    def holds(self, look: Look, left: LeftContext, at: Location) -> bool:
        return run(nullable(left.derivatives[self._indices[look]], at))

    def advance(self, left: LeftContext, at: Location) -> LeftContext:
        derivatives: list[Regex] = [run(derivative(regex, at)) for regex in left.derivatives]
        return LeftContext(self._contexts[at.after], tuple(derivatives))


class OpenLocation(Location):
    """A location in a text that is still being made up, where lookaheads are answered by `guess`."""

    __slots__ = ("_asked", "_behind", "_guess", "_left", "obligations")

    def __init__(self, left: LeftContext, after: int, behind: Lookbehinds, guess: Oracle) -> None:
        super().__init__(left.before, after, self._decide)
        self._left, self._behind, self._guess = left, behind, guess
        self._asked: set[Look] = set()
        #: What the text from here on must match.
        self.obligations: list[Regex] = []

    def _decide(self, look: Look) -> bool:
        if not look.ahead:
            return self._behind.holds(look, self._left, self)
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
    """An automaton's state, with what the text so far has been and what the rest must match."""

    state: S
    left: LeftContext
    obligation: Regex
    #: Whether a trail surrogate would join the last character, and so cannot come next.
    after_lead: bool


#: Gives an automaton's states after the next character. At the end of the text, it rejects by giving none.
StepFunction = Callable[[S, OpenLocation], Sequence[S]]


class Configurations(Generic[S]):
    """The configurations of an automaton over all texts. `step` derives no regex but `roots`.

    Where one of the `patterns` would join a lead surrogate and a trail, no text has the two side by side.
    """

    def __init__(
        self, roots: Sequence[Regex], patterns: Sequence[Core], step: StepFunction[S]
    ) -> None:
        unicode = patterns[0].unicode
        self.representatives = Representatives(roots, unicode)
        self._joins = unicode and any(each.joins_surrogates for each in patterns)
        self._next_states = step
        looks = (t for t in regexes.subregexes(*roots) if isinstance(t, Look))
        behind = (t for t in looks if not t.ahead and not isinstance(t.body, Chars))
        positive = dict.fromkeys(regexes.look(t.body, False) for t in behind)
        self._lookbehinds = Lookbehinds(list(positive), self.representatives)
        #: So far, in the units of `limits.ANALYSIS_BUDGET`.
        self.work = 0

    def first(self, state: S) -> Configuration[S]:
        return Configuration(state, self._lookbehinds.start, regexes.ANYTHING, after_lead=False)

    def accepts(self, current: Configuration[S]) -> bool:
        return any(self.successors(current, EDGE))

    def successors(self, current: Configuration[S], character: int) -> Iterator[Configuration[S]]:
        if current.after_lead and character in TRAILS:
            return
        try:
            for _, successors in under_each_guess(partial(self._step, current, character)):
                yield from successors
        except RecursionError:
            raise LimitError("the limit on nested lookbehinds in an analysis was passed") from None

    def _step(self, current: Configuration[S], after: int, guess: Oracle) -> list[Configuration[S]]:
        limits.check_deadline()
        derived = (*current.left.derivatives, current.obligation)
        self.work += 1 + sum(4 * (1 + len(t.parts)) for t in derived if t is not regexes.ANYTHING)
        at = OpenLocation(current.left, after, self._lookbehinds, guess)
        at.obligations += [current.obligation] * (current.obligation is not regexes.ANYTHING)
        states = self._next_states(current.state, at)
        if not states:
            return []
        # Deciding an obligation can add another, so these loops run over a growing list.
        if after == EDGE:
            return [current] * all(run(nullable(regex, at)) for regex in at.obligations)
        left = self._lookbehinds.advance(current.left, at)
        obligation = regexes.intersection([run(derivative(regex, at)) for regex in at.obligations])
        if obligation is regexes.NOTHING:
            return []
        after_lead = self._joins and after in LEADS
        return [Configuration(state, left, obligation, after_lead) for state in states]
