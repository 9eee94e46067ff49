"""Running automata over one text, and deciding its lookarounds."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import TypeAlias

from ecmare.derivative.automaton import Automaton, Cache, Move
from ecmare.derivative.locations import rest_of_text, reverse
from ecmare.derivative.regexes import Look, Regex
from ecmare.derivative.rules.longest import Longest
from ecmare.support import limits
from ecmare.support.buffers import Characters
from ecmare.support.trampoline import run

#: The tags that a thread has passed, newest first: those at one position, and what came before.
History: TypeAlias = "tuple[tuple[Hashable, ...], int, History] | None"

#: A dead end is a state and a position from which no match follows. To save memory they are kept only
#: at multiples of this, so a later scan reads at most this much more before it meets one.
_STRIDE = 32
#: Lookarounds inside one another are decided by recursion only to this depth.
_DEPTH = 8


class _TooDeepError(Exception):
    def __init__(self, look: Look) -> None:
        self.look = look


class Scanner:
    """Scans one text. It remembers enough that all its searches together take linear time."""

    def __init__(self, text: Characters, cache: Cache, *, partial: bool = False) -> None:
        self.text = text
        #: Characters read so far.
        self.steps = 0
        self._cache = cache
        self._partial = partial
        self._dead_ends: set[tuple[Automaton, int, Hashable]] = set()
        self._tables: dict[Look, bytearray] = {}
        self._spent: dict[Look, int] = {}

    def language(self, regex: Regex, *, backward: bool = False, seeking: bool = False) -> Automaton:
        return language_automaton(self._cache, regex, backward, seeking, self._partial)

    def walk(
        self, automaton: Automaton, start: int, stop: int, depth: int = 0
    ) -> Iterator[tuple[int, Move]]:
        """Yield the move at each position from `start` to `stop`, until the automaton dies."""
        text, alphabet, length = self.text, automaton.alphabet, len(self.text)
        step, ahead, behind = (-1, -1, 0) if automaton.backward else (1, 0, -1)
        before = start + behind
        state = automaton.start(alphabet[text[before]] if 0 <= before < length else alphabet.edge)

        def oracle(look: Look) -> bool:
            return self._holds(look, pos, depth) if depth else self.holds(look, pos)

        for pos in range(start, stop + step, step):
            symbol = alphabet[text[pos + ahead]] if 0 <= pos + ahead < length else alphabet.edge
            move = state.moves.get(symbol)
            if not isinstance(move, Move):
                move = automaton.move(state, symbol, oracle)
            self.steps += 1
            if self.steps % 256 == 0:
                automaton.characters_read += 256
                limits.check_deadline()
            yield pos, move
            if move.target is None:
                return
            state = move.target

    def last_match(
        self, automaton: Automaton, start: int, stop: int, *, seeking: bool = False
    ) -> int | None:
        """Return the last position at which `automaton` accepts.

        Reading on past it is wasted, and the next search would waste it again. So the states met
        there are remembered as dead ends, unless it was only `stop` that ended the scan. A
        `seeking` scan that finds nothing is the last, and so remembers nothing.
        """
        last = None
        wasted: list[tuple[Automaton, int, Hashable]] = []
        to_the_end = not automaton.backward and stop == len(self.text)
        remembers = to_the_end and not seeking
        for pos, move in self.walk(automaton, start, stop):
            if move.exit:
                last, wasted, remembers = pos, [], to_the_end
            elif pos % _STRIDE == 0 and remembers and move.target:
                dead_end = automaton, pos, move.target.key
                if dead_end in self._dead_ends:
                    break
                wasted.append(dead_end)
        self._dead_ends.update(wasted)
        return last

    def tags(self, automaton: Automaton, start: int, end: int) -> History:
        """Return the tags of the best match from `start` to `end`, which must exist."""
        threads: list[History] = [None]
        for pos, move in self.walk(automaton, start, end):
            if pos == end:
                assert move.exit is not None
                parent, notes = move.exit
                return notes, pos, threads[parent]
            threads = [
                (notes, pos, threads[i]) if notes else threads[i] for i, notes in move.origins
            ]
        raise AssertionError("the span does not match")

    def holds(self, look: Look, pos: int) -> bool:
        """Decide a positive lookaround. Any nested too deep in it is tabulated here, before a retry."""
        waiting: list[Look] = []
        while True:
            try:
                if not waiting:
                    return self._holds(look, pos, 0)
                self._tabulate(waiting[-1], 0)
                waiting.pop()
            except _TooDeepError as error:
                waiting.append(error.look)

    def _holds(self, look: Look, pos: int, depth: int) -> bool:
        """Try a lookaround where it stands, until that has cost as much as tabulating it would."""
        if look not in self._tables:
            if depth > _DEPTH:
                raise _TooDeepError(look)
            if self._spent.get(look, 0) <= len(self.text):
                automaton = self.language(look.body, backward=not look.ahead)
                stop = len(self.text) if look.ahead else 0
                moves = self.walk(automaton, pos, stop, depth + 1)
                before = self.steps
                found = any(move.exit for _, move in moves)
                self._spent[look] = self._spent.get(look, 0) + self.steps - before
                return found
            self._tabulate(look, depth)
        return bool(self._tables[look][pos])

    def _tabulate(self, look: Look, depth: int) -> None:
        """Decide a lookaround everywhere, with one scan against its direction."""
        length = len(self.text)
        automaton = self.language(rest_of_text(look), backward=look.ahead)
        table = bytearray(length + 1)
        start, stop = (length, 0) if look.ahead else (0, length)
        for pos, move in self.walk(automaton, start, stop, depth + 1):
            table[pos] = move.exit is not None
        self._tables[look] = table


def newest_first(history: History) -> Iterator[tuple[Hashable, int]]:
    """Yield the note of each tag in a history, with its position."""
    while history is not None:
        notes, pos, history = history
        limits.check_deadline()
        for note in reversed(notes):
            yield note, pos


def language_automaton(
    cache: Cache, regex: Regex, backward: bool, seeking: bool, partial: bool
) -> Automaton:
    """Return the automaton that accepts wherever a match of `regex` ends or, `backward`, starts."""

    def rule() -> Longest:
        return Longest(run(reverse(regex)) if backward else regex, seeking=seeking, partial=partial)

    automaton = cache.automaton((regex, backward, seeking), rule, backward)
    automaton.keeps_states &= not partial
    return automaton
