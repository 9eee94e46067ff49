"""Doing without lookarounds, for a target that has none. The prover checks each result."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import inf

from ecmare.analysis.budgets import at_most
from ecmare.analysis.deciding import assertions
from ecmare.analysis.deciding.outlines import as_peek
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.translate.determinising import regex_of
from ecmare.core import form
from ecmare.core.form import ANY_TEXT, TEXT_END, TEXT_START, UNBOUNDED, Expr
from ecmare.core.lower import for_posix
from ecmare.core.rewrites import flatten
from ecmare.core.shapes import is_anchored
from ecmare.core.traversal import replaced, walk, without_groups
from ecmare.derivative.exploring.texts import Texts, Thread
from ecmare.support.graphs import Reachable
from ecmare.support.record import changed
from ecmare.unicode.charset import CODE_POINTS, CharSet

#: Beyond these the result would be huge. The last is in units of work.
_MOST_STATES, _MOST_NODES, _BUDGET = 1200, 1500, 200_000
_DEEPEST = 30


def without_lookarounds(analysed: Analysed, by_test: bool) -> Iterator[Analysed]:
    """Yield variants with ever fewer lookarounds, the most readable first."""
    folded = analysed.rewritten(lambda expr: _folded(flatten(as_peek(expr), bracketed=False)))
    yield folded
    if not by_test:
        return
    root = folded.root
    while type(root) is form.Capture:
        root = root.body
    branches = root.items if type(root) is form.Alt else [root]
    branches = [_at_the_ends(_at_the_ends(each, ahead=True), ahead=False) for each in branches]
    yield folded.with_root(form.alt(branches))
    plain = [_determinised(folded, each) if _looks(each) else each for each in branches]
    if all(plain):
        yield folded.with_root(form.alt(list(filter(None, plain))))


def _is_edge(expr: Expr) -> bool:
    return type(expr) is form.Peek and expr.negated and expr.set == CODE_POINTS


def _looks(root: Expr) -> bool:
    return any(
        isinstance(e, form.Peek | form.Boundary | form.Look) and not _is_edge(e) for e in walk(root)
    )


def _allowed(peek: form.Peek) -> CharSet:
    return CODE_POINTS - peek.set if peek.negated else peek.set


def _folded(expr: Expr) -> Expr:
    """Fold each test of one character into its neighbour's set: `(?!0)\\d` is `[1-9]`."""
    if type(expr) is not form.Seq:
        return expr
    items: list[Expr] = []
    for run, context in assertions.runs(expr.items):
        if context and any(
            type(each) is form.Boundary for each in run
        ):  # Often half of it is needless.
            made = assertions.as_lookarounds(assertions.condition(form.seq(run), context), context)
            run = list(made.items) if type(made) is form.Seq else [made]
        items += run
    for ahead in (True, False):
        kept: list[Expr] = []
        for item in items[::-1] if ahead else items:
            at = next((i for i in reversed(range(len(kept))) if kept[i].longest), None)
            is_test = type(item) is form.Peek and item.ahead == ahead and not _is_edge(item)
            if is_test and at is not None and (made_one := _narrowed(kept[at], item, _DEEPEST)):
                kept[at] = made_one
            else:
                kept.append(item)
        items = kept[::-1] if ahead else kept
    return flatten(form.Seq(items), bracketed=False)


