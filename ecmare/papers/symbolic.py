"""Symbolic derivatives and their finiteness (Zhuchko, Maarand, Veanes and Ebner, 4 and 5).

Each operator is pushed down to the leaves of a transition regex, and `pieces` takes every ordered
sum. Both grow very fast, so these are for small expressions.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import permutations, product
from typing import TypeAlias

from ecmare.papers.expressions import ONE, RE, ZERO, Alt, And, Cat, Look, Not, Pred, Rec, Star
from ecmare.papers.locations import Location
from ecmare.papers.lookarounds import is_unrolled, null
from ecmare.support.record import record
from ecmare.support.trampoline import run


@record
class Ite:
    """`then` where `condition` is nullable, and `otherwise` elsewhere."""

    condition: RE
    then: TransitionRegex
    otherwise: TransitionRegex


TransitionRegex: TypeAlias = RE | Ite


def lift(operator: Callable[[tuple[RE, ...]], RE], *operands: TransitionRegex) -> TransitionRegex:
    """Apply an operator on expressions to transition regexes (4.1)."""
    for index, f in enumerate(operands):
        if isinstance(f, Ite):
            before, after = operands[:index], operands[index + 1 :]
            then, otherwise = (lift(operator, *before, g, *after) for g in (f.then, f.otherwise))
            return Ite(f.condition, then, otherwise)
    return operator(tuple(f for f in operands if isinstance(f, RE)))


def delta(r: RE) -> TransitionRegex:
    """Return the symbolic derivative (4.1)."""
    match r:
        case Pred() if r is not ZERO:
            return Ite(Look(r, True, False), ONE, ZERO)
        case Cat(left, right):
            stay = lift(_cat, delta(left), right)
            return Ite(left, lift(Alt, stay, delta(right)), stay)
        case Alt(items) | And(items):
            return lift(type(r), *map(delta, items))
        case Star(body) if is_unrolled(r):
            return delta(Cat(body, r.lowered()))
        case Star(body) if r.max > 0:
            return lift(_cat, delta(body), r.lowered())
        case Not(body):
            return lift(lambda operands: Not(*operands), delta(body))
        case Rec(_, body):
            return delta(body)
    return ZERO


def _cat(operands: tuple[RE, ...]) -> RE:
    return Cat(*operands)


def evaluate(f: TransitionRegex, x: Location) -> RE:
    """Return the leaf that a location selects (4.2)."""
    while isinstance(f, Ite):
        f = f.then if run(null(f.condition, x)) else f.otherwise
    return f


def lvs(f: TransitionRegex) -> list[RE]:
    """Return the leaves, whether or not a location can select them (4.3)."""
    return lvs(f.then) + lvs(f.otherwise) if isinstance(f, Ite) else [f]


def steps(r: RE, n: int) -> set[RE]:
    """Return the leaves of the `n`th symbolic derivatives, one for each class of `normal` (4.3)."""
    return {normal(e) for d in steps(r, n - 1) for e in lvs(delta(d))} if n else {normal(r)}


def normal(r: RE) -> RE:
    """Return what all expressions similar to `r` have in common (5.2).

    Unions are flat and hold the leftmost of equal branches. As in the paper, that does not reach
    into a repeat, a lookaround or the right of a concatenation. Groups make no difference.
    """
    match r:
        case Alt(items):
            return _sum(list(dict.fromkeys(s for item in items for s in summands(normal(item)))))
        case And(items):
            return And(tuple(map(normal, items)))
        case Cat(left, right):
            return Cat(normal(left), right)
        case Not(body):
            return Not(normal(body))
        case Rec(_, body):
            return normal(body)
    return r


def summands(r: RE) -> Sequence[RE]:
    return r.items if isinstance(r, Alt) else (r,)


def pieces(r: RE) -> set[RE]:
    """Return the expressions of which every derivative of `r` is similar to a sum (5.3)."""
    match r:
        case Alt(items):
            return {piece for item in items for piece in pieces(item)}
        case And(items):
            return set(map(And, product(*(sums(pieces(item)) for item in items))))
        case Not(body):
            return set(map(Not, sums(pieces(body))))
        case Cat(left, right):
            return {Cat(s, right) for s in sums(pieces(left))} | pieces(right)
        case Star(body) if r.max > 0:
            rest = r.lowered()
            later = {r} if rest is r else {r, *pieces(rest)}
            return later | {Cat(s, rest) for s in sums(pieces(body))}
        case Rec(_, body):
            return pieces(body)
    return {r, ONE, ZERO}


def sums(parts: set[RE]) -> set[RE]:
    """Return the union of each subset that is not empty, in each order: the paper's ⊕."""
    return {_sum(some) for n in range(len(parts)) for some in permutations(parts, n + 1)}


def _sum(parts: Sequence[RE]) -> RE:
    return parts[0] if len(parts) == 1 else Alt(tuple(parts))
