"""Choosing a prefilter: a quick test for something rare that every match must hold.

It is one of two kinds. A *run* is a number of characters in a row from one set. *Probes* test the
characters at a few offsets against up to eight groups of required literals at once, by looking up
each half of a character's low byte in a table. Either may lie after a *lead-in*, the part of the
pattern before it. ecmare/kernel/filter.h describes how the kernel uses a prefilter.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any

from ecmare.core import form
from ecmare.core.form import UNBOUNDED, Expr
from ecmare.core.shapes import consumable, top_level_items
from ecmare.support import limits
from ecmare.support.record import record
from ecmare.unicode.charset import CharSet
from ecmare.vm.literals import Literal, prefix_literals
from ecmare.vm.rarity import share_of, share_of_nibbles

_GROUPS = 8
_MOST_PROBES = 8
_LONGEST_RUN = 32
#: How many places in the pattern are tried as the start of a prefilter.
_PLACES = 8
#: A prefilter that passes a larger share of a text's positions than this saves nothing.
_TOO_COMMON = 0.12
#: The *eager* probes are tried at every position, and the others only where those pass. There are
#: two, or three if more than this share of positions would pass two.
_RARE_ENOUGH = 0.001


@record
class _Prefilter:
    #: The estimated share of a text's positions that pass.
    share: float
    #: How many characters it spans.
    reach: int
    run: CharSet | None = None
    eager_count: int = 0
    #: For each probe, its offset and the set that each group of literals has there.
    probes: Sequence[tuple[int, Sequence[CharSet]]] = ()


def describe_prefilter(root: Expr, index_of: Callable[[CharSet], int]) -> tuple[Any, ...] | None:
    """Return the best prefilter in the kernel's format, if any is worth having."""
    if root.shortest == 0:
        return None
    items = top_level_items(root)
    best, best_lead, lowest = None, form.EMPTY, _TOO_COMMON
    for place in _places(items):
        lead = form.Seq(items[:place])
        for prefilter in _prefilters(items, place):
            # Walking back over a lead-in costs time, and each start in it may be tried.
            cost = prefilter.share * (1 if lead.shortest == lead.longest else 4)
            if cost < lowest:
                best, best_lead, lowest = prefilter, lead, cost
        if lowest < 1e-6:
            break
    if best is None:
        return None
    run = -1 if best.run is None else index_of(best.run)
    lead_in = index_of(consumable(best_lead)), best_lead.shortest, best_lead.longest
    probes = [(offset, *_tables(sets)) for offset, sets in best.probes]
    return best.reach, run, *lead_in, best.eager_count, *probes


def _places(items: list[Expr]) -> list[int]:
    """Return where a prefilter may begin: at the start, and after items of varying length."""
    later = [
        i
        for i in range(1, min(len(items), 256))
        if items[i - 1].shortest < items[i - 1].longest or i % 16 == 0
    ]
    return [0, *later[: _PLACES - 1]]


def _prefilters(items: list[Expr], place: int) -> Iterator[_Prefilter]:
    limits.check_deadline()
    found = prefix_literals(items, place)
    if found[0]:
        yield _probes(found)
    length, end = 0, place
    while end < len(items) and length < _LONGEST_RUN and items[end].shortest < UNBOUNDED:
        length += items[end].shortest
        end += 1
        if length and (items[end - 1].shortest < items[end - 1].longest or end == len(items)):
            members, reach = consumable(form.Seq(items[place:end])), min(length, _LONGEST_RUN)
            yield _Prefilter(share_of(members) ** reach, reach, members)
            return


def _probes(found: list[Literal]) -> _Prefilter:
    size = -(-len(found) // _GROUPS)
    groups = [found[i : i + size] for i in range(0, len(found), size)]
    columns = {
        offset: [CharSet.union([literal[offset] for literal in group]) for group in groups]
        for offset in range(len(found[0]))
    }
    shares = {offset: [_share_passed(each) for each in sets] for offset, sets in columns.items()}
    chosen: list[int] = []
    passing, eager_count = [1.0] * len(groups), 0

    def passing_with(offset: int) -> float:
        # Neighbouring characters go together, so they tell less than distant ones.
        closeness = 2 if offset - 1 in chosen or offset + 1 in chosen else 1
        return closeness * sum([a * b for a, b in zip(passing, shares[offset], strict=True)])

    while shares and len(chosen) < _MOST_PROBES:
        eager_count += eager_count < 2 or (eager_count < 3 and sum(passing) > _RARE_ENOUGH)
        chosen.append(min(shares, key=passing_with))
        passing = [a * b for a, b in zip(passing, shares.pop(chosen[-1]), strict=True)]
    probes = [(offset, columns[offset]) for offset in chosen]
    return _Prefilter(sum(passing), max(chosen) + 1, None, eager_count, probes)


@lru_cache(maxsize=1024)
def _nibbles(characters: CharSet) -> tuple[int, int]:
    """Return, as bit sets, the low and high nibbles of the low bytes of the members."""
    if len(characters) > 256:
        return 0xFFFF, 0xFFFF
    lows = highs = 0
    for point in characters:
        lows |= 1 << (point & 15)
        highs |= 1 << (point >> 4 & 15)
    return lows, highs


def _share_passed(characters: CharSet) -> float:
    lows, highs = _nibbles(characters)
    return (
        1.0 if lows & highs == 0xFFFF else max(share_of(characters), share_of_nibbles(lows, highs))
    )


def _tables(sets: Sequence[CharSet]) -> list[int]:
    tables = [0] * 32
    for group, characters in enumerate(sets):
        lows, highs = _nibbles(characters)
        bits = lows | highs << 16
        while bits:
            tables[(bits & -bits).bit_length() - 1] |= 1 << group
            bits &= bits - 1
    return tables
