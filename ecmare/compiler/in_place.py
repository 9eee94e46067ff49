"""Patterns without `u` that can read a text with astral characters in place.

`.` takes half of an astral character, but `"[^"]*"` takes both halves or neither. If a pattern can
never stop between them, it finds the same matches with each astral character read as one, so long
as the sets that hold the halves are given the wholes too.
"""

from __future__ import annotations

from ecmare.compiler.first_sets import FirstSets, Follow, coarse, next_of
from ecmare.core import form
from ecmare.core.form import UNBOUNDED, Core, Expr
from ecmare.core.shapes import is_anchored, top_level_items
from ecmare.core.traversal import rewrite
from ecmare.support import limits
from ecmare.support.typing import Any
from ecmare.support.walks import preorder
from ecmare.unicode.charset import ASTRAL, NONE, SURROGATES, TRAILS

#: Which calls can read in place, as in ecmare/kernel/program/program.h.
NEVER, IF_ANCHORED, ALWAYS = range(3)


def when_in_place(pattern: Core) -> int:
    root = pattern.root
    if not pattern.sees_surrogates:
        return ALWAYS
    if pattern.unicode or root.features & (form.LOOKS_FAR | form.NEEDS_BACKTRACKING | form.BOOLEAN):
        return NEVER
    first_sets = FirstSets()
    if not _stops_whole(root, first_sets):
        return NEVER
    return ALWAYS if _starts_whole(root, first_sets) else IF_ANCHORED


def reads_in_place(pattern: Core) -> bool:
    return when_in_place(pattern) == ALWAYS


def loosened(root: Expr) -> Expr:
    """Return an expression that consumes, with astral characters whole, whatever `root` does by halves.

    A set that can take one half takes the whole character, or nothing. That is enough for a prefilter.
    """

    def rule(expr: Expr, _: bool) -> Expr:
        if isinstance(expr, form.Chars) and not expr.set.isdisjoint(SURROGATES):
            return form.Repeat(form.Chars(expr.set | ASTRAL), 0, 1)
        return expr

    return rewrite(root, rule, leaves=True)


def widened(pattern: Core, sources: dict[Expr, Any] | None = None) -> Core:
    """Add the astral characters to each set that holds their halves."""

    def rule(expr: Expr, _: bool) -> Expr:
        if isinstance(expr, form.Chars) and expr.set >= SURROGATES:
            return form.Chars(expr.set | ASTRAL)
        if isinstance(expr, form.Peek) and expr.set >= SURROGATES:
            return form.Peek(expr.set | ASTRAL, expr.ahead, expr.negated)
        return expr

    if pattern.unicode or not pattern.sees_surrogates:
        return pattern
    return pattern.with_root(rewrite(pattern.root, rule, leaves=True, sources=sources))


def _is_open_run(expr: Expr) -> bool:
    """Tell whether `expr` is `*` or `+` of a set that holds every half."""
    if type(expr) is not form.Repeat or type(expr.body) is not form.Chars:
        return False
    return expr.min <= 1 and expr.max == UNBOUNDED and expr.body.set >= SURROGATES


def _starts_whole(root: Expr, first_sets: FirstSets) -> bool:
    """A run that could start at a second half would already have matched from the first."""
    if is_anchored(root):
        return True
    return root.shortest > 0 and (
        first_sets.starts(root, NONE).isdisjoint(TRAILS) or _is_open_run(top_level_items(root)[0])
    )


def _stops_whole(root: Expr, first_sets: FirstSets) -> bool:
    """Check each leaf against the characters that can follow it."""

    def parts(pair: tuple[Expr, Follow]) -> list[tuple[Expr, Follow]]:
        expr, follow = pair
        if isinstance(expr, form.Seq):
            pairs = []
            for item in limits.timed(expr.items[::-1]):
                pairs.append((item, follow))
                follow = first_sets.starts(item, next_of(follow))
            return pairs
        if isinstance(expr, form.Repeat) and _is_open_run(expr):
            return []
        if isinstance(expr, form.Repeat):
            again = first_sets.starts(expr.body, NONE) if expr.max > 1 else NONE
            follow = coarse(again | next_of(follow))
        return [(part, follow) for part in expr.parts]

    def is_safe(expr: Expr, follow: Follow) -> bool:
        if isinstance(expr, form.Repeat) and _is_open_run(expr):
            return expr.greedy if follow is None else follow.isdisjoint(TRAILS)
        if isinstance(expr, form.Peek) and expr.set >= SURROGATES:
            return True
        return not isinstance(expr, form.Chars | form.Peek) or expr.set.isdisjoint(SURROGATES)

    start: tuple[Expr, Follow] = root, None
    return all(is_safe(*pair) for pair in preorder(start, parts))
