"""Where JavaScript and POSIX first disagree: a search of the product of their automata.

Both semantics start a match at the same place, so the two automata run anchored from a guessed
start. Each thread carries its groups as names of positions. Only which names are equal matters, so
renumbering them at each step leaves finitely many states, and groups are decided exactly too.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import count, product
from typing import NamedTuple

from ecmare.analysis.answers import Answer, spans_of
from ecmare.analysis.explorer import Explorer, Place, Rejected
from ecmare.analysis.subjects import analysis_cache, engine_for
from ecmare.api.arguments import checked_arguments
from ecmare.api.compiling import Flags
from ecmare.api.engines import build_parsed
from ecmare.api.parsed import Parsed
from ecmare.derivative import regexes
from ecmare.derivative.automaton import Automaton, Origin, State
from ecmare.derivative.locations import rest_of_text
from ecmare.derivative.ordered import Ordered
from ecmare.derivative.tags import Clear, Deferred, Save, writes_of
from ecmare.derivative.translation import GroupTranslation
from ecmare.support import limits
from ecmare.support.interface import ECMA, POSIX, Semantics
from ecmare.unicode import utf16
from ecmare.unicode.charset import EDGE

#: A name for the position in each slot. Slot 1 is the end of the match.
Row = tuple[int, ...]
_UNSET, _HERE, _INSIDE_LOOKAROUND = 0, -1, -2
_WRITTEN_BY = {Clear: _UNSET, Save: _HERE, Deferred: _INSIDE_LOOKAROUND}
#: How many texts are tried one by one, where the automata cannot decide.
_MOST_TRIED = 100_000


def find_divergence(
    pattern: str,
    flags: Flags = "",
    *,
    syntax: str = "ecma",
    groups: bool = False,
    timeout: float | None = None,
) -> Answer:
    """Find a shortest text on which `search` differs between the semantics, in its span or any group."""
    arguments = checked_arguments(pattern, flags, "ecma", syntax, timeout=timeout)
    with limits.Deadline(timeout):
        return divergence_of(Parsed.read(arguments), groups)


def divergence_of(parsed: Parsed, groups: bool) -> Answer:
    with limits.Deadline(parsed.arguments.timeout):
        ecma = build_parsed(parsed.but(semantics=ECMA))
        race = _Race(parsed, groups)
        posix = build_parsed(parsed.but(semantics=POSIX))

        def differs(text: str) -> bool:
            ours, theirs = (
                spans_of(p.search(text))[: None if groups else 1] for p in (ecma, posix)
            )
            return ours != theirs

        # Leaving out that the start must be the leftmost is far cheaper, and usually enough.
        for race.leftmost in (False, True):
            explorer = Explorer(race, race.unicode)
            answer = explorer.shortest()
            if answer.witness is None and parsed.tree.departures:
                return Answer(None, False)  # It would be taken for a proof about `re` too.
            if answer.witness is None or differs(answer.witness):
                return answer
        # Only a group inside a lookaround gets here: it was assumed to take part, and may not.
        return _try_every_text(explorer.letters, differs)


def _try_every_text(letters: list[int], differs: Callable[[str], bool]) -> Answer:
    tried = 0
    for length in count():
        tried += len(letters) ** length * (1 + length // 8)
        if tried > _MOST_TRIED:
            break
        for points in product(letters, repeat=length):
            limits.check_deadline()
            if differs(text := utf16.joined("".join(map(chr, points)))):
                return Answer(text, True)
    return Answer(None, False, length - 1)


class _Side(NamedTuple):
    """One semantics: its state, a row for each thread, and the row of its latest match."""

    state: State | None
    threads: tuple[Row, ...]
    result: Row


#: None until the match starts.
_Sides = tuple[_Side, _Side] | None


class _Race:
    def __init__(self, parsed: Parsed, groups: bool) -> None:
        self.cache = analysis_cache()
        self.start: _Sides = None
        self.leftmost = False
        ecma, posix = (engine_for(parsed, semantics, self.cache) for semantics in Semantics)
        self.unicode = ecma.pattern.unicode
        self._sticky = "y" in parsed.arguments.flags
        self._blank: Row = (_UNSET,) * (2 + 2 * ecma.pattern.group_count * groups)
        self._automata = [ecma.ends(seeking=False), posix.ends(seeking=False)]
        if groups:
            tagged = GroupTranslation(posix=False)(ecma.pattern.root)
            first = self.cache.automaton("first", lambda: Ordered(tagged, follows=True))
            self._automata = [first, posix.groups(posix.pattern.root)]
        self._no_match_here = rest_of_text(regexes.look(posix.regex, ahead=True, negated=True))
        self.roots = [posix.regex, *(automaton.rule.regex for automaton in self._automata)]

    def step(self, state: _Sides, at: Place) -> _Sides | Rejected:
        if state is None:
            if at.after != EDGE and not self._sticky and at.chooses():
                at.obligations += [self._no_match_here] if self.leftmost else []
                return None
            first, second = (
                _Side(at.start(a), (self._blank,), self._blank) for a in self._automata
            )
            state = first, second
        ecma, posix = _renamed(
            [_advance(*pair, at) for pair in zip(self._automata, state, strict=True)]
        )
        is_over = at.after == EDGE or not (ecma.state or posix.state)
        return Rejected() if is_over and ecma.result == posix.result else (ecma, posix)


def _advance(automaton: Automaton, side: _Side, at: Place) -> _Side:
    if side.state is None:
        return side
    move = at.move(automaton, side.state)
    result = (_UNSET, _HERE, *_row(side.threads, move.exit)[2:]) if move.exit else side.result
    # An automaton that follows no threads has the one blank row throughout.
    threads = tuple(_row(side.threads, origin) for origin in move.origins) or side.threads
    return _Side(move.target, threads if move.target else (), result)


def _row(threads: tuple[Row, ...], origin: Origin) -> Row:
    parent, notes = origin
    row = list(threads[min(parent, len(threads) - 1)])
    for slot, note in writes_of(notes).items():
        row[slot] = _WRITTEN_BY[type(note)]
    return tuple(row)


def _renamed(sides: Sequence[_Side]) -> list[_Side]:
    """Number the positions in each slot in the order in which they appear."""
    names = [{_UNSET: _UNSET} for _ in sides[0].result]

    def rename(row: Row) -> Row:
        return tuple(
            [known.setdefault(name, len(known)) for known, name in zip(names, row, strict=True)]
        )

    return [
        _Side(side.state, tuple(map(rename, side.threads)), rename(side.result)) for side in sides
    ]
