"""For `&` and `~`: the derivative automata as the kernel's tables, and the engine behind those."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from enum import IntEnum
from itertools import count
from typing import NoReturn

from ecmare.core import form
from ecmare.core.form import Core
from ecmare.core.traversal import walk
from ecmare.derivative.automaton import Automaton, Cache, Origin, State
from ecmare.derivative.engine import DerivativeEngine, DerivativeSearch
from ecmare.derivative.regexes import Look
from ecmare.derivative.tags import Clear, writes_of
from ecmare.support import limits
from ecmare.support.buffers import Characters
from ecmare.support.interface import Span
from ecmare.support.searching import Anchoring

#: Cells in one table: 16 MiB of them.
_MOST_CELLS = 1 << 22
#: A table may cost `_FREE_WORK` units to build at once, and one more for each `_STEPS_PER_UNIT` steps
#: that the kernel has spent on the pattern. Past that, its moves are too seldom reused to keep.
_FREE_WORK = 20_000
_STEPS_PER_UNIT = 100
_MOST_FORCED_EMPTY_ITERATIONS = 256


#: The start of each interval of characters, the class of each, and what fills the cells.
TableDescription = tuple[Sequence[int], Sequence[int], "_Builder"]


class TableKind(IntEnum):
    """What a table finds: the end of a match under each `Anchoring`, its start, or its groups."""

    SEARCH = 0
    START = 1
    FULL = 2
    STARTS = 3
    GROUPS = 4


class DfaTables:
    def __init__(self, pattern: Core) -> None:
        self._engine = DerivativeEngine(pattern)

    def table(self, kind: int) -> TableDescription | None:
        """Return a table, or None if the automaton needs more of a location than its neighbours."""
        engine, tagged = self._engine, kind == TableKind.GROUPS
        root = engine.grouped_root if tagged else engine.pattern.root
        too_many = engine.forced_empty_iterations > _MOST_FORCED_EMPTY_ITERATIONS
        if root.features & form.LOOKS_FAR or too_many:
            return None
        if tagged and any(isinstance(expr, form.And) and expr.groups for expr in walk(root)):
            return None
        if tagged:
            automaton = engine.groups(root)
        elif kind in (TableKind.SEARCH, TableKind.START):
            automaton = engine.ends(seeking=kind == TableKind.SEARCH)
        else:
            automaton = engine.spans(backward=kind == TableKind.STARTS)
        builder = _Builder(automaton, engine.cache, tagged)
        return automaton.alphabet.starts, automaton.alphabet.classes, builder

    def read(self, text: Characters) -> PythonFallback:
        return PythonFallback(self._engine.read(text))


class _Builder:
    """Fills the cells of one table. ecmare/kernel/search/derived.c has the format."""

    def __init__(self, automaton: Automaton, cache: Cache, tagged: bool) -> None:
        self._automaton, self._cache, self._tagged = automaton, cache, tagged
        #: What this table has cost to build, in the units of `limits.AUTOMATON_CACHE`.
        self._work = 0
        self._numbers = count(1)
        self._rows: dict[tuple[Hashable, int], int] = {}
        self._states: dict[int, State] = {}

    def __call__(
        self, row: int, symbol: int, steps: int, seconds: float | None
    ) -> tuple[int, bool, list[list[int]]] | None:
        automaton, work_before = self._automaton, self._cache.work
        allowed = min(_FREE_WORK + steps // _STEPS_PER_UNIT, limits.AUTOMATON_CACHE)
        if self._work > allowed or len(self._rows) * len(automaton.alphabet.samples) > _MOST_CELLS:
            return None
        if row == 0:
            return self._row(automaton.start(symbol)), False, []
        with limits.Deadline(seconds):
            move = automaton.move(self._states[row], symbol, _no_oracle)
        self._work += self._cache.work - work_before
        threads = [*move.origins, *filter(None, [move.exit])] if self._tagged else []
        target = self._row(move.target) if move.target else 0
        return target, bool(move.exit), list(map(_actions, threads))

    def _row(self, state: State) -> int:
        identity = state.key, state.context
        if identity not in self._rows:
            # In this order, a Python thread that reads a row's number always finds its state.
            number = next(self._numbers)
            self._states[number] = state
            self._rows.setdefault(identity, number)
        return self._rows[identity]


def _actions(origin: Origin) -> list[int]:
    parent, notes = origin
    writes = writes_of(notes).items()
    return [parent, *(2 * slot + isinstance(note, Clear) for slot, note in writes)]


def _no_oracle(look: Look) -> NoReturn:
    raise AssertionError(f"a table has no place for {look}")


class PythonFallback:
    """The derivative engine on one text, for the kernel to call where it has no table."""

    def __init__(self, search: DerivativeSearch) -> None:
        self._search = search

    def span(self, start: int, anchoring: int, seconds: float | None) -> Span | None:
        with limits.Deadline(seconds):
            found = self._search.find(start, Anchoring(anchoring))
        return (found.start, found.end) if found else None

    def slots(self, start: int, end: int, seconds: float | None) -> list[int]:
        with limits.Deadline(seconds):
            captures = self._search.captures(start, end)
        numbers = range(1, self._search.engine.pattern.group_count + 1)
        return [start, end, *(index for n in numbers for index in captures.get(n, (-1, -1)))]
