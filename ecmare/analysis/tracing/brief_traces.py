"""A trace without its plumbing: what was tried, what matched, and what was taken back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ecmare.analysis.tracing.conventions import ASSERTION, FIRST_STEP, LOOKAROUND, READERS, REPEAT
from ecmare.analysis.tracing.traces import Event, Trace
from ecmare.spec.extensions import standard_children
from ecmare.support.display import quoted, shortened
from ecmare.support.walks import preorder
from ecmare.syntax import tree
from ecmare.unicode import utf16


def brief(traced: Trace, root: tree.Node) -> list[Event]:
    """Return an event for each thing tried, matched or taken back. Its `title` says what happened."""
    #: An event of a repeat or a lookaround has the span of its body. This finds the whole node.
    holders = {
        (REPEAT if isinstance(node, tree.Quantified) else LOOKAROUND, inner.start, inner.end): node
        for node in preorder(root, standard_children)
        if isinstance(node, tree.Quantified | tree.Lookaround)
        for inner in preorder(standard_children(node)[0], _same_matcher)
    }
    events: list[Event] = []
    #: Consecutive reads by one part of the pattern make one event. This is where the first began.
    run_start: int | None = None
    for event, following in pairwise(_with_ending(traced)):
        if event.title.startswith(READERS) and event.kind != "fail":
            if run_start is not None and events[-1].span == event.span:
                events.pop()
            else:
                run_start = event.position
            told = f"matches {_between(traced, run_start, following.position)}"
            events.append(replace(following, title=told, kind="", span=event.span))
            continue
        title = LOOKAROUND if event.title.startswith(LOOKAROUND) else event.title
        holder = holders.get((title, *event.span)) if event.span else None
        node = root if event.kind == "match" else holder
        if told := _outcome(event, node):
            if event.kind == "backtrack" and event.position != events[-1].position:
                given_back = _between(traced, event.position, events[-1].position)
                told = f"gives back {given_back}, and {told}"
            span = (node.start, node.end) if node else event.span
            events.append(replace(event, title=told, span=span))
            run_start = None
    return [replace(event, section="", steps=[]) for event in events]


def _same_matcher(node: tree.Node) -> Sequence[tree.Node]:
    """Return the child whose matcher serves for `node` too, if one does."""
    is_wrapper = isinstance(node, tree.NonCapturingGroup | tree.Disjunction | tree.Alternative)
    children = standard_children(node)
    return children if is_wrapper and len(children) == 1 else ()


def _with_ending(traced: Trace) -> list[Event]:
    """Return the events, with one added for a match, and the last repeated so that it starts a pair."""
    *events, last = traced.events
    if last.kind != "match" or traced.match is None:
        return [*events, last, *[last] * (last.kind == "fail")]
    end = utf16.View(traced.text, False).to_text(traced.match.span_utf16()[1])
    match = replace(last, position=end, title="")
    return [*events, replace(last, kind=""), match, match]


def _outcome(event: Event, node: tree.Node | None) -> str:
    """Describe an event other than a successful read, or return "" if it is not worth a line."""
    if event.kind in ("attempt", "match"):
        return "starts" if event.kind == "attempt" else "has matched"
    if event.kind == "backtrack":
        if isinstance(node, tree.Quantified):
            return "stops repeating" if node.greedy else "repeats once more"
        return "tries the next alternative"
    if event.title.startswith(READERS):
        return "fails"
    _, _, step = event.steps[0].partition(".")
    if not event.title.startswith(ASSERTION) or "." in step:
        return ""
    return "looks" if node and step == FIRST_STEP else "fails" if event.kind == "fail" else "holds"


def _between(traced: Trace, a: int, b: int) -> str:
    return quoted(shortened(traced.text[min(a, b) : max(a, b)], 30))
