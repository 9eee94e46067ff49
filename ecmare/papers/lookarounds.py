"""Location derivatives and `llmatch` (Zhuchko, Veanes and Ebner, sections 3.3, 4.1, 5 and 6.2).

Without a lookaround, `null` and `der` are Brzozowski's, which the other papers start from.
"""

from __future__ import annotations

from bisect import bisect_left
from functools import partial

from ecmare.papers.expressions import (
    ANYTHING,
    ONE,
    RE,
    TOP,
    ZERO,
    Alt,
    And,
    Cat,
    Look,
    Not,
    Pred,
    Reach,
    Rec,
    Star,
)
from ecmare.papers.locations import Location, Table, recall, tabled
from ecmare.papers.simplification import Simplified, simp
from ecmare.support.interface import Span
from ecmare.support.trampoline import Step, Task, each
from ecmare.unicode.charset import EDGE


def reverse(r: RE, table: Table) -> Step[RE]:
    """Return the expression that matches the same spans of the reversed text (3.3)."""
    return recall(table, (reverse, r), partial(_reverse, r, table))


def _reverse(r: RE, table: Table) -> Task[RE]:
    inner = partial(reverse, table=table)
    match r:
        case Cat():
            # Each item goes in front of those before it, so the result leans right as `r` does.
            result, r = (yield inner(r.left)), r.right
            while isinstance(r, Cat):
                result, r = Cat((yield inner(r.left)), result), r.right
            return Cat((yield inner(r)), result)
        case Alt(items) | And(items):
            return type(r)(tuple((yield from each(inner, items))))
        case Star(body, least, most):
            return Star((yield inner(body)), least, most)
        case Not(body):
            return Not((yield inner(body)))
        case Look(body, ahead, negated):
            return Look((yield inner(body)), not ahead, negated)
        case Rec(label, body):
            return Rec(label, (yield inner(body)))
    return r


@tabled(Reach.NONE)
def null(r: RE, x: Location) -> Task[bool]:
    """Tell whether `r` matches the empty text at `x` (4.1)."""
    match r:
        case Pred():
            return False
        case Cat(left, right):
            return bool((yield null(left, x)) and (yield null(right, x)))
        case Alt(items):
            return any((yield from each(lambda item: null(item, x), items)))
        case And(items):
            return all((yield from each(lambda item: null(item, x), items)))
        case Star(body, least):
            return least == 0 or bool((yield null(body, x)))
        case Not(body):
            return not (yield null(body, x))
        case Look(body, True, negated):
            return negated != bool((yield exists_match(body, x)))
        case Look(body, False, negated):
            backwards = yield reverse(body, x.table)
            return negated != bool((yield exists_match(backwards, x.reversed())))
        case Rec(_, body):
            return bool((yield null(body, x)))
    return True


@tabled(Reach.NONE)
def der(r: RE, x: Location) -> Task[RE]:
    """Return the derivative of `r` at `x` (4.1)."""
    match r:
        case Pred(characters) if x.next() in characters:
            return ONE
        case Cat(left, right):
            stay = Cat((yield der(left, x)), right)
            return Alt((stay, (yield der(right, x)))) if (yield null(left, x)) else stay
        case Alt(items) | And(items):
            return type(r)(tuple((yield from each(lambda item: der(item, x), items))))
        case Star(body) if is_unrolled(r):
            unrolled: RE = yield der(Cat(body, r.lowered()), x)
            return unrolled
        case Star(body) if r.max > 0:
            return Cat((yield der(body, x)), r.lowered())
        case Not(body):
            return Not((yield der(body, x)))
        case Rec(_, body):
            inside: RE = yield der(body, x)
            return inside
    return ZERO


def is_unrolled(r: Star) -> bool:
    """Tell whether a repeat must be read as `body·rest`, the way this paper defines repetition.

    The POSIX paper puts the empty iterations that make up a minimum last. With a lookaround in the
    body, an empty iteration may be possible at the start of the repeat and not at its end.
    """
    return r.min > 0 and r.body.context is not Reach.NONE


@tabled(Reach.NONE)
def simplified_der(r: RE, x: Location) -> Task[Simplified]:
    result: Simplified = yield simp((yield der(r, x)), x.table)
    return result


@tabled(Reach.WHOLE_TEXT)
def exists_match(r: RE, x: Location) -> Task[bool]:
    """Tell whether `r` matches some span that starts at `x` (4.1)."""
    if (yield null(r, x)):
        return True
    if x.next() == EDGE or r is ZERO:
        return False
    return bool((yield exists_match((yield simplified_der(r, x))[0], x.advanced())))


def match_ends(r: RE, x: Location) -> Task[list[int]]:
    """Return the end of each match of `r` that starts at `x` (4.2), in the order of reading."""
    ends = []
    while r is not ZERO:
        if (yield null(r, x)):
            ends.append(x.index)
        if x.next() == EDGE:
            break
        r, x = (yield simplified_der(r, x))[0], x.advanced()
    return ends


def max_match_end(r: RE, x: Location) -> Task[int | None]:
    """Return where the longest match from `x` ends, if there is one (5.1)."""
    ends: list[int] = yield match_ends(r, x)
    return ends[-1] if ends else None


def match_starts(r: RE, x: Location) -> Task[list[int]]:
    """Return the start of each match that ends at `x`, ascending. The least is `minMatchStart` (5.1)."""
    starts: list[int] = yield match_ends((yield reverse(r, x.table)), x.reversed())
    return starts[::-1]


def llmatch(r: RE, x: Location) -> Task[Span | None]:
    """Return the leftmost and longest match at or after `x` (5.2).

    The paper always starts at 0, and needs only the least start. Keeping every start lets all the
    searches of one text share a single backward pass.
    """
    final = x.at(len(x.text))
    starts = yield recall(x.table, (llmatch, r), partial(match_starts, Cat(r, ANYTHING), final))
    first = bisect_left(starts, x.index)
    if first == len(starts):
        return None
    return starts[first], (yield max_match_end(r, x.at(starts[first])))


def without_negation(look: Look) -> Look:
    """Turn a negative lookaround into a positive one, with an anchor inside it (6.2)."""
    edge = Look(TOP, look.ahead, True)
    if look.ahead:
        return Look(Cat(Not(Cat(look.body, ANYTHING)), edge), True, False)
    return Look(Cat(edge, Not(Cat(ANYTHING, look.body))), False, False)
