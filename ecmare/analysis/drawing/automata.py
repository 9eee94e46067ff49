"""The automaton that matches a pattern from the start of a text, laid out in full."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial

from ecmare.analysis.drawing.drawings import Graph, Vertex, engine_to_draw, too_many
from ecmare.api.parsed import Parsed
from ecmare.core import form
from ecmare.derivative import regexes
from ecmare.derivative.alphabet import Alphabet, contexts, sets_behind
from ecmare.derivative.antimirov import partial_derivatives
from ecmare.derivative.exploring.configurations import under_each_guess
from ecmare.derivative.locations import Location, Oracle, nullable
from ecmare.derivative.notation import show
from ecmare.derivative.regexes import Regex
from ecmare.derivative.rules.longest import Longest
from ecmare.derivative.rules.ordered import Ordered
from ecmare.support import limits
from ecmare.support.errors import UnsupportedError
from ecmare.support.interface import ECMA, POSIX
from ecmare.support.trampoline import run
from ecmare.syntax.notation import show_set
from ecmare.unicode.charset import CODE_POINTS, CODE_UNITS, EDGE, NONE, CharSet

#: The regexes that make up a state.
StateRegexes = tuple[Regex, ...]
#: From a state at a location: whether a match ends there, and the states after the next character.
Stepper = Callable[[StateRegexes, Location], tuple[bool, Sequence[StateRegexes]]]


def automaton_graph(parsed: Parsed, *, nfa: bool, most_states: int, loops: bool) -> Graph:
    """Return the DFA of the chosen semantics, or Antimirov's NFA."""
    posix = nfa or parsed.arguments.semantics is POSIX
    engine = engine_to_draw(parsed, POSIX if posix else ECMA, loops)
    if engine.pattern.root.features & form.BOOLEAN and (nfa or not posix):
        raise UnsupportedError("only the DFA of the POSIX semantics can show & and ~")
    start = engine.ends(seeking=False).rule.regex
    stepper = _antimirov if nfa else _location if posix else _ordered
    universe = CODE_POINTS if engine.pattern.unicode else CODE_UNITS
    return _Layout(start, stepper, universe, most_states).graph()


def _antimirov(state: StateRegexes, at: Location) -> tuple[bool, Sequence[StateRegexes]]:
    targets: set[Regex] = run(partial_derivatives(state[0], at))
    return run(nullable(state[0], at)), [
        (regex,) for regex in sorted(targets, key=lambda t: show([t]))
    ]


def _location(state: StateRegexes, at: Location) -> tuple[bool, Sequence[StateRegexes]]:
    rule = Longest(state[0])
    successor = rule.step(rule.start, at)
    return bool(successor.exit), [(regexes.union(successor.key[0][0]),)] if successor.key else []


def _ordered(state: StateRegexes, at: Location) -> tuple[bool, Sequence[StateRegexes]]:
    successor = Ordered(state[0]).step(state, at)
    return bool(successor.exit), [successor.key] if successor.key else []


class _Layout:
    def __init__(self, start: Regex, stepper: Stepper, universe: CharSet, most_states: int) -> None:
        self._stepper, self._universe, self._most_states = stepper, universe, most_states
        alphabet = Alphabet.of(start)
        alike = contexts(alphabet, sets_behind(start))
        minterms = [*(each & universe for each in alphabet.minterms()), CharSet.single(EDGE)]
        self._classes = [pair for pair in zip(minterms, alike, strict=True) if pair[0]]
        self._edge_context = alike[-1]
        self._states: list[tuple[StateRegexes, int]] = []
        self._numbers: dict[tuple[StateRegexes, int], int] = {}
        self._number((start,), alike[-1])

    def _number(self, members: StateRegexes, before: int) -> int:
        """States that differ only in the character before them are one, unless they look at it."""
        state = members, before if sets_behind(*members) else self._edge_context
        if state not in self._numbers:
            if len(self._states) == self._most_states:
                raise too_many("states", self._most_states)
            self._numbers[state] = len(self._states)
            self._states.append(state)
        return self._numbers[state]

    def graph(self) -> Graph:
        graph = Graph()
        for number, (members, before) in enumerate(self._states):
            edges: defaultdict[tuple[int, str], CharSet] = defaultdict(lambda: NONE)
            accepting: defaultdict[str, CharSet] = defaultdict(lambda: NONE)
            for characters, context in self._classes:
                step = partial(self._step, members, before, characters.bounds[0])
                for guesses, (accepts, targets) in under_each_guess(step):
                    condition = "".join(
                        show([regexes.look(k.body, k.ahead, not v)]) for k, v in guesses.items()
                    )
                    if accepts:
                        accepting[condition] |= characters
                    for target in targets if EDGE not in characters else ():
                        edges[self._number(target, context), condition] |= characters
            conditions = [
                condition + self._before(characters) for condition, characters in accepting.items()
            ]
            graph.nodes.append(
                Vertex(
                    show(members, 60), (" or ".join(conditions) or "always") if conditions else None
                )
            )
            graph.edges += [
                (number, to, condition + show_set(each)) for (to, condition), each in edges.items()
            ]
        return graph

    def _step(
        self, members: StateRegexes, before: int, after: int, guess: Oracle
    ) -> tuple[bool, Sequence[StateRegexes]]:
        limits.check_deadline()
        return self._stepper(members, Location(before, after, guess))

    def _before(self, following: CharSet) -> str:
        """Write as an assertion that the next character, or the edge, is one of `following`."""
        if EDGE not in following:
            return f"(?={show_set(following)})"
        others = self._universe - following
        return "$" if others == self._universe else f"(?!{show_set(others)})" if others else ""
