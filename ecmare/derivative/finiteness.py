"""Why there are finitely many derivatives (Zhuchko, Maarand, Veanes and Ebner, section 5.3).

Every derivative of a term, of any order, is a union of its pieces. Their number is exponential in
the nesting of `&` and `~`, so this is for reasoning about small terms: no engine calls it.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, product

from ecmare.derivative import regexes
from ecmare.derivative.regexes import EMPTY, Complement, Concat, Intersection, Repeat, Term, Union


def pieces(term: Term) -> set[Term]:
    """Return the terms from which all derivatives of `term` are made."""
    return {member for piece in (term, *_pieces(term)) for member in regexes.members(piece)}


def _pieces(term: Term) -> Iterator[Term]:
    match term:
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
            for rest in {term.lowered(), term.lowered(satisfied=True)}:
                yield from (regexes.concat(piece, rest) for piece in pieces(body))
                yield from pieces(rest) if rest is not term else ()
        case _:
            yield EMPTY


def _sums(parts: set[Term]) -> set[Term]:
    return {
        regexes.union(some) for size in range(len(parts) + 1) for some in combinations(parts, size)
    }
