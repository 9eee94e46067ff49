"""Two patterns' searches, run side by side over every text: the product of their automata.

Two first matches differ only if the patterns, run from one start, do. So both automata run anchored
from a guessed start. Each thread carries its groups as names of positions. Only which names are equal
matters, so renumbering them at each step leaves finitely many states, and groups are decided exactly too.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ecmare.core.form import Core
from ecmare.derivative import regexes
from ecmare.derivative.automaton import Automaton, Cache, Origin, Rule, State
from ecmare.derivative.builders import GroupRegexBuilder, RegexBuilder, Repeater, language
from ecmare.derivative.exploring.configurations import OpenLocation
from ecmare.derivative.locations import rest_of_text
from ecmare.derivative.regexes import Regex
from ecmare.derivative.rules.bitcoded import Bitcoded
from ecmare.derivative.rules.longest import Longest
from ecmare.derivative.rules.ordered import Ordered
from ecmare.derivative.tags import Clear, Deferred, Save, writes_of
from ecmare.unicode.charset import EDGE

#: A name for the end of the match, and then for the start and end of each group that is compared.
Row = tuple[object, ...]
_UNSET, _HERE = 0, -1


class _FactorState(NamedTuple):
    """One pattern: its state, a row for each thread, and the row of its latest match."""

    state: State | None
    threads: tuple[Row, ...]
    result: Row


class Factor:
    """One pattern's automaton. The last match that it reports is the one that its semantics chooses."""

    def __init__(
        self, pattern: Core, groups: Sequence[int], repeater: Repeater, cache: Cache
    ) -> None:
        self.pattern = pattern
        rule: Rule[Any]
        if groups:
            tagged = GroupRegexBuilder(repeater=repeater)(pattern.root)
            rule = Bitcoded(tagged) if pattern.prefers_longest else Ordered(tagged, follows=True)
        else:
            bare = RegexBuilder(ordered=not pattern.prefers_longest, repeater=repeater)(
                pattern.root
            )
            rule = Longest(bare) if pattern.prefers_longest else Ordered(bare)
        self.automaton = Automaton(rule, cache, backward=False)
        slots = (2 * group + is_end for group in groups for is_end in (0, 1))
        self.columns = {slot: column for column, slot in enumerate(slots, 1)}
        # A group inside a lookaround is at a position that the automaton does not follow. Its name
        # equals none in the other factor, so the patterns seem to differ there, though they may not.
        unknown = object()
        self._written_by = {Clear: _UNSET, Save: _HERE, Deferred: unknown}

    def start(self, at: OpenLocation, width: int) -> _FactorState:
        blank = (_UNSET,) * width
        return _FactorState(at.start(self.automaton), (blank,), blank)

    def advance(self, side: _FactorState, at: OpenLocation) -> _FactorState:
        if side.state is None:
            return side
        move = at.move(self.automaton, side.state)
        result = (_HERE, *self._row(side.threads, move.exit)[1:]) if move.exit else side.result
        # With no groups to compare, a move has no origins and the one blank row serves.
        rows = tuple([self._row(side.threads, origin) for origin in move.origins]) or side.threads
        return _FactorState(move.target, rows if move.target else (), result)

    def _row(self, threads: tuple[Row, ...], origin: Origin) -> Row:
        parent, notes = origin
        inherited = threads[min(parent, len(threads) - 1)]
        if not notes:
            return inherited
        row = list(inherited)
        for slot, note in writes_of(notes).items():
            if slot in self.columns:
                row[self.columns[slot]] = self._written_by[type(note)]
        return tuple(row)


#: None until the match starts.
_ProductState = tuple[_FactorState, _FactorState] | None


class ProductAutomaton:
    """The question whether two searches differ.

    Unless `leftmost`, it accepts a difference from any start, and not only from the first. That is far
    cheaper, and usually enough. A difference needs at least `beyond` characters after a first match.
    """

    def __init__(
        self, factors: Sequence[Factor], cache: Cache, *, leftmost: bool, beyond: int, share: float
    ) -> None:
        self._factors, self.cache, self._beyond, self.share = factors, cache, beyond, share
        a, b = factors
        self.patterns: Sequence[Core] = a.pattern, b.pattern
        self.roots = [factor.automaton.rule.regex for factor in factors]
        #: What the rest of the text must match, for a start to be skipped.
        self._to_skip: list[Regex] = []
        if leftmost:
            either = regexes.union(language(factor.pattern.root) for factor in factors)
            self._to_skip = [rest_of_text(regexes.look(either, ahead=True, negated=True))]
            self.roots += self._to_skip
        self._width = 1 + max(len(a.columns), len(b.columns))
        self._same_group_count = len(a.columns) == len(b.columns)
        self._are_alike = (
            a.columns == b.columns and a.pattern.prefers_longest == b.pattern.prefers_longest
        )

    def step(self, state: _ProductState, at: OpenLocation) -> Sequence[_ProductState]:
        first, second = self._factors
        if state is None:
            if at.after != EDGE and at.chooses():
                at.obligations += self._to_skip
                return [None]
            state = first.start(at, self._width), second.start(at, self._width)
        a, b = _renamed(first.advance(state[0], at), second.advance(state[1], at))
        if self._differ(a, b):
            return [(a, b)]
        is_same = a.state and b.state and a.state.key == b.state.key and a.threads == b.threads
        if is_same and self._are_alike:
            return []  # From equal states, no text can tell the two apart.
        return [(a, b)] if a.state or b.state else []

    def _differ(self, a: _FactorState, b: _FactorState) -> bool:
        return a.result != b.result or not (self._same_group_count or a.result[0] == _UNSET)

    def remaining(self, state: _ProductState) -> tuple[Iterable[Regex], int]:
        if state is None:
            return self.roots, min(root.shortest for root in self.roots[:2]) + self._beyond
        residuals = [
            residual
            for factor, side in zip(self._factors, state, strict=True)
            if side.state
            for residual in factor.automaton.rule.residuals(side.state.key)
        ]
        if self._differ(*state):
            return residuals, 0
        has_matched = state[0].result[0] != _UNSET
        needed = min([residual.shortest for residual in residuals])
        return residuals, needed if has_matched else needed + self._beyond


def _renamed(*sides: _FactorState) -> list[_FactorState]:
    """Number the positions in each column in the order in which they appear."""
    names: list[dict[object, int]] = [{_UNSET: _UNSET} for _ in sides[0].result]

    def rename(row: Row) -> Row:
        columns = zip(names, row, strict=True)
        return tuple([known.setdefault(name, len(known)) for known, name in columns])

    return [_FactorState(s.state, tuple(map(rename, s.threads)), rename(s.result)) for s in sides]
