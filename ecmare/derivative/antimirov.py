"""Partial derivatives (Antimirov; as in Ribeiro, Lopes and Camarão, section 4.3).

A regex has about as many as it has character sets, so they are the states of a small NFA.
"""

from __future__ import annotations

from functools import partial

from ecmare.derivative.locations import Location, nullable
from ecmare.derivative.regexes import EMPTY, Chars, Concat, Regex, Repeat, Union, concat
from ecmare.support.trampoline import Task, each


def partial_derivatives(regex: Regex, at: Location) -> Task[set[Regex]]:
    """Return regexes whose union is the derivative. `regex` has no intersection or complement."""
    match regex:
        case Chars(characters) if at.after in characters:
            return {EMPTY}
        case Union(options):
            each_option = yield from each(partial(partial_derivatives, at=at), options)
            return set[Regex]().union(*each_option)
        case Concat(head, tail):
            result = {concat(rest, tail) for rest in (yield partial_derivatives(head, at))}
            if (yield nullable(head, at)):
                result |= yield partial_derivatives(tail, at)
            return result
        case Repeat(body):
            lowered = regex.lowered(satisfied=regex.min == 0 or (yield nullable(body, at)))
            return {concat(rest, lowered) for rest in (yield partial_derivatives(body, at))}
    return set()
