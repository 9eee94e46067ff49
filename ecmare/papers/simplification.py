"""Simplification with rectification (Ausaf, Dyckhoff and Urban, section 5).

A value of a simplified expression is not one of the original, so each rule comes with a function
that repairs it. To the paper's rules for 0 and 1 this adds the similarity under which derivatives
are finitely many: nested alternations are flattened, and only the leftmost of equal branches stays.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from ecmare.core.values import Branch, Empty, Seq, Value
from ecmare.papers.expressions import ONE, RE, ZERO, Alt, And, Cat, Not
from ecmare.papers.locations import Table, recall
from ecmare.support.trampoline import Step, Task, each

Rectifier = Callable[[Value], Step[Value]]
Simplified = tuple[RE, Rectifier]


def identity(v: Value) -> Value:
    return v


def simp(r: RE, table: Table) -> Step[Simplified]:
    """Return a simpler expression for the same spans, and the rectifier of its POSIX values."""
    return recall(table, (simp, r), partial(_simp, r, table))


def _simp(r: RE, table: Table) -> Task[Simplified]:
    simpler = r
    rectify: Rectifier = identity
    inner = partial(simp, table=table)
    match r:
        case Cat(left, right):
            simpler, rectify = _simp_cat((yield inner(left)), (yield inner(right)))
        case Alt(items):
            simpler, rectify = _simp_alt((yield from each(inner, items)))
        case And(items):  # The value of an `And` or a `Not` is only its text, and needs no repair.
            sides = tuple(side for side, _ in (yield from each(inner, items)))
            simpler = ZERO if ZERO in sides else And(sides)
        case Not(body):
            simpler = Not((yield inner(body))[0])
    return simpler, identity if simpler is r else rectify


def _simp_cat(left: Simplified, right: Simplified) -> Simplified:
    (r1, f1), (r2, f2) = left, right

    def f_seq(v1: Value, v2: Value) -> Task[Value]:
        return Seq(((yield f1(v1)), (yield f2(v2))))

    if ZERO in (r1, r2):
        return ZERO, identity
    if r1 is ONE:
        return r2, lambda v: f_seq(Empty(), v)
    if r2 is ONE:
        return r1, lambda v: f_seq(v, Empty())
    return Cat(r1, r2), lambda v: f_seq(*v.parts)


def _simp_alt(items: list[Simplified]) -> Simplified:
    #: For each branch that stays, the index of its item, and its index in that item if it is an `Alt`.
    origins: dict[RE, tuple[int, int | None]] = {}
    for index, (r, _) in enumerate(items):
        if isinstance(r, Alt):
            for nested, branch in enumerate(r.items):
                origins.setdefault(branch, (index, nested))
        elif r is not ZERO:
            origins.setdefault(r, (index, None))
    branches = tuple(origins)

    def f_alt(v: Value) -> Task[Value]:
        chosen = v if len(branches) > 1 else Branch(0, v)
        assert isinstance(chosen, Branch)
        index, nested = origins[branches[chosen.index]]
        f = items[index][1]
        inner = chosen.value if nested is None else Branch(nested, chosen.value)
        return Branch(index, (yield f(inner)))

    return Alt(branches) if len(branches) > 1 else branches[0] if branches else ZERO, f_alt
