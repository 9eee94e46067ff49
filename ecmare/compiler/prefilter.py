"""Choosing a prefilter: a quick test for something rare that every match must hold.

It is one of three kinds. A *run* is a number of characters in a row from one set. *Probes* test the
characters at a few offsets against up to eight groups of required literals at once, by looking up
each half of a character's low byte in a table; a run may confirm them. The third is the *end* of
the text, for a pattern that ends in `$`. Each may lie after a *lead-in*, the part of the pattern
before it. ecmare/kernel/prefilter/filter.h describes how the kernel uses a prefilter.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from operator import mul

from ecmare.compiler.literals import Literal, prefix_literals
from ecmare.compiler.rarity import share_of, share_of_nibbles
from ecmare.core import form
from ecmare.core.form import UNBOUNDED, Expr
from ecmare.core.shapes import consumable, ends_with_text, top_level_items
from ecmare.support import limits
from ecmare.support.record import record
from ecmare.support.typing import Any
from ecmare.unicode.charset import LINE_FEED, CharSet

_GROUPS = 8
_MOST_PROBES = 8
#: An item of more nodes than this can consume too many characters for one of them to be rare.
_LARGE = 1000
_MOST_LEADS = 4
_LONGEST_RUN = 32
#: How many items of the pattern are tried as the start of a prefilter.
_MOST_STARTS = 8
#: A prefilter that passes a larger share of a text's positions than this saves nothing.
_TOO_COMMON = 0.12
#: The *eager* probes are tried at every position, and the others only where those pass. There are
#: two, or three if more than this share of positions would pass two, and a third halves it.
_RARE_ENOUGH = 0.001
#: A probe that passes a larger share of what the others do is left out.
_TOO_WEAK = 0.75
#: No better prefilter is sought than one that passes this share.
_NEGLIGIBLE = 1e-7

#: The nibbles of a set's low bytes, and the share of a text's characters that have such nibbles. The
#: first has a byte for each value of the low nibble, then of the high one: 1 if a member has it.
_ByteTest = tuple[int, float]
_ANY_BYTE = int.from_bytes(bytes([1] * 32))


#: The kinds, as in ecmare/kernel/prefilter/filter.h.
_RUN, _PROBES, _END = range(1, 4)
#: What can lie between Python's `$` and the end of the text.
_LAST_LINE_FEED = form.Repeat(form.Chars(LINE_FEED), 0, 1)


@record
class _Prefilter:
    kind: int
    #: The estimated share of a text's positions that pass.
    share: float
    #: How many characters it spans.
    reach: int
    run: CharSet | None = None
    eager_count: int = 0
    #: Each is an offset, and then the tables for the two nibbles, with a bit for each group.
    probes: Sequence[Sequence[int]] = ()


def describe_prefilter(root: Expr, load: Callable[[CharSet], object]) -> tuple[Any, ...] | None:
    """Return the best prefilter in the kernel's format, if any is worth having.

    `load` gives the kernel's copy of a set.
    """
    items = top_level_items(root)
    last_line_feed = [_LAST_LINE_FEED] if root.features & form.LAST_LINE_END else []
    at_end = (_Prefilter(_END, 0, 0), items + last_line_feed) if ends_with_text(root) else None
    chosen = at_end if at_end and _is_soon_crossed(items) else _rarest(root, items) or at_end
    if chosen is None:
        return None
    best, lead_in = chosen
    run = None if best.run is None else load(best.run)
    leads = [(load(consumable(lead)), lead.longest) for lead in _leads(lead_in)]
    least_lead = form.Seq(lead_in).shortest
    return best.kind, best.reach, run, least_lead, best.eager_count, leads, best.probes


def _is_soon_crossed(lead_in: list[Expr]) -> bool:
    """Tell whether walking back over a lead-in is likely to stop within a word or two."""
    return all(lead.longest < 256 or share_of(consumable(lead)) < 0.9 for lead in _leads(lead_in))


def _rarest(root: Expr, items: list[Expr]) -> tuple[_Prefilter, list[Expr]] | None:
    chosen, lowest = None, _TOO_COMMON
    for start in _starts(items) if root.shortest else ():
        is_fixed = all(item.shortest == item.longest for item in items[:start])
        for prefilter in _prefilters(items, start):
            # Walking back over a lead-in costs time, and each start in it may be tried.
            cost = prefilter.share * (1 if is_fixed else 4)
            if cost < lowest:
                chosen, lowest = (prefilter, items[:start]), cost
            if lowest < 10 * _NEGLIGIBLE:
                return chosen
    return chosen


def _leads(lead_in: list[Expr]) -> list[Expr]:
    """Cut a lead-in into stretches, from its end backwards. An item of varying length gets its own,
    so that `\\s+[^]{0,100}` is not taken for any number of any characters."""
    stretches: list[list[Expr]] = []
    was_fixed = False
    for item in limits.timed([item for item in reversed(lead_in) if item.longest]):
        is_fixed = item.shortest == item.longest
        if not (is_fixed and was_fixed) and len(stretches) < _MOST_LEADS:
            stretches.append([])
        stretches[-1].append(item)
        was_fixed = is_fixed
    return list(map(form.seq, stretches))


def _starts(items: list[Expr]) -> list[int]:
    """Return where a prefilter may begin: at the start, and after items of varying length."""
    before = enumerate(items[: min(len(items), 256) - 1], 1)
    later = [i for i, item in before if item.shortest < item.longest or i % 16 == 0]
    return [0, *later[: _MOST_STARTS - 1]]


def _prefilters(items: list[Expr], start: int) -> Iterator[_Prefilter]:
    limits.check_deadline()
    found = prefix_literals(items, start)
    probes = _probes(found) if found[0] else None
    if probes:
        yield probes
    length, end = 0, start
    while end < len(items) and length < _LONGEST_RUN and items[end].shortest < UNBOUNDED:
        length += items[end].shortest
        end += 1
        if length and (items[end - 1].shortest < items[end - 1].longest or end == len(items)):
            if length == 1 and items[start].size > _LARGE:
                return
            members, reach = consumable(form.Seq(items[start:end])), min(length, _LONGEST_RUN)
            yield _Prefilter(_RUN, share_of(members) ** reach, reach, members)
            if probes and probes.share > _RARE_ENOUGH and reach > len(found[0]):
                share = probes.share * share_of(members) ** (reach - len(found[0]))
                yield _Prefilter(_PROBES, share, reach, members, probes.eager_count, probes.probes)
            return


def _probes(found: list[Literal]) -> _Prefilter:
    size = -(-len(found) // _GROUPS)
    columns = [list(map(_byte_test, column)) for column in zip(*found, strict=True)]
    if size > 1:
        firsts = range(0, len(found), size)
        columns = [[_either(column[i : i + size]) for i in firsts] for column in columns]
    shares = {offset: [share for _, share in column] for offset, column in enumerate(columns)}
    passing, eager_count = [1.0] * len(columns[0]), 0
    # Neighbouring characters go together, so they tell less than distant ones.
    closeness = [1] * (len(columns) + 1)
    probes: list[tuple[int, ...]] = []
    while shares and len(probes) < _MOST_PROBES and (len(probes) < 3 or sum(passing) > _NEGLIGIBLE):
        costs = [(closeness[i] * sum(map(mul, passing, each)), i) for i, each in shares.items()]
        _, offset = min(costs)
        closeness[offset - 1] = closeness[offset + 1] = 2
        fewer = list(map(mul, passing, shares.pop(offset)))
        if probes and sum(fewer) > _TOO_WEAK * sum(passing):
            continue
        is_needed = sum(passing) > max(_RARE_ENOUGH, 2 * sum(fewer))
        eager_count += eager_count == len(probes) and eager_count < 2 + is_needed
        passing = fewer
        tables = sum([nibbles << group for group, (nibbles, _) in enumerate(columns[offset])])
        probes.append((offset, *tables.to_bytes(32, "little")))
    return _Prefilter(_PROBES, sum(passing), max(probes)[0] + 1, None, eager_count, probes)


@lru_cache(maxsize=1024)
def _byte_test(expr: form.Chars) -> _ByteTest:
    if len(expr.set) > 256:
        return _ANY_BYTE, 1.0
    nibbles = 0
    for point in expr.set:
        nibbles |= 1 << 8 * (point & 15) | 1 << 8 * (16 + (point >> 4 & 15))
    return nibbles, max(share_of(expr.set), share_of_nibbles(nibbles))


def _either(tests: list[_ByteTest]) -> _ByteTest:
    nibbles, share = 0, 0.0
    for more, chance in set(tests):
        nibbles, share = nibbles | more, share + chance
    return nibbles, min(max(share, share_of_nibbles(nibbles)), 1.0)
