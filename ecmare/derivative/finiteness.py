"""A bound on the number of derivatives (Zhuchko, Maarand, Veanes and Ebner, section 5.3).

Every derivative of a regex, of any order, is a union of its pieces. Unions here are unordered, and
concatenation is distributed over them, so there are far fewer pieces than in `ecmare.papers`: about
one for each set in the pattern with its counts multiplied out, and exponentially many only under
`&` and `~`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, combinations, product

from ecmare.derivative import regexes
from ecmare.derivative.regexes import EMPTY, Complement, Concat, Intersection, Regex, Repeat, Union
from ecmare.support import limits
from ecmare.support.graphs import Reachable
from ecmare.support.trampoline import Task, each, run

MOST_PIECES = 20_000


def pieces(regex: Regex) -> set[Regex]:
    """Return the regexes from which all derivatives are made. Too many raise `LimitError`."""
    return run(_pieces(regex))


def _pieces(root: Regex) -> Task[set[Regex]]:
    found: set[Regex] = set()
    tails = Reachable([root])  # A tail is taken in this loop, and a head by recursion.
    for regex in tails:
        rests: Iterable[Regex] = ()
        new: Iterable[Regex] = [EMPTY]
        match regex:
            case Union(options):
                rests, new = options, ()
            case Intersection(sides):
                choices = list(map(_sums, (yield from each(_pieces, sides))))
                new = map(regexes.intersection, product(*choices))
            case Complement(body):
                new = map(regexes.complement, _sums((yield _pieces(body))))
            case Concat(head, tail):
                rests = [tail]
                new = _followed((yield _pieces(head)), rests)
            case Repeat(body):
                rests = {regex.lowered(), regex.lowered(satisfied=True)}
                new = _followed((yield _pieces(body)), rests)
        for count, piece in enumerate(chain([regex], new)):
            found.update(regexes.members(piece))
            _check(max(count, len(found)))
        for rest in rests:
            tails.number(rest)
    return found


def _followed(heads: set[Regex], tails: Iterable[Regex]) -> Iterator[Regex]:
    return (regexes.concat(head, tail) for tail in tails for head in heads)


def _sums(parts: set[Regex]) -> set[Regex]:
    _check(2 ** len(parts))
    sizes = range(len(parts) + 1)
    return {regexes.union(some) for size in sizes for some in combinations(parts, size)}


def _check(count: int) -> None:
    limits.check_deadline()
    if count > MOST_PIECES:
        raise limits.exceeded("pieces", MOST_PIECES)
