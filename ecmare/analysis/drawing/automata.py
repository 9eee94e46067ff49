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
from ecmare.support.graphs import Reachable
from ecmare.support.interface import POSIX
from ecmare.support.trampoline import run
from ecmare.syntax.spelling import show_set
from ecmare.unicode.charset import CODE_POINTS, CODE_UNITS, EDGE, NONE, CharSet

#: The regexes that make up a state.
StateRegexes = tuple[Regex, ...]
#: Whether a match ends at a location, and the states after the next character.
Stepped = tuple[bool, Sequence[StateRegexes]]
Stepper = Callable[[StateRegexes, Location], Stepped]


def automaton_graph(parsed: Parsed, *, nfa: bool, most_states: int, loops: bool) -> Graph:
    """Return the DFA of the chosen semantics, or Antimirov's NFA."""
    posix = nfa or parsed.arguments.semantics is POSIX
    engine = engine_to_draw(parsed, POSIX if posix else parsed.arguments.semantics, loops)
    if engine.pattern.root.features & form.BOOLEAN and (nfa or not posix):
        raise UnsupportedError("only the DFA of the POSIX semantics can show & and ~")
    start = engine.ends(seeking=False).rule.regex
    stepper = _antimirov if nfa else _location if posix else _ordered
    universe = CODE_POINTS if engine.pattern.unicode else CODE_UNITS
    return _graph(start, stepper, universe, most_states)


def _antimirov(state: StateRegexes, at: Location) -> Stepped:
    targets: set[Regex] = run(partial_derivatives(state[0], at))
    ordered = sorted(targets, key=lambda target: show([target]))
    return run(nullable(state[0], at)), [(regex,) for regex in ordered]


def _location(state: StateRegexes, at: Location) -> Stepped:
    rule = Longest(state[0])
    successor = rule.step(rule.start, at)
    return bool(successor.exit), [(regexes.union(successor.key[0][0]),)] if successor.key else []


def _ordered(state: StateRegexes, at: Location) -> Stepped:
    successor = Ordered(state[0]).step(state, at)
    return bool(successor.exit), [successor.key] if successor.key else []


def _graph(start: Regex, stepper: Stepper, universe: CharSet, most_states: int) -> Graph:
    def step(members: StateRegexes, before: int, after: int, guess: Oracle) -> Stepped:
        limits.check_deadline()
        return stepper(members, Location(before, after, guess))

    graph, alphabet = Graph(), Alphabet.of(start)
    alike = contexts(alphabet, sets_behind(start))
    minterms = [
        *(each & universe for each in limits.timed(alphabet.minterms())),
        CharSet.single(EDGE),
    ]
    classes = [pair for pair in zip(minterms, alike, strict=True) if pair[0]]
    states: Reachable[tuple[StateRegexes, int]] = Reachable([((start,), alike[-1])])
    for number, (members, before) in enumerate(states):
        edges: dict[tuple[int, str], CharSet] = defaultdict(lambda: NONE)
        accepting: dict[str, CharSet] = defaultdict(lambda: NONE)
        for characters, context in classes:
            outcomes = under_each_guess(partial(step, members, before, characters.bounds[0]))
            for guesses, (accepts, targets) in outcomes:
                looks = (regexes.look(k.body, k.ahead, not holds) for k, holds in guesses.items())
                condition = "".join(show([look]) for look in looks)
                if accepts:
                    accepting[condition] |= characters
                for target in targets if EDGE not in characters else ():
                    # The character before a state matters only if the state looks at it.
                    to = states.number((target, context if sets_behind(*target) else alike[-1]))
                    edges[to, condition] |= characters
                if len(states) > most_states:
                    raise too_many("states", most_states)
        ends = [given + _as_lookahead(each, universe) for given, each in accepting.items()]
        accepts_if = (" or ".join(ends) or "always") if ends else None
        graph.nodes.append(Vertex(show(members, 60), accepts_if))
        graph.edges += [(number, to, given + show_set(each)) for (to, given), each in edges.items()]
    return graph


def _as_lookahead(following: CharSet, universe: CharSet) -> str:
    """Write as an assertion that the next character, or the edge, is one of `following`."""
    if EDGE not in following:
        return f"(?={show_set(following)})"
    others = universe - following
    return "$" if others == universe else f"(?!{show_set(others)})" if others else ""
