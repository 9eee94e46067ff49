"""The literals that a text must hold, somewhere, for a pattern to match in it.

They are read from the syntax tree, so that a pattern whose literals are never seen is never compiled.
They are sought for many patterns at once, so they are *folded* to one form whatever the flags: each
character is one byte, which is the same for all its cases. Other characters may share it.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import Any

from ecmare.support.limits import timed
from ecmare.syntax import tree
from ecmare.unicode.case import simple_case_folding

#: Literals of which a text must hold at least one. With the empty one among them, any text does.
Clause = list[bytes]
#: The literals with which every match begins; whether each match is just one of them; other clauses.
Required = tuple[Clause, bool, Sequence[Clause]]

#: Groups that lie deeper than this are not looked into.
_DEEPEST = 12
#: A clause is ended at about this length, or where its literals would multiply past this number.
_LONGEST = 48
_MOST = 16
_LARGEST_CLASS = 4

_PLAIN = {str, tree.Character}
_ZERO_WIDTH = {tree.Anchor, tree.Assertion, tree.Keep}
_ANY: Clause = [b""]
_UNKNOWN: Required = _ANY, False, ()
_EMPTY: Required = _ANY, True, ()


def folded(text: str, wide: bool = True) -> bytes:
    """Return the folded form of a text. Only if `wide` do the letters beyond ASCII have case."""
    if text.isascii():
        return text.encode().lower()
    canonical = simple_case_folding() if wide else {}
    points = (canonical.get(point, point) for point in map(ord, text))
    return bytes(point if point < 0x80 else point & 0x7F | 0x80 for point in points).lower()


def strength(clause: Clause) -> int:
    """Return the length of a clause's shortest literal. A character beyond ASCII is as rare as two."""
    weakest = min(clause, key=len) if len(clause) > 1 else clause[0]
    return len(weakest) if weakest.isascii() else 2 * len(weakest)


