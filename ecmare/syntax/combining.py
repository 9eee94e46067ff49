"""Making one tree out of others, so that no pattern has to be parsed again."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

from ecmare.syntax import tree
from ecmare.syntax.posix.named_classes import word_class


def has_backreference(parsed: tree.Tree) -> bool:
    return any(isinstance(node, tree.Backreference) for node in tree.walk(parsed.root))


def alternation(trees: Sequence[tree.Tree]) -> tree.Tree:
    """Join trees that have the same flags and no backreference. Their groups lose their names."""
    if len(trees) == 1:
        return trees[0]
    alternatives = tuple(each for parsed in trees for each in parsed.root.alternatives)
    offsets = accumulate((parsed.groups.count for parsed in trees), initial=0)
    numbers = tuple(
        offset + number
        for parsed, offset in zip(trees, offsets, strict=False)
        for number in parsed.groups.closing_order
    )
    root = tree.Disjunction(0, 0, alternatives)
    return tree.Tree("", trees[0].flags, root, tree.Groups(numbers, {}))


def whole_text(parsed: tree.Tree) -> tree.Tree:
    """Return a tree that matches only from one end of a text to the other."""
    return _between(tree.Anchor(0, 0, "^"), parsed, tree.Anchor(0, 0, "$"))


def whole_word(parsed: tree.Tree) -> tree.Tree:
    """Return a tree that matches only where no word character stands on either side."""
    word = tree.enclose(word_class(0, 0))
    before, after = (tree.Lookaround(0, 0, word, ahead, True) for ahead in (False, True))
    return _between(before, parsed, after)


def _between(before: tree.Term, parsed: tree.Tree, after: tree.Term) -> tree.Tree:
    first, last = (tree.NonCapturingGroup(0, 0, tree.enclose(t), "", "im") for t in (before, after))
    root = tree.enclose(first, tree.NonCapturingGroup(0, 0, parsed.root), last)
    return tree.Tree(parsed.source, parsed.flags, root, parsed.groups)
