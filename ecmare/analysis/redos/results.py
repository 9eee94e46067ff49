"""Whether two patterns give one call the same result.

Given the state of the reverse DFA, a backtracker's successful path is known a character at a time. So
the two paths are followed side by side over every text, and where they open and close groups is compared.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ecmare.analysis.answers import PROOF, Answer
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.redos import variants
from ecmare.analysis.redos.calls import Call
from ecmare.analysis.redos.reverse import ReverseAutomaton
from ecmare.analysis.redos.threads import MATCH, Threads, Transition
from ecmare.backtracker.points import Kind, Point
from ecmare.core import form
from ecmare.core.traversal import walk
from ecmare.support import limits
from ecmare.support.graphs import Shortest
from ecmare.unicode import utf16

#: One end of a group, or with `_LAST` for its number, the note of which group closed last.
_Slot = tuple[int, Kind]
_LAST, _WHOLE = -1, 0
UNPROVED = Answer(None, False)


class _Pair(NamedTuple):
    ours: int
    theirs: int
    #: The slots that the two paths may have filled differently.
    differing: frozenset[_Slot]
    state: int


def compare_results(a: Analysed, b: Analysed, call: Call, *, groups: bool) -> Answer:
    """Prove that the matches are the same, and if asked the `groups`; or find a text where they may not be.

    Both patterns have the rules of their semantics already, and the same groups.
    """
    roots = [variants.loosened(each).root for each in (a, b)]
    looks = (expr for root in roots for expr in walk(root) if isinstance(expr, form.Look))
    if groups and any(look.groups and not look.negated for look in looks):
        return UNPROVED
    a.sources.update(b.sources)
    # With a last way that is empty, a call that finds nothing has a path too.
    calls = [form.Alt([call.as_pattern(root), form.EMPTY]) for root in roots]
    threads = Threads(a, calls, marked=range(a.lowered.group_count + 1))
    if not threads.is_exact:
        return UNPROVED
    reverse = ReverseAutomaton(threads, is_exact=True)
    paths: Shortest[_Pair, str] = Shortest(_Pair(0, 1, frozenset(), s) for s in reverse.moves)
    for path in paths:
        for mask, after, ours, theirs in _steps(path.end, threads, reverse):
            character = "" if mask == threads.edge else threads.most_readable(mask)
            differing = _after_marks(path.end.differing, ours.marks, theirs.marks, groups)
            if differing is None or (ours.target == MATCH) != (theirs.target == MATCH):
                read = "".join(each.label or "" for each in path.prefixes())
                return Answer(utf16.joined(read + character + reverse.ending(after)), False)
            if ours.target != MATCH:
                paths.extend(path, character, _Pair(ours.target, theirs.target, differing, after))
    return PROOF


def _steps(
    pair: _Pair, threads: Threads, reverse: ReverseAutomaton
) -> Iterator[tuple[int, int, Transition, Transition]]:
    """Yield some next characters, the reverse DFA's state beyond them, and what each path does on them."""
    moves = [(mask, after, reverse.states[after]) for mask, after in reverse.moves[pair.state]]
    for mask, after, state in [(threads.edge, 0, reverse.at_end)] * (pair.state == 0) + moves:
        limits.check_deadline()
        for some, ours in state.chosen(pair.ours, mask):
            for fewer, theirs in state.chosen(pair.theirs, some):
                yield fewer, after, ours, theirs


def _after_marks(
    differing: frozenset[_Slot], ours: Sequence[Point], theirs: Sequence[Point], groups: bool
) -> frozenset[_Slot] | None:
    """Return the slots that differ after some marks at one position, or None if a match does."""
    if not (ours or theirs):
        return differing
    for a, b in zip(_writes(ours, groups), _writes(theirs, groups), strict=False):
        written = a.keys() | b.keys()
        differing = (differing - written) | {slot for slot in written if a.get(slot) != b.get(slot)}
        has_ended = (_WHOLE, Kind.CLOSE) in written
        if differing and (has_ended or (_WHOLE, Kind.OPEN) in differing):
            return None
    return differing


def _writes(marks: Sequence[Point], groups: bool) -> Iterator[dict[_Slot, int]]:
    """Yield what some marks write, apart for each match that they touch. 0 unsets a slot."""
    writes: dict[_Slot, int] = {}
    for mark in marks:
        if isinstance(mark.expr, form.Capture) and mark.expr.group == _WHOLE:
            writes[_WHOLE, mark.kind] = 1
            if mark.kind is Kind.CLOSE:
                yield writes
                writes = {}
        elif groups and isinstance(mark.expr, form.Capture):
            writes[mark.expr.group, mark.kind] = 1
            writes[_LAST, Kind.CLOSE] = mark.expr.group
        elif groups:
            cleared = filter(None, mark.expr.groups)
            writes |= {(number, end): 0 for number in cleared for end in (Kind.OPEN, Kind.CLOSE)}
    yield writes
