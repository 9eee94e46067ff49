"""Rewrites that keep every match and every group, under both semantics."""

from __future__ import annotations

from itertools import groupby

from ecmare.core import form
from ecmare.core.form import Alt, Chars, Core, Node, Repeat, Seq
from ecmare.core.traversal import rewrite
from ecmare.core.trie import factor_prefixes
from ecmare.core.tuning import Tuning
from ecmare.support import limits
from ecmare.support.trampoline import Step
from ecmare.unicode.charset import CharSet
from ecmare.vm.first_sets import is_empty_last


def optimise(pattern: Core, tuning: Tuning) -> Core:
    # POSIX shares the text out among groups by how the items are bracketed.
    bracketed = pattern.posix and bool(pattern.root.groups)

    def rule(node: Node, backward: bool) -> Step[Node]:
        if tuning.drop_empty_repeats:
            node = drop_empty_repeat(node, pattern.posix)
        if tuning.flatten:
            node = flatten(node, bracketed)
        if tuning.merge_sets:
            node = merge_sets(node)
        if tuning.merge_repeats:
            node = merge_adjacent_repeats(merge_nested_repeats(node))
        if tuning.drop_minimums:
            node = drop_minimum(node)
        if tuning.factor_prefixes and isinstance(node, Alt) and not backward:
            return factor_prefixes(node.items)
        return node

    return pattern.with_root(rewrite(pattern.root, rule))


def drop_empty_repeat(node: Node, posix: bool) -> Node:
    """`r*` is empty if `r` is strictly nullable: JavaScript rejects each iteration of it.

    This is the rewrite proved in De Santo, Barrière and Pit-Claudel, section 5. POSIX would report
    the groups of such an `r`, so there it needs `r` to have none.
    """
    if (
        isinstance(node, Repeat)
        and node.min == 0
        and node.longest == 0
        and not (posix and node.groups)
    ):
        return form.EMPTY
    return node


def drop_minimum(node: Node) -> Node:
    """`(?:a|){5}` is `(?:a|){0,5}`, which needs no empty iterations to make up its count."""
    if not isinstance(node, Repeat) or node.min == 0 or node.groups:
        return node
    if (node.greedy or node.min == node.max) and is_empty_last(node.body):
        return form.repeat(node.body, 0, node.max)
    return node


def flatten(node: Node, bracketed: bool) -> Node:
    """`a(?:bc)` is `abc`, and `a|(?:b|c)` is `a|b|c`."""
    kind = type(node)
    if kind not in (Seq, Alt) or not any(type(part) is kind for part in node.parts):
        return node
    items: list[Node] = []
    for part in limits.timed(node.parts):
        opens = type(part) is kind and not (
            bracketed and kind is Seq and part.shortest < part.longest
        )
        items += part.parts if opens else [part]
    return form.seq(items) if kind is Seq else form.alt(items)


def merge_sets(node: Node) -> Node:
    """`a|b` is `[ab]`."""
    if not isinstance(node, Alt):
        return node
    items: list[Node] = []
    for are_sets, run in groupby(limits.timed(node.items), lambda item: isinstance(item, Chars)):
        if are_sets:
            items.append(Chars(CharSet.union(item.set for item in run if isinstance(item, Chars))))
        else:
            items += run
    return form.alt(items) if len(items) < len(node.items) else node


def merge_nested_repeats(node: Node) -> Node:
    """For a set `x`, `(?:x{2}){3}` is `x{6}`, and `(?:x{1,2}){0,3}` is `x{0,6}`."""
    inner = node.body if isinstance(node, Repeat) else None
    if not (
        isinstance(node, Repeat) and isinstance(inner, Repeat) and isinstance(inner.body, Chars)
    ):
        return node
    if node.min == node.max and inner.min == inner.max:
        return form.repeat(inner.body, node.min * inner.min, node.min * inner.min)
    if node.greedy and inner.greedy and inner.min <= 1:
        return form.repeat(inner.body, node.shortest, node.longest)
    return node


def merge_adjacent_repeats(node: Node) -> Node:
    """For a set `x`, `x+x*` is `x+` and `xx*` is `x+`: both try the same totals, largest first."""
    if not isinstance(node, Seq) or not any(type(item) is Repeat for item in node.items):
        return node
    items: list[Node] = []
    for item in limits.timed(node.items):
        body = item.body if isinstance(item, Repeat) and item.greedy else None
        if items and isinstance(body, Chars) and _greedy_set(items[-1]) == body.set:
            last = items.pop()
            items.append(
                form.repeat(body, last.shortest + item.shortest, last.longest + item.longest)
            )
        else:
            items.append(item)
    return form.seq(items) if len(items) < len(node.items) else node


def _greedy_set(node: Node) -> CharSet | None:
    body = node.body if isinstance(node, Repeat) and node.greedy else node
    return body.set if isinstance(body, Chars) else None
