"""A search over all texts at once, for a shortest one that answers a question.

A question is an automaton, and the search is A*: a text is put off by the characters that it must
still gain. Lookarounds are decided exactly. A lookbehind is tracked by its own derivative. A lookahead
is guessed both ways, and each guess becomes an obligation: a regex that the rest of the text must match.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from ecmare.analysis.answers import Answer
from ecmare.derivative import regexes
from ecmare.derivative.automaton import Automaton, Cache, Move, State
from ecmare.derivative.letters import Letters
from ecmare.derivative.locations import Location, Oracle, derivative, nullable, rest_of_text
from ecmare.derivative.regexes import Chars, Look, Regex, Tag
from ecmare.support import limits
from ecmare.support.errors import LimitError
from ecmare.support.trampoline import run
from ecmare.unicode import utf16
from ecmare.unicode.charset import EDGE, LEADS, TRAILS

T = TypeVar("T")
S = TypeVar("S", bound=Hashable)

#: As shares of the budget: when to look for any witness, for how long, and when to settle for it.
_DIVE_AT, _DIVE_FOR, _SETTLE_AT = 0.05, 0.05, 0.25


def free_choice(*name: Hashable) -> Look:
    """Return a lookaround that no pattern has. It is guessed like the others, and binds to nothing."""
    return regexes.look(regexes.tag(name), ahead=True)


_CHOICE = free_choice()


class Effort:
    """The work that some searches may do between them. `report` hears what share of it is spent."""

    def __init__(self, report: Callable[[float], object] | None = None) -> None:
        self._report = report
        self._budget = limits.ANALYSIS_BUDGET
        self.spent = 0.0

    def leave(self, share: float) -> None:
        """Settle how much is left, for the searches that only add to an answer."""
        self.spent = 1 - share

    def spend(self, work: int) -> None:
        self.spent += work / self._budget
        if self._report:
            self._report(self.spent)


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


class Question(Protocol[S]):
    #: Every regex that `step` may derive.
    roots: list[Regex]
    cache: Cache
    unicode: bool
    #: The share of the effort that it may take.
    share: float
    start: S

    def step(self, state: S, at: Place) -> Sequence[S]:
        """Return the states after the next character. At the edge, any state accepts the text."""

    def outlook(self, state: S) -> tuple[Iterable[Regex], int]:
        """Return the regexes that the next step derives, and the fewest characters still needed."""


def search(
    questions: Iterable[Question[Any]], confirms: Callable[[str], bool], effort: Effort
) -> Answer:
    """Find a shortest text that `confirms`, by questions that accept all of those and ever fewer others.

    If even the last accepts a shorter text that does not confirm, that is returned.
    """
    answer, searched = Answer(None, False), -1
    for question in questions:
        answer = _Explorer(question, effort).shortest(confirms)
        if answer.proved if answer.witness is None else confirms(answer.witness):
            return answer
        searched = max(searched, -1 if answer.searched is None else answer.searched)
        if effort.spent >= 1:
            break
    return answer if answer.witness is not None else Answer(None, False, searched)


class _Position(NamedTuple, Generic[S]):
    state: S
    before: int
    obligation: Regex
    lookbehinds: tuple[Regex, ...]
    #: Whether a trail surrogate would join the last character, and so cannot come next.
    after_lead: bool


class _Explorer(Generic[S]):
    def __init__(self, question: Question[S], effort: Effort) -> None:
        self._question, self._effort = question, effort
        self._letters = Letters(question.roots, question.unicode)
        self._ranks = {letter: chr(rank) for rank, letter in enumerate(self._letters.all)}
        looks = (
            t for root in question.roots for t in regexes.subregexes(root) if isinstance(t, Look)
        )
        behind = (t for t in looks if not t.ahead and not isinstance(t.body, Chars))
        self._lookbehinds = list(dict.fromkeys(regexes.look(t.body, False) for t in behind))
        self._steps, self._paid = 0, question.cache.work

    def shortest(self, confirms: Callable[[str], bool]) -> Answer:
        """Return a shortest text that the question accepts.

        That text has yet to be confirmed. Failing it, a longer one may do, if it `confirms`.
        """
        effort, began = self._effort, self._effort.spent
        longer, dive_at, end = None, began + _DIVE_AT, min(1, began + self._question.share)
        try:
            for length, text in self._search(exact=True):
                if text is not None:
                    return Answer(text, True)
                if effort.spent > end:
                    is_shortest = longer is not None and self._length(longer) == length
                    return Answer(longer, is_shortest, None if is_shortest else length - 1)
                if effort.spent > dive_at:
                    longer, dive_at = self._dive(confirms), float("inf")
                    end = end if longer is None else min(end, began + _SETTLE_AT)
        except RecursionError:
            raise LimitError("the limit on nested lookbehinds in an analysis was passed") from None
        return Answer(None, True)

    def _dive(self, confirms: Callable[[str], bool]) -> str | None:
        end = self._effort.spent + _DIVE_FOR
        for _, text in self._search(exact=False):
            if text is not None and confirms(text):
                return text
            if self._effort.spent > end:
                break
        return None

    def _length(self, text: str) -> int:
        return len(text) if self._question.unicode else utf16.length(text)

    def _search(self, exact: bool) -> Iterator[tuple[int, str | None]]:
        """For each position, yield the least length of a witness beyond it, and its text if that is one.

        The lengths ascend if the search is `exact`. If not, it takes first what is nearest to an end.
        """
        tracked = tuple(map(rest_of_text, self._lookbehinds))
        first = _Position(
            self._question.start, self._letters.contexts[EDGE], regexes.ANYTHING, tracked, False
        )
        # A text is spelt in the ranks of its letters, so that of equals the most readable comes first.
        queue: list[tuple[object, str, int, int, _Position[S], list[Regex]]] = []
        best: dict[_Position[S], tuple[int, str]] = {}
        serials = count()

        def offer(position: _Position[S], text: str) -> None:
            if position not in best or (exact and (len(text), text) < best[position]):
                best[position] = len(text), text
                residuals, needed = self._question.outlook(position.state)
                needed = max(needed, position.obligation.shortest)
                rank = len(text) + needed if exact else (needed, len(text))
                live = [*residuals, position.obligation, *position.lookbehinds]
                heappush(queue, (rank, text, next(serials), needed, position, live))

        offer(first, "")
        while queue:
            _, text, _, needed, position, live = heappop(queue)
            if best[position][1] is not text:
                continue
            accepts = not needed and any(self._successors(position, EDGE))
            yield len(text) + needed, self._spelt(text) if accepts else None
            for letter in self._letters.distinct(live):
                for successor in self._successors(position, letter):
                    offer(successor, text + self._ranks[letter])
            self._pay(len(text))

    def _spelt(self, ranks: str) -> str:
        return utf16.joined("".join([chr(self._letters.all[ord(rank)]) for rank in ranks]))

    def _pay(self, length: int) -> None:
        work = self._question.cache.work
        self._effort.spend(self._steps + work - self._paid + length // 32)
        self._steps, self._paid = 0, work

    def _successors(self, position: _Position[S], letter: int) -> Iterator[_Position[S]]:
        if position.after_lead and letter in TRAILS:
            return
        for _, successors in under_each_guess(lambda guess: self._step(position, letter, guess)):
            yield from successors

    def _step(self, position: _Position[S], letter: int, guess: Oracle) -> list[_Position[S]]:
        limits.check_deadline()
        tracked = dict(zip(self._lookbehinds, position.lookbehinds, strict=True))
        derived = (*position.lookbehinds, position.obligation)
        self._steps += 1 + sum(4 * (1 + len(t.parts)) for t in derived if t is not regexes.ANYTHING)
        at = Place(position.before, letter, tracked, guess)
        at.obligations += (
            [position.obligation] if position.obligation is not regexes.ANYTHING else []
        )
        states = self._question.step(position.state, at)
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
        after_lead = self._question.unicode and letter in LEADS
        before = self._letters.contexts[letter]
        return [_Position(state, before, obligation, lookbehinds, after_lead) for state in states]
