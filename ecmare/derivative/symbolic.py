"""Symbolic derivatives (Zhuchko, Maarand, Veanes and Ebner, section 4).

`delta` derives a regex once, for all locations. The result is a transition regex, whose conditions
are decided when it is evaluated at one. The paper pushes each operator down to the leaves, which
can square the tree at every step. Here `Lifted` holds the operator until evaluation.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

from ecmare.derivative import regexes
from ecmare.derivative.regexes import (
    EMPTY,
    NOTHING,
    Chars,
    Complement,
    Concat,
    Intersection,
    Regex,
    Repeat,
    Union,
)
from ecmare.support.record import record
from ecmare.support.trampoline import Step, Task, each


@record
class If:
    """`then` where `condition` is nullable, and `otherwise` elsewhere."""

    condition: Regex
    then: TransitionRegex
    otherwise: TransitionRegex

    __eq__, __hash__ = object.__eq__, object.__hash__


@record
class Lifted:
    operator: Callable[[Sequence[Regex]], Regex]
    operands: Sequence[TransitionRegex]

    __eq__, __hash__ = object.__eq__, object.__hash__


TransitionRegex: TypeAlias = Regex | If | Lifted
#: Tells whether a condition is nullable at the location in hand.
Decider = Callable[[Regex], Step[bool]]
Evaluated = dict[TransitionRegex, Regex]


def delta(regex: Regex, known: dict[Regex, TransitionRegex]) -> Step[TransitionRegex]:
    """Return the symbolic derivative of `regex`. Those in `known` are shared, not built again."""
    return known.get(regex) or _delta(regex, known)


def _delta(regex: Regex, known: dict[Regex, TransitionRegex]) -> Task[TransitionRegex]:
    result: TransitionRegex = NOTHING
    match regex:
        case Chars() if regex is not NOTHING:
            result = If(regexes.look(regex, ahead=True), EMPTY, NOTHING)
        case Concat(head, tail):
            result = _followed((yield delta(head, known)), tail)
            if not head.never:
                either = Lifted(regexes.union, [result, (yield delta(tail, known))])
                result = If(head, either, result)
        case Union(parts) | Intersection(parts):
            operator = regexes.union if isinstance(regex, Union) else regexes.intersection
            result = Lifted(operator, (yield from each(partial(delta, known=known), parts)))
        case Complement(body):
            inner = yield delta(body, known)
            result = Lifted(lambda operands: regexes.complement(*operands), [inner])
        case Repeat(body):
            step = yield delta(body, known)
            result = _followed(step, regex.lowered())
            if regex.min > 0 and not body.never:
                result = If(body, _followed(step, regex.lowered(satisfied=True)), result)
    known[regex] = result
    return result


def _followed(tree: TransitionRegex, tail: Regex) -> TransitionRegex:
    if isinstance(tree, If) and tree.then is EMPTY and tree.otherwise is NOTHING:
        return If(tree.condition, regexes.followed(EMPTY, tail), NOTHING)
    return Lifted(lambda operands: regexes.followed(operands[0], tail), [tree])


def evaluate(tree: TransitionRegex, holds: Decider, values: Evaluated) -> Step[Regex]:
    """Return the derivative at one location. `values` has those already found there."""
    if isinstance(tree, Regex):
        return tree
    return values.get(tree) or _evaluate(tree, holds, values)


def _evaluate(tree: If | Lifted, holds: Decider, values: Evaluated) -> Task[Regex]:
    if isinstance(tree, If):
        answer = yield holds(tree.condition)
        value: Regex = yield evaluate(tree.then if answer else tree.otherwise, holds, values)
    else:
        operands = yield from each(lambda operand: evaluate(operand, holds, values), tree.operands)
        value = tree.operator(operands)
    values[tree] = value
    return value
