"""The NFA of the texts that a pattern matches in full, a Python character at a time, with no dead ends."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import product
from math import inf
from typing import NamedTuple

from ecmare.core.form import Core
from ecmare.derivative import regexes
from ecmare.derivative.builders import language
from ecmare.derivative.exploring.configurations import Configuration, Configurations, OpenLocation
from ecmare.derivative.locations import derivative, nullable
from ecmare.derivative.regexes import Regex
from ecmare.support import limits
from ecmare.support.buffers import Characters
from ecmare.support.graphs import Path, Shortest
from ecmare.support.trampoline import Step, Task, run
from ecmare.unicode import utf16
from ecmare.unicode.charset import CODE_POINTS, EDGE, LEADS, NONE, TRAILS, CharSet

Thread = Configuration[Regex]
ThreadSet = frozenset[Thread]

_CHARACTERS_PER_CHECK = 512


class CharacterKind(NamedTuple):
    """Characters that the pattern cannot tell apart. Without `u`, astral ones have two representatives."""

    members: CharSet
    representatives: tuple[int, ...]


def _step(regex: Regex, at: OpenLocation) -> Sequence[Regex]:
    if at.after == EDGE:
        return [regex] * run(nullable(regex, at))
    return regexes.members(run(derivative(regex, at)))


class Texts:
    """The NFA of a pattern with no backreference. Only characters of `alphabet` are added to a text.

    Python threads may share one: a race at worst works something out twice.
    """

    def __init__(
        self, pattern: Core, alphabet: CharSet = CODE_POINTS, told_apart: Iterable[CharSet] = ()
    ) -> None:
        """No kind of character lies partly in one of the sets that are `told_apart`."""
        root = language(pattern.root)
        roots = [root, *map(regexes.chars, (LEADS, TRAILS, alphabet, *told_apart))]
        self._configurations = Configurations(roots, [pattern], _step)
        self._leads = LEADS if pattern.joins_surrogates else NONE
        self.start = self._configurations.first(root)
        classes = self._configurations.representatives.classes
        kinds = [
            CharacterKind(members, (point,)) for point, members in limits.timed(classes.items())
        ]
        if not pattern.unicode:
            leads, trails = ([each for each in classes if each in half] for half in (LEADS, TRAILS))
            for a, b in product(leads, trails):
                limits.check_deadline()
                kinds.append(CharacterKind(utf16.pairs(classes[a], classes[b]), (a, b)))
        self.kinds = [kind for kind in limits.timed(kinds) if kind.members <= alphabet]
        self.has_pairs = any(len(kind.representatives) > 1 for kind in self.kinds)
        intervals = (kind.members.intervals() for kind in limits.timed(self.kinds))
        self._starts = sorted((low, i) for i, each in enumerate(intervals) for low, _ in each)
        self._forget()

    def _forget(self) -> None:
        self._moves: dict[tuple[Thread, int], list[Thread]] = {}
        self._all_moves: dict[Thread, dict[Thread, None]] = {}
        self._distances: dict[Thread, float] = {}
        self._fitting: dict[tuple[Thread, int, float], bool] = {}
        self._joint_moves: dict[tuple[ThreadSet, str], ThreadSet] = {}

    def after(self, thread: Thread, kind: int) -> list[Thread]:
        """Return the threads after a character of the kind with that index."""
        known = self._moves.get((thread, kind))
        if known is None:
            successors, known = self._configurations.successors, [thread]
            for point in self.kinds[kind].representatives:
                known = [to for each in known for to in successors(each, point)]
            # In a Python string, a lone lead and then a lone trail would be one character.
            distinct, is_lead = limits.timed(dict.fromkeys(known)), point in self._leads
            known = [each._replace(after_lead=is_lead) for each in distinct]
            self._moves[thread, kind] = known
        return known

    def moves(self, thread: Thread) -> Iterable[tuple[int, Thread]]:
        return (
            (kind, to)
            for kind in limits.timed(range(len(self.kinds)))
            for to in self.after(thread, kind)
        )

    def _successors(self, thread: Thread) -> Iterable[Thread]:
        known = self._all_moves.get(thread)
        if known is None:
            known = self._all_moves[thread] = {to: None for _, to in self.moves(thread)}
        return known

    def distance(self, start: Thread) -> float:
        """Return the fewest characters with which a thread can end a text. It may be infinite."""
        known = self._distances.get(start)
        return self._find_distance(start) if known is None else known

    def _find_distance(self, start: Thread) -> float:
        known, began = self._distances, self._configurations.work

        def rank(path: Path[Thread, None]) -> tuple[float, int]:
            """Of paths that promise the same total, the longest is the nearest to an end."""
            return path.length + known.get(path.end, self._least(path.end)), -path.length

        paths = Shortest([start], rank)
        for path in paths:
            if known.get(path.end) == inf:
                continue
            if path.end in known or self._configurations.accepts(path.end):
                total = path.length + known.get(path.end, 0)
                known.update({prefix.end: total - prefix.length for prefix in path.prefixes()})
                return total
            if self._configurations.work - began > limits.ANALYSIS_BUDGET:
                raise limits.exceeded("units of work in seeking a text", limits.ANALYSIS_BUDGET)
            for to in self._successors(path.end):
                paths.extend(path, None, to)
        known.update(dict.fromkeys(paths.best, inf))
        return inf

    def _least(self, thread: Thread) -> int:
        """Return a lower bound on `distance`. Without `u`, one character may be two of the pattern's."""
        shortest = max(thread.state.shortest, thread.obligation.shortest)
        return (shortest + 1) // 2 if self.has_pairs else shortest

    def fits(self, thread: Thread, least: int, most: float) -> bool:
        """Tell whether a thread can end a text with from `least` to `most` more characters."""
        return run(self._fits(thread, least, most))

    def _fits(self, thread: Thread, least: int, most: float) -> Step[bool]:
        distance = self.distance(thread)
        if distance >= least or distance > most:
            return distance <= most and distance < inf
        if thread in self._successors(thread):  # It can spend any number of characters first.
            return least <= most
        known = self._fitting.get((thread, least, most))
        return self._fits_later(thread, least, most) if known is None else known

    def _fits_later(self, thread: Thread, least: int, most: float) -> Task[bool]:
        fits = False
        for to in self._successors(thread):
            if fits := (yield self._fits(to, least - 1, most - 1)):
                break
        self._fitting[thread, least, most] = fits
        return fits

    def is_prefix(self, text: Characters) -> bool:
        """Tell whether `text` starts one of the texts."""
        threads = frozenset([self.start])
        last = len(text) - (len(text) > 0 and ord(text[len(text) - 1]) in self._leads)
        for start in range(0, last, _CHARACTERS_PER_CHECK):
            limits.check_deadline()
            for character in text[start : min(start + _CHARACTERS_PER_CHECK, last)]:
                known = self._joint_moves.get((threads, character))
                if not (threads := known or self._all_after(threads, character)):
                    return False
        if last < len(text):  # The text ends in a lead surrogate, which a trail may yet join.
            lead = CharSet.of(text[last])
            possible = lead | utf16.pairs(lead, TRAILS)
            kinds = [i for i, kind in enumerate(self.kinds) if kind.members & possible]
            threads = frozenset().union(*(self.after(t, kind) for t in threads for kind in kinds))
        return any(self.distance(each) < inf for each in sorted(threads, key=self._least))

    def _all_after(self, threads: ThreadSet, character: str) -> ThreadSet:
        if len(self._joint_moves) + len(self._moves) > limits.AUTOMATON_CACHE:
            self._forget()
        kind = self._starts[bisect_right(self._starts, (ord(character), inf)) - 1][1]
        after = frozenset(to for thread in threads for to in self.after(thread, kind))
        self._joint_moves[threads, character] = after
        return after
