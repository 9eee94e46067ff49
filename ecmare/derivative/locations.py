"""Location derivatives (Zhuchko, Veanes and Ebner, sections 3.3, 4.1 and 6.2).

Whether a regex matches the empty text depends on where it is asked, which is all that anchors and
lookarounds need.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from ecmare.derivative import regexes
from ecmare.derivative.regexes import (
    EMPTY,
    NOTHING,
    Chars,
    Complement,
    Concat,
    Intersection,
    Look,
    Regex,
    Repeat,
    Union,
)
from ecmare.support.trampoline import Step, Task, each

#: Tells whether a positive lookaround holds at one location.
Oracle = Callable[[Look], bool]


class Location:
    """A position in a text, as the characters on its two sides, and an oracle for what lies beyond."""

    __slots__ = ("after", "before", "oracle")

    def __init__(self, before: int, after: int, oracle: Oracle) -> None:
        self.before, self.after, self.oracle = before, after, oracle

    def holds(self, look: Look) -> bool:
        if isinstance(look.body, Chars):
            found = (self.after if look.ahead else self.before) in look.body.set
        else:
            found = self.oracle(regexes.look(look.body, look.ahead))
        return found != look.negated


def nullable(regex: Regex, at: Location) -> Step[bool]:
    """Tell whether `regex` matches the empty text at a location."""
    if regex.always or regex.never:
        return regex.always
    return at.holds(regex) if isinstance(regex, Look) else _nullable_by_parts(regex, at)


def _nullable_by_parts(regex: Regex, at: Location) -> Task[bool]:
    match regex:
        case Complement(body):
            return not (yield nullable(body, at))
        case Union(options):
            for option in options:
                if (yield nullable(option, at)):
                    return True
            return False
    for part in regex.parts:
        if not (yield nullable(part, at)):
            return False
    return True


def derivative(regex: Regex, at: Location) -> Task[Regex]:
    """Return what must follow the character after a location, for `regex` to match from there."""
    match regex:
        case Chars(characters) if at.after in characters:
            return EMPTY
        case Concat(head, tail):
            rest = regexes.followed((yield derivative(head, at)), tail)
            if (yield nullable(head, at)):
                return regexes.union([rest, (yield derivative(tail, at))])
            return rest
        case Union(options):
            return regexes.union((yield from each(partial(derivative, at=at), options)))
        case Intersection(sides):
            return regexes.intersection((yield from each(partial(derivative, at=at), sides)))
        case Complement(body):
            return regexes.complement((yield derivative(body, at)))
        case Repeat(body):
            # Where the body is nullable, empty iterations here can make up the minimum.
            satisfied = regex.min == 0 or (yield nullable(body, at))
            rest = yield derivative(body, at)
            return regexes.followed(rest, regex.lowered(satisfied=satisfied))
    return NOTHING


def reverse(regex: Regex) -> Task[Regex]:
    """Return the regex that matches the same spans of the reversed text."""
    match regex:
        case Concat():
            items = []
            while isinstance(regex, Concat):
                items.append(regex.head)
                regex = regex.tail
            return regexes.sequence((yield from each(reverse, [regex, *items[::-1]])))
        case Union(options):
            return regexes.union((yield from each(reverse, options)))
        case Intersection(sides):
            return regexes.intersection((yield from each(reverse, sides)))
        case Complement(body):
            return regexes.complement((yield reverse(body)))
        case Repeat(body):
            return regexes.repeat((yield reverse(body)), regex.min, regex.max)
        case Look(body, ahead, negated):
            return regexes.look((yield reverse(body)), not ahead, negated)
    return regex


def rest_of_text(look: Look) -> Regex:
    """Return what the whole text on its side of a location must match for `look` to hold there."""
    sides = (look.body, regexes.ANYTHING) if look.ahead else (regexes.ANYTHING, look.body)
    regex = regexes.concat(*sides)
    return regexes.complement(regex) if look.negated else regex
