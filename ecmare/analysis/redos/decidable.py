"""Which atomic groups, conditionals and references a thread can decide, by what it remembers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from math import inf, prod

from ecmare.analysis.generating.references import referred_bodies
from ecmare.analysis.patterns import Analysed
from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.references import backreferences, self_tested_groups
from ecmare.core.traversal import walk
from ecmare.support.trampoline import Task, each, run

#: A thread remembers a group's text if the group has at most this many, as `(["'])` has two.
_MOST_TEXTS = 16


def undecidable_parts(analysed: Analysed, without_texts: bool) -> Callable[[Expr], bool]:
    """Return a test for the parts that have no automaton. `without_texts` makes every reference one."""
    root, sources = analysed.root, analysed.sources
    if not root.features & form.NEEDS_BACKTRACKING:
        return lambda _: False
    # A lookaround's body is a thread apart, and hands no groups back.
    looks = [expr for expr in walk(root) if type(expr) is form.Look]
    lost = {number for look in looks for number in look.groups} | self_tested_groups(root)
    bodies = referred_bodies(root).items()
    vague = {n for n, body in bodies if without_texts or run(_texts(body)) > _MOST_TEXTS}
    # Rewriting makes new nodes, but each keeps its source.
    behind = {id(sources.get(expr)) for expr in _behind(root)}

    def is_undecidable(expr: Expr) -> bool:
        if type(expr) is form.Backreference:
            is_unknown = not (lost | vague).isdisjoint(expr.numbers)
        elif type(expr) is form.Conditional:
            is_unknown = expr.group in lost
        elif type(expr) is form.Atomic:
            is_unknown = False
        else:
            return False
        return is_unknown or id(sources.get(expr)) in behind

    return is_undecidable


def _behind(root: Expr) -> set[Expr]:
    """Return the parts that lie in a lookbehind."""
    looks = (expr for expr in walk(root) if type(expr) is form.Look and not expr.ahead)
    return {part for look in looks for part in walk(look)}


def _texts(expr: Expr) -> Task[float]:
    """Return at least the number of texts that `expr` can match."""
    if isinstance(expr, form.Chars):
        return len(expr.set)
    if expr.longest == 0 or expr.longest > _MOST_TEXTS:
        return inf if expr.longest else 1
    counts = yield from each(_texts, expr.parts)
    if isinstance(expr, form.Repeat):
        return float(sum(counts[0] ** n for n in range(expr.min, expr.max + 1)))
    return float(sum(counts) if isinstance(expr, form.Alt | form.Conditional) else prod(counts))


def with_atomic_groups(analysed: Analysed) -> Analysed:
    """Read `(?=(x))\\1`, which is how JavaScript spells an atomic group, as one."""
    root = analysed.root
    if not (root.features & form.BACKREFERENCE and root.features & form.LOOKAROUND):
        return analysed
    references = backreferences(root)
    uses, behind = Counter(n for expr in references for n in expr.numbers), _behind(root)

    def is_idiom(look: Expr, reference: Expr) -> bool:
        if type(look) is not form.Look or type(reference) is not form.Backreference:
            return False
        group = look.body.group if type(look.body) is form.Capture else 0
        is_plain = look.ahead and not look.negated and reference not in behind
        return is_plain and list(reference.numbers) == [group] and uses[group] == 1

    def rule(expr: Expr) -> Expr:
        pairs = [
            pair for pair in pairwise(expr.parts) if type(expr) is form.Seq and is_idiom(*pair)
        ]
        new: dict[Expr, Expr] = {reference: form.EMPTY for _, reference in pairs}
        new |= {look: analysed.standing_for(look, form.Atomic(look.parts[0])) for look, _ in pairs}
        return form.Seq([new.get(item, item) for item in expr.parts]) if pairs else expr

    return analysed.rewritten(rule)
