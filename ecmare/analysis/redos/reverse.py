"""A DFA that reads the text backwards, and tells which threads would match the rest of it.

That is all that matters to a backtracker of the text ahead (Sugiyama and Minamide, 2014). A cheaper
automaton has one state: the threads that match whatever comes.
"""

from __future__ import annotations

from collections.abc import Iterator

from ecmare.analysis.redos.threads import MATCH, Threads, Transition
from ecmare.derivative.exploring.representatives import partition
from ecmare.support import limits
from ecmare.support.graphs import Reachable

_THREADS_PER_CHECK = 8


class ReverseState:
    """The threads that match the rest of a text, and from those, which match from one character earlier.

    Unless `is_exact`, both are only the threads that are sure to match.
    """

    def __init__(self, threads: Threads, matching: frozenset[int], is_exact: bool) -> None:
        self._threads, self._matching, self._is_exact = threads, matching, is_exact
        self._matches: dict[int, int] = {}

    def matches(self, thread: int) -> int:
        """Return the next characters on which a thread leads to a match."""
        if thread not in self._matches:
            mask = 0
            for each in self._threads.transitions[thread]:
                if each.target == MATCH or each.target in self._matching:
                    mask |= self._passing(each, surely=True) if each.guards else each.mask
            self._matches[thread] = mask
        return self._matches[thread]

    def _passing(self, transition: Transition, *, surely: bool) -> int:
        """Return the characters on which a transition's guards `surely` hold, or else may hold."""
        mask = transition.mask
        for body, must_match in transition.guards:
            if body is not None and (self._is_exact or must_match == surely):
                mask &= self.matches(body) if must_match else ~self.matches(body)
            elif surely:
                return 0
        return mask

    def tried(self, thread: int, mask: int) -> Iterator[tuple[int, Transition]]:
        """Yield the transitions up to the first that leads to a match, those of lookaheads among them."""
        for transition in self._threads.transitions[thread]:
            if reached := mask & self._passing(transition, surely=False):
                if transition.body is not None:
                    yield from self.tried(transition.body, reached)
                elif transition.target != MATCH:
                    yield reached, transition
                if transition.target == MATCH or transition.target in self._matching:
                    mask &= ~self._passing(transition, surely=True)

    def chosen(self, thread: int, mask: int) -> Iterator[tuple[int, Transition]]:
        """Yield, for some next characters each, the transition that the match itself takes."""
        for transition in self._threads.transitions[thread]:
            leads_on = transition.target == MATCH or transition.target in self._matching
            if leads_on and (taken := mask & self._passing(transition, surely=True)):
                yield taken, transition
                mask &= ~taken


class ReverseAutomaton:
    """State 0 is that of the end of the text. If it `is_exact`, `at_end` decides the last step."""

    def __init__(self, threads: Threads, *, is_exact: bool) -> None:
        self._threads = threads
        self.states: list[ReverseState] = []
        #: For each state, each mask that can come next and the state beyond it. The first is the
        #: nearest to the end of the text.
        self.moves: dict[int, list[tuple[int, int]]] = {0: []}
        if is_exact:
            self._read_backwards()
        else:
            self.states, self.moves = [self._surely()], {0: [(threads.any, 0)]}

    def _surely(self) -> ReverseState:
        """On a finite text, a thread surely matches if it does so at once or goes to another that does."""
        sure = frozenset(range(len(self._threads.transitions)))
        while True:
            state = ReverseState(self._threads, sure, is_exact=False)
            fewer = frozenset(
                t for t in limits.timed(sure) if state.matches(t) == self._threads.any
            )
            if fewer == sure:
                return state
            sure = fewer

    def _read_backwards(self) -> None:
        threads, every = self._threads, range(len(self._threads.transitions))
        self.at_end = ReverseState(threads, frozenset(), is_exact=True)
        states = Reachable([frozenset(t for t in every if self.at_end.matches(t) & threads.edge)])
        for after, members in enumerate(states):
            state = ReverseState(threads, members, is_exact=True)
            self.states.append(state)
            matching: dict[int, list[int]] = {}
            for start in range(0, len(every), _THREADS_PER_CHECK):
                limits.check_deadline()
                for thread in every[start : start + _THREADS_PER_CHECK]:
                    matching.setdefault(state.matches(thread), []).append(thread)
            for mask in partition(threads.edge - 1, matching):
                earlier = frozenset().union(*(some for on, some in matching.items() if on & mask))
                self.moves.setdefault(states.number(earlier), []).append((mask, after))

    def ending(self, state: int) -> str:
        """Return a shortest text that takes the reverse DFA to `state`."""
        characters = []
        while state:
            some, state = self.moves[state][0]
            characters.append(self._threads.most_readable(some))
        return "".join(characters)
