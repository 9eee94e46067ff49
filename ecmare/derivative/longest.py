"""The rule for POSIX spans: leftmost, then longest.

The paper's `llmatch` finds the leftmost start by a reverse pass over the whole text. So that an
early match costs no such pass, the forward pass comes first here. Its state keeps the derivative
for each start apart, oldest first; once one matches, the younger ones go. The last match seen then
ends the leftmost-longest match, and a reverse pass from there finds its start.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ecmare.derivative import regexes
from ecmare.derivative.antimirov import partial_derivatives
from ecmare.derivative.automaton import Outcome
from ecmare.derivative.locations import Location, nullable
from ecmare.derivative.regexes import Look, Term
from ecmare.derivative.symbolic import Transition, delta, evaluate
from ecmare.support import limits
from ecmare.support.trampoline import run

#: For each start still alive, the members of its derivative; and whether more starts may join.
Key = tuple[tuple[frozenset[Term], ...], bool]


class Longest:
    """If `partial`, it simulates Antimirov's NFA, as it also does once its DFA has thrashed."""

    def __init__(self, term: Term, *, seeking: bool = False, partial: bool = False) -> None:
        self.term = term
        self._first = frozenset(regexes.members(term))
        self.start: Key = ((), True) if seeking else ((self._first,), False)
        self.partial = partial
        self._transitions: dict[Term, Transition] = {}
        self._edges: dict[tuple[Term, int, int], set[Term]] = {}

    def step(self, key: Key, at: Location) -> Outcome:
        starts, seeking = key
        derive = self._nfa_edges(at) if self.partial else self._derivatives(at)
        successors, matched = [], False
        seen: set[Term] = set()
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
        return Outcome(
            (tuple(successors), seeking) if alive else None, (0, ()) if matched else None
        )

    def _derivatives(self, at: Location) -> Callable[[Term], Iterable[Term]]:
        # `values` is keyed by `id`, so this step keeps its transitions alive through any flush.
        known, values = self._transitions, dict[int, Term]()
        return lambda term: regexes.members(run(evaluate(run(delta(term, known)), at, values)))

    def _nfa_edges(self, at: Location) -> Callable[[Term], Iterable[Term]]:
        edges, asked = self._edges, []

        def ask(look: Look) -> bool:
            asked.append(look)
            return at.oracle(look)

        def derive(term: Term) -> set[Term]:
            targets = edges.get((term, at.before, at.after))
            if targets is None:
                asked.clear()
                targets = run(partial_derivatives(term, Location(at.before, at.after, ask)))
                if len(edges) > limits.AUTOMATON_CACHE:
                    edges.clear()
                if not asked:
                    edges[term, at.before, at.after] = targets
            return targets

        return derive

    def size(self, key: Key) -> int:
        return sum(map(len, key[0]))

    def flush(self, thrashing: bool) -> bool:
        self._transitions = {}
        if thrashing and not self.partial:
            boolean = regexes.Intersection | regexes.Complement
            self.partial = not any(isinstance(t, boolean) for t in regexes.subterms(self.term))
        return not self.partial
