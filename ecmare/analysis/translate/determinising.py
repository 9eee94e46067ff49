"""Writing out a part of a pattern as its automaton runs it, so that both semantics read it alike.

JavaScript's automaton drops every thread that a match outranks. So the match that it chooses is the
longest text that the automaton accepts, and a regex for those texts has no need of an order.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from ecmare.analysis.deciding.product import Factor
from ecmare.core import form
from ecmare.core.form import TEXT_END, UNBOUNDED, Core, Expr
from ecmare.core.rewrites import flatten, merge_adjacent_repeats, merge_nested_repeats, merge_sets
from ecmare.core.traversal import walk
from ecmare.derivative import regexes
from ecmare.derivative.automaton import Cache
from ecmare.support.graphs import Reachable
from ecmare.unicode.charset import CODE_POINTS, CharSet

#: Beyond these, nobody could read the result.
_MOST_STATES, _MOST_NODES = 40, 300

_START, _END = -1, -2
#: For each state, the regex on its edge to each target.
_Edges = dict[int, dict[int, Expr]]


def determinised(part: Core) -> Expr | None:
    """Return a regex whose longest match is the one that `part` chooses, if there is a short one."""
    is_plain = not part.root.features & ~(form.LAZY | form.RULED_REPEAT)
    if not is_plain or any(map(_looks_about, walk(part.root))):
        return None
    return _of_choices(part)


def _looks_about(expr: Expr) -> bool:
    if type(expr) is form.Peek:
        return not (expr.ahead and expr.negated and expr.set == CODE_POINTS)
    return type(expr) is form.Boundary


def _of_choices(part: Core) -> Expr | None:
    automaton = Factor(part, (), regexes.repeat, Cache()).automaton
    minterms = automaton.alphabet.minterms()
    states = Reachable([automaton.start(automaton.alphabet.edge)])
    targets: list[list[int | None]] = []
    endings: list[Expr | None] = []
    for state in states:
        *moves, last = (automaton.move(state, symbol, bool) for symbol in range(len(minterms) + 1))
        targets.append([states.number(move.target) if move.target else None for move in moves])
        if len(states) > _MOST_STATES:
            return None
        endings.append(form.EMPTY if moves[0].exit else TEXT_END if last.exit else None)
    return regex_of(minterms, targets, endings, _MOST_NODES)


def regex_of(
    minterms: Sequence[CharSet],
    targets: list[list[int | None]],
    endings: list[Expr | None],
    most_nodes: int,
) -> Expr | None:
    """Return a regex for a DFA, unless it is large. A state has a target for each minterm, and an ending."""
    alike = _equivalent(targets, endings)
    edges: _Edges = {_START: {0: form.EMPTY}}
    for number in dict.fromkeys(alike):
        labels: dict[int, list[CharSet]] = {}
        for minterm, target in zip(minterms, targets[number], strict=True):
            if target is not None:
                labels.setdefault(alike[target], []).append(minterm)
        edges[number] = {to: form.Chars(CharSet.union(sets)) for to, sets in labels.items()}
        if ending := endings[number]:
            edges[number][_END] = ending
    return _eliminated(edges, most_nodes)


def _equivalent(targets: list[list[int | None]], endings: list[Expr | None]) -> list[int]:
    """For each state, return the first that accepts the same texts."""
    alike = list(map(endings.index, endings))
    while True:
        rows: list[Hashable] = [
            (own, *(None if to is None else alike[to] for to in row))
            for own, row in zip(alike, targets, strict=True)
        ]
        if (finer := list(map(rows.index, rows))) == alike:
            return alike
        alike = finer


def _eliminated(edges: _Edges, most_nodes: int) -> Expr | None:
    """Remove the states one at a time, each time the one that makes the regex grow least."""

    def growth(state: int) -> tuple[int, int]:
        entries = [row[state].size for at, row in edges.items() if state in row and at != state]
        exits = [expr.size for other, expr in edges[state].items() if other != state]
        return sum(entries) * (len(exits) - 1) + sum(exits) * (len(entries) - 1), -state

    while len(edges) > 1:
        state = min(edges.keys() - {_START}, key=growth)
        exits = edges.pop(state)
        loop = [form.Repeat(exits.pop(state), 0, UNBOUNDED)] if state in exits else []
        for row in edges.values():
            if entry := row.pop(state, None):
                for target, exit in exits.items():
                    way = merge_adjacent_repeats(flatten(form.Seq([entry, *loop, exit]), False))
                    row[target] = _either(row[target], way) if target in row else way
                    if row[target].size > most_nodes:
                        return None
    return edges[_START].get(_END)


def _either(first: Expr, second: Expr) -> Expr:
    """Return the union of two regexes. An empty one comes last, for a dialect that takes the first match."""
    a, b = sorted((first, second), key=lambda expr: not expr.longest)
    if type(b) is form.Seq and not b.items:
        return merge_nested_repeats(form.Repeat(a, 0, 1))
    # What both end with, such as `$`, is written once.
    ours, theirs = (each.parts if type(each) is form.Seq else [each] for each in (a, b))
    if ours and theirs and ours[-1] is theirs[-1] is TEXT_END:
        heads = _either(form.seq(ours[:-1]), form.seq(theirs[:-1]))
        return flatten(form.Seq([heads, TEXT_END]), False)
    return merge_sets(flatten(form.Alt([a, b]), False))
