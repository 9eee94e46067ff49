"""Factoring out the prefixes that alternatives share: `ab|c|ad` becomes `a(?:b|d)|c`.

An alternative moves only past others that cannot match the same first character, so the order in
which matches are tried stays the same.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ecmare.core import form
from ecmare.core.form import Chars, Expr, Seq
from ecmare.support import limits
from ecmare.support.trampoline import Task
from ecmare.unicode.charset import CharSet

#: The items of one alternative. Below, `depth` is how many of them are already factored out.
Items = Sequence[Expr]

#: First sets of up to this size, such as the cases of a letter, are checked for overlap. A larger
#: one is assumed to overlap every other.
_SMALL = 4


def factor_prefixes(alternatives: Sequence[Expr]) -> Task[Expr]:
    return _factor([each.items if isinstance(each, Seq) else [each] for each in alternatives], 0)


def by_first_set(alternatives: Sequence[Expr]) -> dict[CharSet, list[Expr]] | None:
    """Gather alternatives by the set that each begins with, if all have one and no two overlap."""
    families: dict[CharSet, list[Expr]] = {}
    for each in limits.timed(alternatives):
        first = each.items[0] if type(each) is Seq and each.items else each
        if type(first) is not Chars:
            return None
        families.setdefault(first.set, []).append(each)
    return families if sum(map(len, families)) == len(CharSet.union(families)) else None


def _factor(alternatives: list[Items], depth: int) -> Task[Expr]:
    branches: list[Expr] = []
    for family in _families(alternatives, depth):
        first, end = family[0], depth + 1
        if len(family) == 1:
            branches.append(form.seq(first[depth:]))
            limits.check_deadline()
            continue
        while (head := _head(first, end)) and all(_head(each, end) == head for each in family):
            end += 1
            limits.check_deadline()
        rest: Expr = yield _factor(family, end)
        branches.append(Seq([*first[depth:end], rest]))
    return form.alt(branches)


def _head(items: Items, depth: int) -> CharSet | None:
    item = items[depth] if depth < len(items) else None
    return item.set if type(item) is Chars else None


def _families(alternatives: list[Items], depth: int) -> Iterator[list[Items]]:
    """Gather the alternatives that begin with the same set, where nothing between forbids it."""
    families: dict[CharSet, list[Items]] = {}
    taken: set[int] | None = set()  # The first characters of `families`, or None if they are many.
    for items in limits.timed(alternatives):
        head = _head(items, depth)
        if head is not None and head in families:
            families[head].append(items)
            continue
        points = set(head) if head is not None and len(head) <= _SMALL else None
        if points is None or taken is None or not taken.isdisjoint(points):
            yield from families.values()
            families, taken = {}, points
        else:
            taken |= points
        if head is None:
            yield [items]
        else:
            families[head] = [items]
    yield from families.values()