class LiteralFinder:
    """Finds what each pattern of a set requires."""

    #: Whether some literal holds only if the letters beyond ASCII are folded too.
    is_wide = False
    _unicode = False

    def of_tree(self, parsed: tree.Tree) -> Required:
        self._unicode = parsed.unicode
        self._note_flags(parsed.flags)
        return self._disjunction(parsed.root, 0)

    def of_text(self, text: str, flags: str) -> Required:
        """Return what a pattern that matches just `text` requires."""
        self._unicode = True
        self._note_flags(flags)
        return self._plain(text)

    def _note_flags(self, flags: str) -> None:
        if "i" in flags and self._unicode:  # Then k and s have cases beyond ASCII.
            self.is_wide = True

    def _plain(self, text: str) -> Required:
        if len(text) > 2 * _LONGEST:  # The scan may compare a whole literal at every position.
            head, tail = self._plain(text[:_LONGEST]), self._plain(text[-_LONGEST:])
            return head[0], False, [*head[2], *_clauses(tail)]
        if text.isascii():
            return [text.encode().lower()], True, ()
        self.is_wide = True
        # A text may spell an astral character otherwise than the pattern does.
        marked = "".join(
            ["\ud800" if "\ud800" <= c < "\ue000" or c > "\uffff" else c for c in text]
        )
        first, *rest = map(folded, marked.split("\ud800"))
        return [first], not rest, [[literal] for literal in rest if literal]

    def _disjunction(self, node: tree.Disjunction, depth: int) -> Required:
        if len(node.alternatives) == 1:
            return self._in_turn(node.alternatives[0].pieces, depth)
        branches = [each.pieces for each in node.alternatives]
        if not all(branches) and not _are_words(branches):
            return _UNKNOWN
        return _either([self._in_turn(pieces, depth) for pieces in timed(branches)])

    def _in_turn(self, pieces: Sequence[Any], depth: int) -> Required:
        if len(pieces) == 1:
            return self._piece(pieces[0], depth)
        ended: list[Clause] = []
        others: list[Clause] = []
        run = _ANY
        for piece in timed(pieces):
            if type(piece) is str and len(piece) <= _LONGEST and piece.isascii():  # Most are.
                prefixes, is_exact = [piece.encode().lower()], True
            else:
                prefixes, is_exact, more = self._piece(piece, depth)
                others += more
            if prefixes is _ANY or (not is_exact and b"" in prefixes):
                pass
            elif run is _ANY:
                run = prefixes
            elif len(run[0]) < _LONGEST and (len(run) == 1 or len(run) * len(prefixes) <= _MOST):
                run = [first + second for first in run for second in prefixes]
            else:
                ended.append(run)
                run = prefixes
            if not is_exact and (run is not _ANY or not ended):
                ended.append(run)
                run = _ANY
        if not ended:
            return run, True, others
        return ended[0], False, [*others, *ended[1:], *([] if run is _ANY else [run])]

    def _piece(self, piece: Any, depth: int) -> Required:
        kind = type(piece)
        if kind is str:
            return self._plain(piece)
        if kind is tree.Quantified:
            return self._quantified(piece, depth)
        if kind is tree.Character:
            return self._plain(chr(piece.value))
        if kind is tree.CharacterClass:
            return self._class(piece)
        if kind is tree.Set:
            return self._set(piece)
        if kind in _ZERO_WIDTH or (kind is tree.Lookaround and piece.negated):
            return _EMPTY
        if depth == _DEEPEST:
            return _UNKNOWN
        if kind is tree.NonCapturingGroup:
            self._note_flags(piece.add)
        if kind is tree.Group or kind is tree.NonCapturingGroup or kind is tree.Atomic:
            return self._disjunction(piece.body, depth + 1)
        if kind is tree.Lookaround:
            return _ANY, True, _clauses(self._disjunction(piece.body, depth + 1))
        if kind is tree.Intersection:
            sides = [self._in_turn(side.pieces, depth + 1) for side in piece.operands]
            return _ANY, False, [clause for side in sides for clause in _clauses(side)]
        return _UNKNOWN

    def _class(self, node: tree.CharacterClass) -> Required:
        members = [item for item in node.items[:_LARGEST_CLASS] if type(item) is tree.Character]
        if node.negated or node.operator or not 0 < len(members) == len(node.items):
            return _UNKNOWN
        return _either([self._plain(chr(member.value)) for member in members])

    def _set(self, node: tree.Set) -> Required:
        if node.negated or not 0 < sum(map(len, node.members)) <= _LARGEST_CLASS:
            return _UNKNOWN
        return _either([self._plain(chr(point)) for members in node.members for point in members])

    def _quantified(self, node: tree.Quantified, depth: int) -> Required:
        if type(node.atom) is tree.ClassEscape or (node.min == 0 and node.max != 1):
            return _UNKNOWN
        prefixes, is_exact, others = self._piece(node.atom, depth)
        if node.min == 0:
            return (list(dict.fromkeys([*prefixes, b""])), True, ()) if is_exact else _UNKNOWN
        if not is_exact or len(prefixes) > 1:
            return prefixes, is_exact and node.max == 1, others
        count = min(node.min, _LONGEST // (len(prefixes[0]) + 1) + 1)
        return [prefixes[0] * count], node.max == count, others


def _are_words(branches: list[Sequence[Any]]) -> bool:
    return {type(piece) for pieces in branches for piece in pieces} <= _PLAIN


def _clauses(required: Required) -> list[Clause]:
    return [required[0], *required[2]]


def _either(branches: list[Required]) -> Required:
    starts, exactness, others = zip(*branches, strict=True)
    prefixes, is_exact = list(dict.fromkeys(chain.from_iterable(starts))), all(exactness)
    if not any(others):
        return prefixes, is_exact, ()
    best = [max(_clauses(branch), key=strength) for branch in branches]
    return prefixes, is_exact, [list(dict.fromkeys(chain.from_iterable(best)))]
