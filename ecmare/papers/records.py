"""Reading the lexer's value: as the spans of its records, and as the parse tree that users see."""

from __future__ import annotations

from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.values import Branch, Char, Empty, Group, Seq, Stars, Text, Value
from ecmare.papers.expressions import RE, Alt, And, Cat, Rec, Star
from ecmare.papers.lexing import Cons, lexer, mkeps
from ecmare.papers.locations import Location
from ecmare.papers.lookarounds import null
from ecmare.support.interface import Span
from ecmare.support.trampoline import Task, each


def records(r: RE, v: Value, x: Location, spans: dict[int, Span] | None) -> Task[Location]:
    """Add to `spans` those of the groups in a value that starts at `x`, and return its end.

    A value holds every iteration. POSIX reports only the last, so `spans` is None for the others.
    """
    start = x
    match r, v:
        case Rec(label, body), Group(_, inner):
            x = yield records(body, inner, x, spans)
            if spans is not None:
                spans[label] = start.index, x.index
        case Alt(items), Branch(index, inner):
            x = yield records(items[index], inner, x, spans)
        case Cat(left, right), Seq((v1, v2)):
            x = yield records(right, v2, (yield records(left, v1, x, spans)), spans)
        case Star(body) as star, _:
            iterations, empty = _iterations(v)
            if not iterations and star.max > 0 and (yield null(body, x)):
                empty = ((yield mkeps(body, x)),)  # Rule 5 of rules.py, which the paper lacks.
            iterations += empty[:1]
            for number, iteration in enumerate(iterations, 1):
                x = yield records(body, iteration, x, spans if number == len(iterations) else None)
        case _, Char(text) | Text(text):
            x = x.at(x.index + len(text))
            for side in r.items if isinstance(r, And) and spans is not None else ():
                yield records(side, (yield lexer(side, start, x.index)), start, spans)
    return x


def parse_tree(expr: Expr, v: Value) -> Task[Value]:
    """Return a value in the shape of the core form, whose sequences and repeats are flat."""
    match expr, v:
        case form.Capture() as capture, Group(number, inner):
            return Group(number, (yield parse_tree(capture.body, inner)))
        case form.Alt() as alt, Branch(index, inner):
            return Branch(index, (yield parse_tree(alt.items[index], inner)))
        case form.Seq(items=[*first, last]), _:
            items = []
            for item in first:
                head, v = v.parts
                items.append((yield parse_tree(item, head)))
            return Seq((*items, (yield parse_tree(last, v))))
        case form.Repeat() as repeat, _:
            iterations, empty = _iterations(v)
            distinct = [*iterations, *empty[:1]]
            trees = yield from each(lambda it: parse_tree(repeat.body, it), distinct)
            return Stars((*trees, *trees[-1:] * (len(empty) - 1)))
        case form.Boundary(), _:
            return Empty()
    return v


def _iterations(v: Value) -> tuple[list[Value], tuple[Value, ...]]:
    """Return the iterations that were injected, and the empty ones, all alike, that `mkeps` made."""
    injected = []
    while isinstance(v, Cons):
        injected.append(v.first)
        v = v.rest
    return injected, tuple(v.parts)
