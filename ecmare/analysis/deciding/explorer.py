"""A search over all texts at once, for a shortest one that answers a question.

A question is an automaton, and the search is A*: a text is ranked by its length plus the fewest
characters that it still needs.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache
from typing import Any, Generic, Protocol, TypeVar

from ecmare.analysis.answers import Answer
from ecmare.core.form import Core
from ecmare.derivative.automaton import Cache
from ecmare.derivative.exploring.configurations import Configuration, Configurations, OpenLocation
from ecmare.derivative.regexes import Regex
from ecmare.support import limits
from ecmare.support.graphs import Path, Shortest
from ecmare.unicode import utf16

S = TypeVar("S", bound=Hashable)

#: As shares of the budget: when a greedy search looks for a witness of any length, how long it may
#: take, and when the search for a shorter one then gives up.
_GREEDY_AT, _GREEDY_FOR, _SETTLE_AT = 0.05, 0.05, 0.25


class Effort:
    """The work that some searches may do between them. `report` hears what share of it is spent."""

    def __init__(self, report: Callable[[float], object] | None = None) -> None:
        self._report = report
        self._budget = limits.ANALYSIS_BUDGET
        self.spent = 0.0

    def leave(self, share: float) -> None:
        """Set what is left to `share` of the budget, for searches that only add detail to an answer."""
        self.spent = 1 - share

    def spend(self, work: int) -> None:
        self.spent += work / self._budget
        if self._report:
            self._report(self.spent)


class Question(Protocol[S]):
    """An automaton that accepts the witnesses. It starts in the state None."""

    #: Every regex that `step` may derive.
    roots: list[Regex]
    cache: Cache
    #: All read code points, or all read code units.
    patterns: Sequence[Core]
    #: The share of the effort that it may take.
    share: float

    def step(self, state: S | None, at: OpenLocation) -> Sequence[S | None]:
        """Return the states after the next character. At the edge, any state accepts the text."""

    def remaining(self, state: S | None) -> tuple[Iterable[Regex], int]:
        """Return the regexes that the next step derives, and the fewest characters still needed."""


def search(
    questions: Iterable[Question[Any]], confirms: Callable[[str], bool], effort: Effort
) -> Answer:
    """Find a shortest text that `confirms`, by asking each question in turn until one settles it.

    Each accepts every such text, and fewer false ones than the question before. If even the last
    accepts a shorter text that does not confirm, that is returned.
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


class _Explorer(Generic[S]):
    def __init__(self, question: Question[S], effort: Effort) -> None:
        self._question, self._effort = question, effort
        self._configurations = Configurations(question.roots, question.patterns, question.step)
        self._paid = question.cache.work

    def shortest(self, confirms: Callable[[str], bool]) -> Answer:
        """Return a shortest accepted text, unconfirmed; or if that costs too much, any that `confirms`."""
        effort, began = self._effort, self._effort.spent
        longer, greedy_at, end = None, began + _GREEDY_AT, min(1, began + self._question.share)
        for length, text in self._search(exact=True):
            if text is not None:
                return Answer(text, True)
            if effort.spent > end:
                is_shortest = longer is not None and self._length(longer) == length
                return Answer(longer, is_shortest, None if is_shortest else length - 1)
            if effort.spent > greedy_at:
                longer, greedy_at = self._any_witness(confirms), float("inf")
                end = end if longer is None else min(end, began + _SETTLE_AT)
        return Answer(None, True)

    def _any_witness(self, confirms: Callable[[str], bool]) -> str | None:
        end = self._effort.spent + _GREEDY_FOR
        for _, text in self._search(exact=False):
            if text is not None and confirms(text):
                return text
            if self._effort.spent > end:
                break
        return None

    def _as_given(self, text: str) -> str:
        return text if self._question.patterns[0].unicode else utf16.joined(text)

    def _length(self, text: str) -> int:
        return len(text) if self._question.patterns[0].unicode else utf16.length(text)

    def _search(self, exact: bool) -> Iterator[tuple[int, str | None]]:
        """For each configuration, yield the least length of a witness beyond it, and its text if that is one.

        The lengths ascend if the search is `exact`. If not, it takes first what is nearest to an end.
        """
        configurations, representatives = self._configurations, self._configurations.representatives
        # A path's label is its whole text, spelt in ranks, so that of equals the most readable wins.
        ranks = {character: chr(rank) for rank, character in enumerate(representatives.all)}

        @cache
        def remaining(current: Configuration[S | None]) -> tuple[list[Regex], int]:
            residuals, needed = self._question.remaining(current.state)
            live = [*residuals, current.obligation, *current.left.derivatives]
            return live, max(needed, current.obligation.shortest)

        def rank(path: Path[Configuration[S | None], str]) -> object:
            _, needed = remaining(path.end)
            return path.length + needed if exact else (needed, path.length), path.label

        paths = Shortest([configurations.first(None)], rank)
        for path in paths:
            live, needed = remaining(path.end)
            text = path.label or ""
            accepts = not needed and configurations.accepts(path.end)
            witness = self._as_given(text.translate(representatives.all)) if accepts else None
            yield path.length + needed, witness
            for character in representatives.distinct(live):
                for successor in configurations.successors(path.end, character):
                    if exact or successor not in paths.best:
                        paths.extend(path, text + ranks[character], successor)
            self._pay(path.length)

    def _pay(self, length: int) -> None:
        work = self._question.cache.work + self._configurations.work
        self._effort.spend(work - self._paid + length // 32)
        self._paid = work
