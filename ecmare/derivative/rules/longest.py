"""The rule for POSIX spans: leftmost, then longest.

The paper's `llmatch` finds the leftmost start by a reverse pass over the whole text. So that an
early match costs no such pass, the forward pass comes first here. Its state keeps the derivative
for each start apart, oldest first; once one matches, the younger ones go. The last match seen then
ends the leftmost-longest match, and a reverse pass from there finds its start.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain

from ecmare.derivative import regexes
from ecmare.derivative.antimirov import partial_derivatives
from ecmare.derivative.automaton import Rule, Successor
from ecmare.derivative.locations import Location, nullable
from ecmare.derivative.regexes import Look, Regex
from ecmare.derivative.symbolic import TransitionRegex, delta, evaluate
from ecmare.support import limits
from ecmare.support.trampoline import run

#: For each start still alive, the members of its derivative; and whether more starts may join.
Key = tuple[tuple[frozenset[Regex], ...], bool]


class Longest(Rule[Key]):
    """If `partial`, it simulates Antimirov's NFA, as it also does once its DFA has thrashed."""

    def __init__(self, regex: Regex, *, seeking: bool = False, partial: bool = False) -> None:
        self.regex = regex
        self._first = frozenset(regexes.members(regex))
        self.start: Key = ((), True) if seeking else ((self._first,), False)
        self.partial = partial
        self._deltas: dict[Regex, TransitionRegex] = {}
        self._edges: dict[tuple[Regex, int, int], set[Regex]] = {}

    @staticmethod
    def alone(residual: Regex) -> Key:
        """Return the state that has one thread, and seeks no other start."""
        return (frozenset([residual]),), False

    def step(self, key: Key, at: Location) -> Successor:
        starts, seeking = key
        derive = self._nfa_edges(at) if self.partial else self._derivatives(at)
        successors, matched = [], False
        seen: set[Regex] = set()
        for members in (*starts, self._first) if seeking else starts:
            # What an older start can also reach is of no use to a younger one.
            successor = frozenset([d for m in limits.timed(members) for d in derive(m)]) - seen
            if successor:
                successors.append(successor)
                seen |= successor
            if any(not m.never and run(nullable(m, at)) for m in members):
                matched, seeking = True, False
                break
        alive = successors or seeking
        exit = (0, ()) if matched else None
        return Successor((tuple(successors), seeking) if alive else None, exit)

    def _derivatives(self, at: Location) -> Callable[[Regex], Iterable[Regex]]:
        known, holds = self._deltas, partial(nullable, at=at)
        values: dict[TransitionRegex, Regex] = {}
        return lambda regex: regexes.members(run(evaluate(run(delta(regex, known)), holds, values)))

    def _nfa_edges(self, at: Location) -> Callable[[Regex], Iterable[Regex]]:
        edges, asked = self._edges, []

        def ask(look: Look) -> bool:
            asked.append(look)
            return at.oracle(look)

        def derive(regex: Regex) -> set[Regex]:
            targets = edges.get((regex, at.before, at.after))
            if targets is None:
                asked.clear()
                targets = run(partial_derivatives(regex, Location(at.before, at.after, ask)))
                if len(edges) > limits.AUTOMATON_CACHE:
                    edges.clear()
                if not asked:
                    edges[regex, at.before, at.after] = targets
            return targets

        return derive

    def residuals(self, key: Key) -> Iterable[Regex]:
        starts, seeking = key
        return chain(*starts, self._first if seeking else ())

    def size(self, key: Key) -> int:
        return sum(map(len, key[0]))

    def flush(self, thrashing: bool) -> bool:
        self._deltas = {}
        if thrashing and not self.partial:
            boolean = regexes.Intersection | regexes.Complement
            self.partial = not any(isinstance(t, boolean) for t in regexes.subregexes(self.regex))
        return not self.partial
