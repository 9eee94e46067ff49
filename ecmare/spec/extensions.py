"""The nodes of other dialects, in the standard's terms."""

from __future__ import annotations

from ecmare.spec.records import FAILURE, Continuation, Matcher, MatchResult, MatchState, Outcome
from ecmare.support.limits import timed
from ecmare.support.trampoline import TailCall, Task
from ecmare.syntax import tree
from ecmare.syntax.assertions import ways_to_hold


def standard_children(node: tree.Node) -> list[tree.Node]:
    """Return the children of a node, with each `Assertion` and `Keep` expanded into productions."""
    return list(map(_expanded, timed(tree.children(node))))


def _expanded(node: tree.Node) -> tree.Node:
    span = node.start, node.end
    if isinstance(node, tree.Keep):
        return tree.Group(*span, tree.either(*span, []).body)
    if not isinstance(node, tree.Assertion):
        return node

    def look(ahead: bool, negated: bool, *body: tree.Term) -> tree.Term:
        return tree.Lookaround(*span, tree.enclose(*body), ahead, negated)

    anchor = tree.Anchor(*span, "^" if node.kind == "text-start" else "$")
    edge = tree.NonCapturingGroup(*span, tree.enclose(anchor), "", "m")
    if node.kind in ("text-start", "text-end"):
        return edge
    if node.kind == "last-line-end":
        return tree.either(*span, [edge], [look(True, False, tree.Character(*span, 0x0A), edge)])
    ways = (
        [look(test.ahead, test.negated, tree.Set(*span, (test.set,))) for test in tests]
        for tests in ways_to_hold(node.kind, node.word)
    )
    return tree.either(*span, *ways)


def first_match_only(m: Matcher) -> Matcher:
    """Return the matcher of an atomic group, which no production can express."""

    def matcher(x: MatchState, c: Continuation) -> Task[MatchResult]:
        r: MatchResult = yield m(x, lambda y: y)
        return FAILURE if r is FAILURE else TailCall(c, r)

    return matcher


def by_group(number: int, m1: Matcher, m2: Matcher) -> Matcher:
    """Return the matcher of a conditional, which runs `m1` if a group has taken part, or else `m2`."""

    def matcher(x: MatchState, c: Continuation) -> Outcome:
        return TailCall(m2 if x.captures[number] is None else m1, x, c)

    return matcher
