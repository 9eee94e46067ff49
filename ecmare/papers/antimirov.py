"""Partial derivatives (Ribeiro, Lopes and Camarão, section 4.3), for small expressions.

The paper has no lookarounds. Taking nullability at a location adds them.
"""

from __future__ import annotations

from ecmare.papers.expressions import ONE, RE, Alt, Cat, Pred, Rec, Star
from ecmare.papers.locations import Location
from ecmare.papers.lookarounds import is_unrolled, null
from ecmare.support.trampoline import run


def partial_derivatives(e: RE, x: Location) -> set[RE]:
    """Return expressions whose union is the derivative. `e` has no intersection or complement."""
    match e:
        case Pred(characters) if x.next() in characters:
            return {ONE}
        case Cat(left, right):
            stay = _followed(partial_derivatives(left, x), right)
            return stay | partial_derivatives(right, x) if run(null(left, x)) else stay
        case Alt(items):
            return {each for item in items for each in partial_derivatives(item, x)}
        case Star(body) if is_unrolled(e):
            return partial_derivatives(Cat(body, e.lowered()), x)
        case Star(body) if e.max > 0:
            return _followed(partial_derivatives(body, x), e.lowered())
        case Rec(_, body):
            return partial_derivatives(body, x)
    return set()


def _followed(expressions: set[RE], tail: RE) -> set[RE]:
    return {Cat(e, tail) for e in expressions}
