"""Putting a tree between assertions, so that no pattern has to be parsed again."""

from __future__ import annotations

from enum import Enum, auto

from ecmare.syntax import tree
from ecmare.syntax.posix.named_classes import word_class


class Extent(Enum):
    """What a match must take up."""

    ANY = auto()
    #: No word character stands on either side of it.
    WORD = auto()
    #: It goes from one end of the text to the other.
    LINE = auto()


def delimited(parsed: tree.Tree, extent: Extent) -> tree.Tree:
    sides: list[tree.Term]
    if extent is Extent.ANY:
        return parsed
    if extent is Extent.LINE:
        sides = [tree.Anchor(0, 0, kind) for kind in "^$"]
    else:
        word = tree.enclose(word_class(0, 0))
        sides = [tree.Lookaround(0, 0, word, ahead, True) for ahead in (False, True)]
    first, last = (tree.NonCapturingGroup(0, 0, tree.enclose(side), "", "im") for side in sides)
    root = tree.enclose(first, tree.NonCapturingGroup(0, 0, parsed.root), last)
    return tree.Tree(parsed.source, parsed.flags, root, parsed.groups)
