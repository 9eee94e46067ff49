"""A deterministic automaton that is built as it is run, from any rule for taking one step."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, Protocol, TypeAlias, TypeVar

from ecmare.derivative.alphabet import Alphabet, contexts, sets_behind
from ecmare.derivative.locations import Location, Oracle, reverse
from ecmare.derivative.regexes import Look, Regex
from ecmare.support import limits
from ecmare.support.record import record
from ecmare.support.trampoline import run

K = TypeVar("K", bound=Hashable)

#: Where a thread comes from: its parent's index in the state before, and the tags passed since.
Origin = tuple[int, tuple[Hashable, ...]]
#: An origin as a linked list, while it is being collected: the parent, or a trail and one more note.
Trail: TypeAlias = "int | tuple[Trail, Hashable]"


def origin_of(trail: Trail) -> Origin:
    notes = []
    while not isinstance(trail, int):
        trail, note = trail
        notes.append(note)
    return trail, tuple(reversed(notes))


@record
class Successor:
    """What a rule makes of a state at a location."""

    #: The state after the next character, or None if no match can go on.
    key: Any
    #: Set if a match ends at this location, before that character.
    exit: Origin | None
    #: One for each thread of the new state, from the rules that follow threads.
    origins: Sequence[Origin] = ()


class Rule(Protocol[K]):
    regex: Regex
    start: K

    def step(self, key: K, at: Location) -> Successor: ...

    def residuals(self, key: K) -> Iterable[Regex]:
        """Return the regexes, one of which the rest of a match must match."""

    def size(self, key: K) -> int:
        """Return what a state costs a cache, besides its origins."""
        return 1

    def flush(self, thrashing: bool) -> bool:
        """Drop any cache. Return whether the automaton should go on keeping states."""
        return True


class State:
    """`key` is the rule's own state. `context` is a character that no anchor can tell from the last one."""

    __slots__ = ("context", "key", "moves")

    def __init__(self, key: Any, context: int) -> None:
        self.key, self.context = key, context
        self.moves: dict[int, Move | ConditionalMove] = {}


class Move:
    __slots__ = ("exit", "origins", "target")

    def __init__(self, target: State | None, successor: Successor) -> None:
        self.target, self.exit, self.origins = target, successor.exit, successor.origins


class ConditionalMove:
    """A move that depends on a lookaround. `moves` is keyed by the answer."""

    __slots__ = ("look", "moves")

    def __init__(self, look: Look) -> None:
        self.look = look
        self.moves: dict[int, Move | ConditionalMove] = {}


class Automaton:
    """If `backward`, the rule's regex is written for the reversed text, and is run right to left.

    Python threads may share one: a race at worst builds a state twice.
    """

    def __init__(self, rule: Rule[Any], cache: Cache, backward: bool) -> None:
        self.rule = rule
        self.backward = backward
        self.alphabet = Alphabet.of(rule.regex)
        self.characters_read = 0
        self.keeps_states = True
        self._contexts = contexts(self.alphabet, sets_behind(rule.regex))
        self._cache = cache
        self._states: dict[tuple[Hashable, int], State] = {}
        self._unreversed: dict[Look, Look] = {}

    def start(self, class_before: int) -> State:
        return self.state(self.rule.start, class_before)

    def state(self, key: Hashable, class_before: int) -> State:
        identity = key, self._contexts[class_before]
        if not self.keeps_states:
            return State(*identity)
        return self._states.get(identity) or self._states.setdefault(identity, State(*identity))

    def move(self, state: State, symbol: int, oracle: Oracle) -> Move:
        """Follow or build the move on a class. `oracle` decides lookarounds, as the text has them."""
        known = state.moves.get(symbol)
        while isinstance(known, ConditionalMove):
            known = known.moves.get(oracle(known.look))
        return known or self._build(state, symbol, oracle)

    def _build(self, state: State, symbol: int, oracle: Oracle) -> Move:
        limits.check_deadline()
        answers: dict[Look, bool] = {}

        def ask(look: Look) -> bool:
            look = self._as_in_text(look)
            if look not in answers:
                answers[look] = oracle(look)
            return answers[look]

        at = Location(state.context, self.alphabet.samples[symbol], ask)
        successor = self.rule.step(state.key, at)
        alive = successor.key is not None and symbol != self.alphabet.edge
        move = Move(self.state(successor.key, symbol) if alive else None, successor)
        if self.keeps_states:
            tags = sum(1 + len(notes) for _, notes in successor.origins)
            size = self.rule.size(successor.key) if alive else 0
            self._cache.spend(1 + len(answers) + tags + size)
            _graft(state, symbol, answers, move)
        return move

    def _as_in_text(self, look: Look) -> Look:
        if not self.backward:
            return look
        if look not in self._unreversed:
            unreversed: Regex = run(reverse(look))
            assert isinstance(unreversed, Look)
            self._unreversed[look] = unreversed
        return self._unreversed[look]

    def flush(self) -> None:
        states, self._states = self._states, {}
        thrashing = self.characters_read < 8 * len(states) and len(states) > 1000
        self.keeps_states = self.rule.flush(thrashing)
        self.characters_read = 0
        for state in list(states.values()):
            state.moves = {}


def _graft(state: State, symbol: int, answers: dict[Look, bool], move: Move) -> None:
    """Add one path to the tree of conditional moves under a state."""
    moves, key = state.moves, symbol
    for look, answer in answers.items():
        fork = moves.setdefault(key, ConditionalMove(look))
        if not isinstance(fork, ConditionalMove) or fork.look is not look:
            return  # The rule asked in another order this time; the move is simply not kept.
        moves, key = fork.moves, answer
    moves[key] = move


class Cache:
    """The automata of one pattern. When together they grow too large, all their states go."""

    def __init__(self, capacity: int | None = None) -> None:
        self._capacity = capacity or limits.AUTOMATON_CACHE
        self._automata: dict[Hashable, Automaton] = {}
        self._size = 0
        #: Everything ever built, flushed or not, in the units of `limits.AUTOMATON_CACHE`.
        self.work = 0

    def automaton(
        self, name: Hashable, rule: Callable[[], Rule[Any]], backward: bool = False
    ) -> Automaton:
        known = self._automata.get(name)
        return known or self._automata.setdefault(name, Automaton(rule(), self, backward))

    def spend(self, size: int) -> None:
        self.work += size
        self._size += size
        if self._size > self._capacity:
            self._size = 0
            for automaton in list(self._automata.values()):
                automaton.flush()