def _narrowed(expr: Expr, test: Expr, depth: int) -> Expr | None:
    """Return `expr` with its first character, or for a lookbehind its last, held to a test."""
    assert type(test) is form.Peek
    if type(expr) is form.Chars:
        return form.Chars(expr.set & _allowed(test))
    if not expr.shortest or not depth:
        return None
    if type(expr) is form.Repeat:
        one = None if expr.groups else _narrowed(expr.body, test, depth - 1)
        most = expr.max if expr.max == UNBOUNDED else expr.max - 1
        rest = [expr.with_counts(expr.min - 1, most)] * bool(most)
        return one and form.Seq([one, *rest] if test.ahead else [*rest, one])
    indices: Sequence[int] = range(len(expr.parts))
    if type(expr) is form.Seq:
        indices = [0 if test.ahead else len(expr.parts) - 1]
        if optional := _optional_run(expr.items[:: 1 if test.ahead else -1], test, depth):
            return replaced(expr, expr.items[indices[0]], optional)
    parts: list[Expr | None] = list(expr.parts)
    for index in indices:
        parts[index] = _narrowed(expr.parts[index], test, depth - 1)
    return expr.with_parts(list(filter(None, parts))) if parts and all(parts) else None


def _optional_run(inwards: Sequence[Expr], test: form.Peek, depth: int) -> Expr | None:
    """Narrow a run that may be empty, if the character beyond it is sure to pass the test."""
    match inwards:
        case [form.Repeat(min=0) as run, form.Chars() as beyond, *_] if beyond.set <= _allowed(
            test
        ):
            some = _narrowed(run.with_counts(1, max(run.max, 1)), test, depth - 1)
            return some and form.Repeat(some, 0, 1, run.greedy)
    return None


def _at_the_ends(branch: Expr, *, ahead: bool) -> Expr:
    """If only success matters, a last lookahead or a first lookbehind may as well consume."""
    items = list(branch.items) if type(branch) is form.Seq else [branch]
    end = items[-ahead] if items else branch
    if type(end) is form.Peek and end.ahead == ahead and not _is_edge(end):
        edge = [TEXT_END if ahead else TEXT_START] * end.negated
        ways = [form.Chars(_allowed(end)), *edge]
        items[-ahead] = form.alt(ways if ahead else ways[::-1])
    elif isinstance(end, form.Look) and end.ahead == ahead and not end.negated:
        items[-ahead] = end.body
    return flatten(form.Seq(items), bracketed=False)


def _determinised(analysed: Analysed, branch: Expr) -> Expr | None:
    """Return a pattern with no lookaround that a search finds in the same texts, by way of a DFA."""
    tests = (e for e in walk(branch) if isinstance(e, form.Peek | form.Look | form.Boundary))
    looks_behind = any(isinstance(e, form.Boundary) or not e.ahead for e in tests)
    before = [ANY_TEXT] * (looks_behind and not is_anchored(branch))
    whole = form.Seq([*before, without_groups(branch), ANY_TEXT])
    core = changed(analysed.lowered.with_root(whole), joins_surrogates=False)
    with at_most(_BUDGET):
        found = _regex_for(Texts(for_posix(core)))
        return found and flatten(form.Seq([*[TEXT_START] * looks_behind, found]), bracketed=False)
    return None


def _regex_for(texts: Texts) -> Expr | None:
    kinds = range(len(texts.kinds))
    states = Reachable([frozenset([texts.start])])
    targets: list[list[int | None]] = []
    for state in states:
        afters = (frozenset(_live(texts, state, kind)) for kind in kinds)
        targets.append([states.number(after) if after else None for after in afters])
        if len(states) > _MOST_STATES:
            return None
    accepting = {n for n, state in enumerate(states) if any(not texts.distance(t) for t in state)}
    # From a state that accepts every text, nothing more need be read.
    done = set(accepting)
    while undone := {n for n in done if not done.issuperset(targets[n])}:
        done -= undone
    endings: list[Expr | None] = [None] * len(states)
    for number in accepting:
        endings[number] = form.EMPTY if number in done else TEXT_END
        targets[number] = [None] * len(kinds) if number in done else targets[number]
    minterms = [kind.members for kind in texts.kinds]
    return regex_of(minterms, targets, endings, _MOST_NODES) if accepting else form.Chars(CharSet())


def _live(texts: Texts, state: frozenset[Thread], kind: int) -> Iterator[Thread]:
    afters = (to for thread in state for to in texts.after(thread, kind))
    return (each for each in afters if texts.distance(each) < inf)
