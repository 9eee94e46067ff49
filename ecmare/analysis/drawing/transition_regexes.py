"""The transition regexes of a pattern: for each derivative, one decision tree for all locations."""

from __future__ import annotations

from dataclasses import dataclass

from ecmare.analysis.drawing.drawings import Decision, Graph, Vertex, engine_to_draw, too_many
from ecmare.api.parsed import Parsed
from ecmare.derivative.finiteness import MOST_PIECES, pieces
from ecmare.derivative.notation import show
from ecmare.derivative.regexes import NOTHING, Chars, Look, Regex
from ecmare.derivative.symbolic import TransitionRegex, delta, evaluate
from ecmare.support import limits
from ecmare.support.errors import LimitError, MatchTimeout
from ecmare.support.graphs import Reachable
from ecmare.support.interface import POSIX
from ecmare.support.trampoline import Step, Task, run
from ecmare.unicode.charset import CODE_POINTS, CODE_UNITS, CharSet

#: A drawing may hold this many conditions for each state that it is allowed.
_DECISIONS_PER_STATE = 20


@dataclass
class SymbolicGraph(Graph):
    """Each state has one transition regex. Every state is a union of pieces, which bounds them."""

    transition_regexes: int = 0
    #: None if they are too many to list.
    pieces: int | None = None

    def caption(self) -> str:
        states = self.transition_regexes
        count = f"{states:,} transition regex{'es' * (states > 1)}"
        if self.pieces is None:
            return f"{count}; there are too many pieces to list (over {MOST_PIECES:,})."
        bound = f"2^{self.pieces}" + (f" = {2**self.pieces:,}" if self.pieces <= 32 else "")
        plural = "s" * (self.pieces != 1)
        return f"{count}; the bound from {self.pieces:,} piece{plural} is {bound}."


def symbolic_graph(parsed: Parsed, most_states: int, loops: bool) -> SymbolicGraph:
    engine = engine_to_draw(parsed, POSIX, loops)
    universe = CODE_POINTS if engine.pattern.unicode else CODE_UNITS
    graph = _Layout(universe, most_states).graph(engine.regex)
    try:
        graph.pieces = len(pieces(engine.regex))
    except LimitError as error:
        if isinstance(error, MatchTimeout):
            raise
    return graph


class _UndecidedError(Exception):
    def __init__(self, condition: Regex) -> None:
        self.condition = condition


@dataclass(frozen=True)
class _Path:
    """What is known at one node of a tree: the characters that can come next, and other answers."""

    characters: CharSet
    answers: dict[Regex, bool]

    def holds(self, condition: Regex) -> bool:
        if condition.always or condition.never:
            return condition.always
        tested = _next_in(condition)
        if tested is not None and (self.characters <= tested or self.characters.isdisjoint(tested)):
            return self.characters <= tested
        if condition not in self.answers:
            raise _UndecidedError(condition)
        return self.answers[condition]

    def given(self, condition: Regex, answer: bool) -> _Path:
        tested = _next_in(condition)
        if tested is None:
            return _Path(self.characters, self.answers | {condition: answer})
        return _Path(self.characters & tested if answer else self.characters - tested, self.answers)


def _next_in(condition: Regex) -> CharSet | None:
    """If `condition` only tests the next character, return those that pass."""
    match condition:
        case Look(Chars(characters), True, negated):
            return CODE_POINTS - characters if negated else characters
    return None


class _Layout:
    def __init__(self, universe: CharSet, most_states: int) -> None:
        self._anywhere, self._most_states = _Path(universe, {}), most_states
        self._graph = SymbolicGraph()
        #: Each state, and for each decision its condition and where its answers lead.
        self._vertices: Reachable[Regex | tuple[Regex, int | None, int | None]] = Reachable()

    def graph(self, start: Regex) -> SymbolicGraph:
        known: dict[Regex, TransitionRegex] = {}
        self._state(start)
        for number, vertex in enumerate(self._vertices):
            if isinstance(vertex, Regex):
                root: int | None = run(self._tree(run(delta(vertex, known)), self._anywhere))
                self._graph.edges += [] if root is None else [(number, root, "δ")]
        return self._graph

    def _state(self, regex: Regex) -> int:
        graph, number = self._graph, self._vertices.number(regex)
        if number == len(graph.nodes):
            if graph.transition_regexes == self._most_states:
                raise too_many("states", self._most_states)
            graph.transition_regexes += 1
            accepts = "always" if regex.always else None if regex.never else "nullable here"
            graph.nodes.append(Vertex(show([regex], 60), accepts))
        return number

    def _tree(self, tree: TransitionRegex, path: _Path) -> Step[int | None]:
        """Return the vertex for a transition regex on one path, or None where it leads to ∅."""
        limits.check_deadline()
        try:
            leaf: Regex = run(evaluate(tree, path.holds, {}))
        except _UndecidedError as undecided:
            return self._decision(undecided.condition, tree, path)
        return None if leaf is NOTHING else self._state(leaf)

    def _decision(self, condition: Regex, tree: TransitionRegex, path: _Path) -> Task[int | None]:
        yes: int | None = yield self._tree(tree, path.given(condition, True))
        no: int | None = yield self._tree(tree, path.given(condition, False))
        if yes == no:
            return yes
        graph, number = self._graph, self._vertices.number((condition, yes, no))
        if number == len(graph.nodes):
            most = _DECISIONS_PER_STATE * self._most_states
            if number - graph.transition_regexes == most:
                raise too_many("conditions", most)
            graph.nodes.append(Decision(show([condition], 60)))
            targets = [(yes, "yes"), (no, "no")]
            graph.edges += [(number, to, label) for to, label in targets if to is not None]
        return number
