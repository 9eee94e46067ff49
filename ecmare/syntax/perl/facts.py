"""How much text each part of a tree can match, and whether it tries the empty text last."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ecmare.support.record import record
from ecmare.support.trampoline import Step, Task, each, run
from ecmare.syntax import tree

_CONSUMING = frozenset((str, tree.Character, tree.Set))


def plainly_consumes(term: tree.Term) -> bool:
    """Tell from its top level alone whether a term never matches the empty text. False if unsure."""
    if type(term) is not tree.Group and type(term) is not tree.NonCapturingGroup:
        return type(term) in _CONSUMING
    for alternative in term.body.alternatives:
        for piece in alternative.pieces:
            required = piece.atom if type(piece) is tree.Quantified and piece.min else piece
            if type(required) in _CONSUMING:
                break
        else:
            return False
    return True


@record
class Facts:
    shortest: float = 0
    longest: float = 0
    #: Whether it matches the empty text, if at all, only once its other ways have failed.
    is_empty_last: bool = True


class Measurer:
    """Works out the facts of each node once. `groups` has the capturing groups, by number."""

    def __init__(self, groups: Mapping[int, tree.Group]) -> None:
        self._groups = groups
        #: By `id`, since to hash a node is to read all of it. Holding the node keeps its `id` taken.
        self._known: dict[int, tuple[tree.Node, Facts]] = {}

    def facts(self, node: tree.Node) -> Facts:
        return run(self._facts(node))

    def _facts(self, node: tree.Node | str) -> Step[Facts]:
        match node:
            case str():
                return Facts(len(node), len(node))
            case tree.Character() | tree.Set():
                return Facts(1, 1)
            case tree.Assertion() | tree.Keep() | tree.Lookaround():
                return Facts()
        return self._known[id(node)][1] if id(node) in self._known else self._by_parts(node)

    def _by_parts(self, node: tree.Node) -> Task[Facts]:
        if isinstance(node, tree.Backreference):
            parts: Sequence[tree.Node | str] = [self._groups[int(node.group)]]
        else:
            parts = node.pieces if isinstance(node, tree.Alternative) else tree.children(node)
        found: list[Facts] = yield from each(self._facts, parts)
        facts = _either(found) if isinstance(node, tree.Disjunction) else _in_turn(found)
        if isinstance(node, tree.Quantified):
            facts = _repeated(facts, node)
        elif isinstance(node, tree.Atomic | tree.Backreference):  # Each has just one way to match.
            facts = Facts(facts.shortest, facts.longest)
        self._known[id(node)] = node, facts
        return facts


def _in_turn(items: Sequence[Facts]) -> Facts:
    shortest, longest = sum(each.shortest for each in items), sum(each.longest for each in items)
    return Facts(shortest, longest, shortest > 0 or all(each.is_empty_last for each in items))


def _either(branches: Sequence[Facts]) -> Facts:
    first = next((i for i, each in enumerate(branches) if not each.shortest), None)
    is_empty_last = first is None or (
        branches[first].is_empty_last and not any(each.longest for each in branches[first + 1 :])
    )
    return Facts(min(b.shortest for b in branches), max(b.longest for b in branches), is_empty_last)


def _repeated(body: Facts, node: tree.Quantified) -> Facts:
    most = float("inf") if node.max is None else node.max
    shortest, longest = body.shortest * node.min, body.longest and most and body.longest * most
    is_in_order = body.is_empty_last and (node.greedy or node.min == most or not body.longest)
    return Facts(shortest, longest, shortest > 0 or is_in_order)
