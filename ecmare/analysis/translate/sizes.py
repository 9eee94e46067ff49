"""Keeping a pattern within a target's limits on counts and on size."""

from __future__ import annotations

from math import inf

from ecmare.analysis.patterns import Analysed
from ecmare.analysis.translate.writer import refusal
from ecmare.core import form
from ecmare.core.form import UNBOUNDED, Expr
from ecmare.core.traversal import walk, without_groups
from ecmare.support.limits import timed
from ecmare.syntax.dialect import Dialect
from ecmare.syntax.printer import Printer

#: A repeat is split into at most this many.
_MOST_PIECES = 100
#: Rust and PCRE2 allow 250 levels of nesting, and Rust counts a repeat and a sequence among them.
_DEEPEST = 240


def within_limits(analysed: Analysed, target: Dialect) -> Analysed:
    """Split the counts that are too large. Raise `UnsupportedError` if the pattern would be huge."""
    if (most := target.printer().can.most_product) < inf:
        analysed = analysed.rewritten(lambda expr: _split(analysed, target, expr, int(most)))
    for member in target.members:
        printer = member.printer()
        if printer.can.most_size < inf and (part := _too_large(analysed.root, printer)):
            raise refusal(analysed, member, "this within its limit on a pattern's size", part)
    return analysed


def _count(expr: Expr) -> int:
    """Return how many copies of its body a repeat stands for."""
    if type(expr) is not form.Repeat:
        return 1
    return max(expr.min if expr.max == UNBOUNDED else expr.max, 1)


def _product(root: Expr) -> int:
    products: dict[Expr, int] = {}
    for expr in timed([*walk(root)][::-1]):
        products[expr] = _count(expr) * max((products[part] for part in expr.parts), default=1)
    return products[root]


def _split(analysed: Analysed, target: Dialect, expr: Expr, most: int) -> Expr:
    """Write `x{1500,2100}` as `x{1000}x{500}x{0,600}`. Only the first piece keeps its groups."""
    if type(expr) is not form.Repeat or _count(expr) == 1 or _product(expr) <= most:
        return expr
    step = most // _product(expr.body)
    spare = 0 if expr.max == UNBOUNDED else expr.max - expr.min
    if _count(expr) > step * _MOST_PIECES:
        raise refusal(analysed, target, f"counts that multiply to far more than {most:,}", expr)
    counts = [(n, n) for n in _parts(expr.min, step)] + [(0, n) for n in _parts(spare, step)]
    counts += [(0, UNBOUNDED)] * (expr.max == UNBOUNDED)
    bodies = [expr.body, *[without_groups(expr.body)] * len(counts)]
    pieces = (form.Repeat(b, *n, expr.greedy) for b, n in zip(bodies, counts, strict=False))
    return form.Seq(list(pieces))


def _parts(total: int, step: int) -> list[int]:
    return [min(step, total - start) for start in range(0, total, step)]


def _too_large(root: Expr, printer: Printer) -> Expr | None:
    """Return the least part that is too large or too deep."""
    sizes: dict[Expr, float] = {}
    depths: dict[Expr, int] = {}
    for expr in timed([*walk(root)][::-1]):
        size = 2 + sum(sizes[part] for part in expr.parts)
        if type(expr) is form.Chars or type(expr) is form.Peek:
            size = printer.weight(expr.set)
        elif type(expr) is form.Repeat and (printer.can.copies_runs or expr.body.parts):
            size = (size + 8 * (not printer.can.copies_runs)) * _count(expr)
        sizes[expr] = size
        depths[expr] = 1 + (type(expr) is form.Repeat) + max([0, *(depths[p] for p in expr.parts)])
        if size > printer.can.most_size or depths[expr] > _DEEPEST:
            return expr
    return None
