"""Symbolic derivatives (Zhuchko, Maarand, Veanes and Ebner, section 4).

`delta` derives a term once, for all locations. The result is a transition regex, whose conditions
are decided when it is evaluated at one. The paper pushes each operator down to the leaves, which
can square the tree at every step. Here `Lifted` holds the operator until evaluation.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import TypeAlias

from ecmare.derivative import regexes
from ecmare.derivative.locations import Location, nullable
from ecmare.derivative.regexes import (
    EMPTY,
    NOTHING,
    Chars,
    Complement,
    Concat,
    Intersection,
    Repeat,
    Term,
    Union,
)
from ecmare.support.record import record
from ecmare.support.trampoline import Step, Task, each


@record
class If:
    """`then` where `condition` is nullable, and `otherwise` elsewhere."""

    condition: Term
    then: Transition
    otherwise: Transition


@record
class Lifted:
    operator: Callable[[Sequence[Term]], Term]
    operands: Sequence[Transition]


Transition: TypeAlias = Term | If | Lifted


def delta(term: Term, known: dict[Term, Transition]) -> Step[Transition]:
    """Return the symbolic derivative of `term`. Those in `known` are shared, not built again."""
    return known.get(term) or _delta(term, known)


def _delta(term: Term, known: dict[Term, Transition]) -> Task[Transition]:
    result: Transition = NOTHING
    match term:
        case Chars() if term is not NOTHING:
            result = If(regexes.look(term, ahead=True), EMPTY, NOTHING)
        case Concat(head, tail):
            result = _followed((yield delta(head, known)), tail)
            if not head.never:
                result = If(
                    head, Lifted(regexes.union, [result, (yield delta(tail, known))]), result
                )
        case Union(parts) | Intersection(parts):
            operator = regexes.union if isinstance(term, Union) else regexes.intersection
            result = Lifted(operator, (yield from each(partial(delta, known=known), parts)))
        case Complement(body):
            result = Lifted(
                lambda operands: regexes.complement(*operands), [(yield delta(body, known))]
            )
        case Repeat(body):
            step = yield delta(body, known)
            result = _followed(step, term.lowered())
            if term.min > 0 and not body.never:
                result = If(body, _followed(step, term.lowered(satisfied=True)), result)
    known[term] = result
    return result


def _followed(transition: Transition, tail: Term) -> Transition:
    if isinstance(transition, If) and transition.then is EMPTY and transition.otherwise is NOTHING:
        return If(transition.condition, regexes.followed(EMPTY, tail), NOTHING)
    return Lifted(lambda operands: regexes.followed(operands[0], tail), [transition])


def evaluate(transition: Transition, at: Location, values: dict[int, Term]) -> Step[Term]:
    """Return the derivative at one location. `values` holds, by `id`, those already found there."""
    if isinstance(transition, Term):
        return transition
    return values.get(id(transition)) or _evaluate(transition, at, values)


def _evaluate(transition: If | Lifted, at: Location, values: dict[int, Term]) -> Task[Term]:
    if isinstance(transition, If):
        holds = yield nullable(transition.condition, at)
        value: Term = yield evaluate(transition.then if holds else transition.otherwise, at, values)
    else:
        operands = yield from each(
            lambda operand: evaluate(operand, at, values), transition.operands
        )
        value = transition.operator(operands)
    values[id(transition)] = value
    return value


def leaves(transition: Transition) -> Iterator[Term]:
    """Yield every term that `transition` could evaluate to, reachable or not. For small terms."""
    match transition:
        case If(_, then, otherwise):
            yield from leaves(then)
            yield from leaves(otherwise)
        case Lifted(operator, operands):
            yield from map(operator, product(*(set(leaves(operand)) for operand in operands)))
        case _:
            yield transition
