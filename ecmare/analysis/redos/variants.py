"""Patterns near a given one, which have an automaton where it has none, or a smaller one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TypeGuard

from ecmare.analysis.generating.references import (
    any_text_of,
    literally,
    referred_bodies,
    unconstrained,
)
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.redos.decidable import undecidable_parts, with_atomic_groups
from ecmare.backtracker.points import Stretched, Undecided
from ecmare.core import form
from ecmare.core.form import UNBOUNDED, Expr
from ecmare.core.lower import under
from ecmare.core.rules import RULES_OF
from ecmare.core.samples import sample
from ecmare.core.traversal import rewrite
from ecmare.support.walks import preorder

#: A repeat that can go round more often than this has a large count.
_FEW = 4
_SAMPLES = 3


def with_own_rules(analysed: Analysed) -> Analysed:
    """Return the pattern with the rules of its semantics already on the nodes, for its variants."""
    rules = RULES_OF[analysed.semantics]
    return analysed.with_root(under(rules, analysed.lowered, analysed.sources).root)


def has_large_count(expr: Expr) -> bool:
    return has_count(expr) and expr.max > _FEW


def loosened(analysed: Analysed, *, counts: bool = False) -> Analysed:
    """Return a pattern that has every path of `analysed`, and perhaps more, but has an automaton.

    If `counts`, it has no large count either.
    """
    analysed = with_atomic_groups(analysed)
    bodies, is_undecidable = referred_bodies(analysed.root), undecidable_parts(analysed, counts)

    def rule(expr: Expr) -> Expr:
        loose: Expr
        if is_undecidable(expr):
            loose = (
                any_text_of(expr, bodies)
                if type(expr) is form.Backreference
                else unconstrained(expr)
            )
        elif counts and has_large_count(expr):
            loose = _unbounded(expr, Stretched if expr.longest < UNBOUNDED else form.Repeat)
        else:
            return expr
        return form.Seq([analysed.standing_for(expr, loose), Undecided()])

    return analysed.rewritten(rule)


def _unbounded(expr: Expr, kind: type[form.Repeat] = form.Repeat) -> Expr:
    assert type(expr) is form.Repeat
    # Forced iterations may be empty, but that takes no more than a constant.
    return kind(expr.body, min(expr.min, 1), UNBOUNDED, expr.greedy, expr.rules)


def without_last_run(analysed: Analysed) -> Analysed:
    """Cut each repeat of a set that ends the pattern to its minimum. What lies past that is read once."""

    def endings(expr: Expr) -> Sequence[Expr]:
        is_optional = type(expr) is form.Repeat and expr.max == 1
        if is_optional or isinstance(expr, form.Alt | form.Capture):
            return expr.parts
        return expr.items[-1:] if type(expr) is form.Seq else ()

    last = set(preorder(analysed.root, endings))

    def rule(expr: Expr) -> Expr:
        if expr in last and type(expr) is form.Repeat and type(expr.body) is form.Chars:
            return expr.with_counts(expr.min, expr.min)
        return expr

    return analysed.rewritten(rule)


def has_count(expr: Expr) -> TypeGuard[form.Repeat]:
    return type(expr) is form.Repeat and 1 < expr.max < UNBOUNDED and expr.longest > 0


def without_bounds(analysed: Analysed) -> Analysed:
    return analysed.rewritten(lambda expr: _unbounded(expr) if has_count(expr) else expr)


def for_length(analysed: Analysed, length: int) -> Analysed:
    """Drop each maximum that a text of that length cannot reach, so that its count is not unrolled."""

    def rule(expr: Expr) -> Expr:
        if has_count(expr) and expr.max - expr.min > length:
            return expr.with_counts(expr.min, UNBOUNDED)
        return expr

    return analysed.rewritten(rule)


def approximations(analysed: Analysed) -> Iterator[Analysed]:
    """Yield patterns with a small automaton, on whose slow texts `analysed` may be slow too."""
    narrow = analysed.rewritten(_narrowed)
    bodies = referred_bodies(narrow.root)

    def emptied(expr: Expr) -> Expr:
        return form.EMPTY.unshared() if type(expr) is form.Backreference else expr

    def copied(expr: Expr) -> Expr:
        if type(expr) is not form.Backreference:
            return expr
        body = bodies[expr.numbers.bounds[0]] if expr.numbers else form.EMPTY
        copy = rewrite(body, lambda part, _: emptied(part).unshared(), leaves=True)
        return narrow.standing_for(expr, copy)

    def spelt(texts: dict[int, str], expr: Expr) -> Expr:
        """Put one text in place of a group and of its references."""
        if type(expr) is form.Backreference:
            text = texts.get(min(expr.numbers, default=0), "")
        elif type(expr) is form.Capture and expr.group in texts:
            text = texts[expr.group]
        else:
            return expr
        return narrow.standing_for(expr, literally(text, narrow.lowered))

    for variety in range(_SAMPLES if bodies else 0):
        texts = {number: sample(body, variety) for number, body in bodies.items()}
        yield narrow.rewritten(partial(spelt, texts))
    yield narrow.rewritten(copied)
    if bodies:
        yield narrow.rewritten(emptied)


def _narrowed(expr: Expr) -> Expr:
    if type(expr) is form.Repeat and expr.min + _FEW < expr.max < UNBOUNDED:
        return expr.with_counts(expr.min, expr.min + 2)
    return unconstrained(expr)
