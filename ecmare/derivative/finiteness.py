"""Why there are finitely many derivatives (Zhuchko, Maarand, Veanes and Ebner, section 5.3).

Every derivative of a regex, of any order, is a union of its pieces. Their number is exponential in
the nesting of `&` and `~`, so this is for reasoning about small regexes: no engine calls it.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, product

from ecmare.derivative import regexes
from ecmare.derivative.regexes import EMPTY, Complement, Concat, Intersection, Regex, Repeat, Union


def pieces(regex: Regex) -> set[Regex]:
    """Return the regexes from which all derivatives of `regex` are made."""
    return {member for piece in (regex, *_pieces(regex)) for member in regexes.members(piece)}


def _pieces(regex: Regex) -> Iterator[Regex]:
    match regex:
        case Union(options):
            yield from (piece for option in options for piece in pieces(option))
        case Intersection(sides):
            yield from map(regexes.intersection, product(*(_sums(pieces(side)) for side in sides)))
        case Complement(body):
            yield from map(regexes.complement, _sums(pieces(body)))
        case Concat(head, tail):
            # The paper takes sums of the head's pieces. Derivatives here distribute, so one will do.
            yield from (regexes.concat(piece, tail) for piece in pieces(head))
            yield from pieces(tail)
        case Repeat(body):
            for rest in {regex.lowered(), regex.lowered(satisfied=True)}:
                yield from (regexes.concat(piece, rest) for piece in pieces(body))
                yield from pieces(rest) if rest is not regex else ()
        case _:
            yield EMPTY


def _sums(parts: set[Regex]) -> set[Regex]:
    return {
        regexes.union(some) for size in range(len(parts) + 1) for some in combinations(parts, size)
    }
