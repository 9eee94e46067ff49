"""Sulzmann and Lu's lexer (Ausaf, Dyckhoff and Urban, sections 3, 5 and 6).

It derives forwards, makes a value for the empty text at the end, and injects the characters back
one by one. Values follow the shape of the expression: each `Seq` is a pair.
"""

from __future__ import annotations

from ecmare.core.values import Branch, Char, Empty, Group, Seq, Stars, Text, Value
from ecmare.papers.expressions import RE, ZERO, Alt, And, Cat, Not, Rec, Star
from ecmare.papers.locations import Location
from ecmare.papers.lookarounds import der, is_unrolled, null, simplified_der
from ecmare.papers.simplification import identity
from ecmare.support import limits
from ecmare.support.record import record
from ecmare.support.trampoline import Task, each


@record
class Cons(Value):
    """`Stars(v :: vs)`. `rest` is the value of `vs`, which is shared and not copied."""

    first: Value
    rest: Value


def mkeps(r: RE, x: Location) -> Task[Value]:
    """Return the POSIX value by which `r` matches the empty text at `x`, which it must."""
    match r:
        case Alt(items):
            index = (yield from each(lambda item: null(item, x), items)).index(True)
            return Branch(index, (yield mkeps(items[index], x)))
        case Cat(left, right):
            return Seq(((yield mkeps(left, x)), (yield mkeps(right, x))))
        case Star(body, least):
            if least > len(x.text) + limits.EXPANDED_SIZE:
                raise limits.exceeded("empty iterations in a parse tree", limits.EXPANDED_SIZE)
            return Stars(((yield mkeps(body, x)),) * least if least else ())
        case Rec(label, body):
            return Group(label, (yield mkeps(body, x)))
        case And() | Not():
            return Text("")
    return Empty()


def inj(r: RE, x: Location, v: Value) -> Task[Value]:
    """Turn a value of `der(r, x)` into one of `r`, with the character at `x` put back in front."""
    match r, v:
        case Rec(label, body), _:
            return Group(label, (yield inj(body, x, v)))
        case Alt(items), Branch(index, inner):
            return Branch(index, (yield inj(items[index], x, inner)))
        case Cat(left, _), Seq((v1, v2)) | Branch(0, Seq((v1, v2))):
            return Seq(((yield inj(left, x, v1)), v2))
        case Cat(left, right), Branch(1, v2):
            return Seq(((yield mkeps(left, x)), (yield inj(right, x, v2))))
        case Star(body) as star, _ if is_unrolled(star):
            return Cons(*(yield inj(Cat(body, star.lowered()), x, v)).parts)
        case Star(body), Seq((first, others)):
            return Cons((yield inj(body, x, first)), others)
        case And() | Not(), Text(text):
            return Text(chr(x.next()) + text)
    return Char(chr(x.next()))


def lexer(r: RE, x: Location, end: int, *, simplifies: bool = True) -> Task[Value | None]:
    """Return the POSIX value of `r` for the text from `x` to `end`, if it matches.

    Without simplification, as in section 3, derivatives grow with every character.
    """
    steps = []
    while x.index < end and r is not ZERO:
        if simplifies:
            derived, rectify = yield simplified_der(r, x)
        else:
            derived, rectify = (yield der(r, x)), identity
        steps.append((r, x, rectify))
        r, x = derived, x.advanced()
    if not (yield null(r, x)):
        return None
    v: Value = yield mkeps(r, x)
    for r, x, rectify in reversed(steps):
        v = yield inj(r, x, (yield rectify(v)))
    return v
