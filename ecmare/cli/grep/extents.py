"""Putting a tree between assertions, so that no pattern has to be parsed again."""

from __future__ import annotations

from enum import Enum, auto

from ecmare.support.record import changed
from ecmare.syntax import tree
from ecmare.syntax.posix.named_classes import named_class


class Extent(Enum):
    """What a match must take up."""

    ANY = auto()
    #: No word character stands on either side of it.
    WORD = auto()
    #: It goes from one end of the text to the other.
    LINE = auto()


def delimited(parsed: tree.Tree, extent: Extent) -> tree.Tree:
    """Return the tree with the anchors that `-w` or `-x` ask for."""
    if extent is Extent.ANY:
        return parsed
    if extent is Extent.LINE:
        first, last = tree.Assertion(0, 0, "text-start"), tree.Assertion(0, 0, "text-end")
    else:
        first = tree.Assertion(0, 0, "no-word-before", named_class("word"))
        last = tree.Assertion(0, 0, "no-word-after", named_class("word"))
    root = tree.enclose(first, tree.NonCapturingGroup(0, 0, parsed.root), last)
    return changed(parsed, root=root)
