"""Finding a text that one pattern matches in full, and another does not."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ecmare.analysis.answers import PROOF, Answer
from ecmare.analysis.deciding.code_units import Alignment
from ecmare.analysis.deciding.explorer import Effort, search
from ecmare.analysis.deciding.outlines import outline
from ecmare.analysis.deciding.wide_counts import repeaters
from ecmare.analysis.patterns import NO_AUTOMATON, Analysed, analysis_cache
from ecmare.core.form import Core
from ecmare.core.lower import for_posix
from ecmare.core.rewrites import optimise
from ecmare.core.tuning import FULL
from ecmare.derivative.automaton import Automaton, State
from ecmare.derivative.builders import RegexBuilder, Repeater
from ecmare.derivative.exploring.configurations import OpenLocation
from ecmare.derivative.regexes import Regex
from ecmare.derivative.rules.longest import Longest
from ecmare.unicode.charset import EDGE


def only_first(patterns: Sequence[Analysed], effort: Effort, *, or_second: bool = False) -> Answer:
    """Find a shortest text that the first of one or two patterns matches in full, and the second not."""

    def confirms(text: str) -> bool:
        first, *second = (each.pattern.fullmatch(text) is not None for each in patterns)
        return first != any(second) and (first or or_second)

    cores = [for_posix(each.lowered.needing_automaton(NO_AUTOMATON)) for each in patterns]
    alignment = Alignment(cores)
    cores = alignment.cores
    if len(cores) == 2 and outline(cores[0].root) == outline(cores[1].root):
        return PROOF
    answer = alignment.search(_questions(cores, or_second), confirms, effort)
    if answer.witness is not None and not confirms(answer.witness):
        raise AssertionError(f"the engines do not confirm the witness {answer.witness!r}")
    return answer


def shortest_match(pattern: Core) -> Answer:
    """Find a shortest text that a POSIX pattern matches in full. It has yet to be confirmed."""
    return search(_questions([pattern], False), lambda _: True, Effort())


def _questions(cores: Sequence[Core], or_second: bool) -> Iterator[_Difference]:
    cores = [optimise(core, FULL) for core in cores]
    ways = repeaters(cores)
    # Counts multiply only between two patterns, so one pattern alone gains nothing by guessing them.
    for repeater, share in ways if len(cores) == 2 else ways[-1:]:
        yield _Difference(cores, or_second, repeater, share)


class _Pair(NamedTuple):
    """One thread of the pattern that must match, and the whole state of the one that must not."""

    thread: State
    other: State | None
    #: Which of the two must match.
    side: int


class _Difference:
    """The question whether one pattern matches a text in full and the other, if any, does not."""

    def __init__(
        self, cores: Sequence[Core], or_second: bool, repeater: Repeater, share: float
    ) -> None:
        self.cache, self.patterns, self.share = analysis_cache(), cores, share
        self.roots = [RegexBuilder(ordered=False, repeater=repeater)(core.root) for core in cores]
        self._automata = [Automaton(Longest(root), self.cache, False) for root in self.roots]
        self._sides = range(1 + or_second)

    def step(self, state: _Pair | None, at: OpenLocation) -> Sequence[_Pair | None]:
        if state is None:
            starts = list(map(at.start, self._automata))
            others = starts[::-1] if len(starts) == 2 else [None]
            firsts = (_Pair(starts[side], others[side], side) for side in self._sides)
            return [pair for first in firsts for pair in self.step(first, at)]
        automaton = self._automata[state.side]
        ours = at.move(automaton, state.thread)
        if not (ours.exit if at.after == EDGE else ours.target):
            return []
        theirs = state.other and at.move(self._automata[1 - state.side], state.other)
        if ours.target is None:
            return [] if theirs and theirs.exit else [state]
        other = theirs.target if theirs else None
        # A thread that the other pattern has too cannot match where that one fails.
        threads = set(_residuals(ours.target)).difference(_residuals(other))
        symbol = automaton.alphabet.class_of(at.after)
        targets = (automaton.state(Longest.alone(thread), symbol) for thread in threads)
        return [_Pair(target, other, state.side) for target in targets]

    def remaining(self, state: _Pair | None) -> tuple[Iterable[Regex], int]:
        if state is None:
            return self.roots, min(self.roots[side].shortest for side in self._sides)
        (thread,) = _residuals(state.thread)
        return [thread, *_residuals(state.other)], thread.shortest


def _residuals(state: State | None) -> frozenset[Regex]:
    return frozenset().union(*state.key[0]) if state else frozenset()
