"""The papers' regular expressions, and the reading of the core form as one.

Between them the papers have every constructor here. Only `Alt` and `And` depart, by holding lists.
"""

from __future__ import annotations

from enum import IntEnum
from functools import reduce
from typing import Any, Self, dataclass_transform

from ecmare.core import form
from ecmare.core.form import UNBOUNDED, Expr
from ecmare.support.interning import intern
from ecmare.support.trampoline import Step, Task, each
from ecmare.unicode.charset import CODE_POINTS, NONE, CharSet


class Reach(IntEnum):
    """How much of the text decides whether an expression matches the empty text at a location."""

    NONE = 0
    NEIGHBOURS = 1
    WHOLE_TEXT = 2


@dataclass_transform(frozen_default=True)
class RE:
    """An expression, exactly as it was built. Equal ones are one object, so they compare at once."""

    context: Reach

    def __init_subclass__(cls) -> None:
        type.__setattr__(cls, "__match_args__", tuple(cls.__annotations__))

    def __new__(cls, *fields: Any) -> Self:
        plain = tuple([each.bounds if isinstance(each, CharSet) else each for each in fields])
        made: Self = intern(_make, cls, fields, identity=(cls, *plain))
        return made


def _make(kind: Any, fields: tuple[Any, ...]) -> Any:
    r = object.__new__(kind)
    parts = (p for each in fields for p in (each if isinstance(each, tuple) else [each]))
    context = max((p.context for p in parts if isinstance(p, RE)), default=Reach.NONE)
    if kind is Look:
        context = Reach.NEIGHBOURS if isinstance(fields[0], Pred) else Reach.WHOLE_TEXT
    vars(r).update(zip(kind.__match_args__, fields, strict=True), context=context)
    return r


class One(RE):
    """ε."""


class Pred(RE):
    """One character of a set."""

    set: CharSet


class Alt(RE):
    items: tuple[RE, ...]


class And(RE):
    items: tuple[RE, ...]


class Cat(RE):
    left: RE
    right: RE


class Star(RE):
    """A repeat from `min` to `max` times."""

    body: RE
    min: int
    max: int

    def lowered(self) -> Star:
        """Return the repeat that is left after one iteration."""
        return Star(self.body, max(self.min - 1, 0), self.max - (self.max != UNBOUNDED))


class Not(RE):
    body: RE


class Look(RE):
    body: RE
    ahead: bool
    negated: bool


class Rec(RE):
    """A record: a group, with its number."""

    label: int
    body: RE


ZERO = Pred(NONE)
ONE = One()
TOP = Pred(CODE_POINTS)
ANYTHING = Star(TOP, 0, UNBOUNDED)


def of_core(expr: Expr) -> Step[RE]:
    """Read a core form for POSIX. A sequence `abc` is `a·(b·c)`."""
    match expr:
        case form.Chars():
            return Pred(expr.set)
        case form.Peek():
            return Look(Pred(expr.set), expr.ahead, expr.negated)
        case form.Boundary():
            return of_core(expr.as_peeks())
    return _of_compound(expr)


def _of_compound(expr: Expr) -> Task[RE]:
    parts: list[RE] = yield from each(of_core, expr.parts)
    match expr:
        case form.Alt():
            return Alt(tuple(parts))
        case form.And():
            return And(tuple(parts))
        case form.Repeat():
            return Star(parts[0], expr.min, expr.max)
        case form.Not():
            return Not(parts[0])
        case form.Look():
            return Look(parts[0], expr.ahead, expr.negated)
        case form.Capture():
            return Rec(expr.group, parts[0])
    return reduce(lambda right, left: Cat(left, right), reversed(parts)) if parts else ONE
