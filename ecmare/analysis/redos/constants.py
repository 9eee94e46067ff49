"""Bounded repeats that multiply, as in `(a|a){20}b`: a constant factor, but maybe a large one."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from ecmare.analysis.redos import variants
from ecmare.analysis.redos.assessment import BUDGET, Assessment, backtracker_for, within
from ecmare.analysis.redos.attacks import Attack
from ecmare.core.traversal import walk
from ecmare.unicode import utf16

#: This many steps for each character of a text, or for each pair if it is quadratic, are worth a mention.
_LARGE = 1000
#: A text of twice the size is shown instead if each of its characters costs this many times more.
_WORTHWHILE = 3
#: The sizes that are tried, in turn.
_SIZES = [8 << power for power in range(10)]


class Constant(NamedTuple):
    attack: Attack
    n: int
    steps: int


def large_constant(found: Assessment) -> Constant | None:
    """Measure the text that would be the worst if the bounded repeats had no bounds."""
    if found.degree > 2 or not any(map(variants.has_count, walk(found.analysed.root))):
        return None
    wide = Assessment(variants.without_bounds(found.analysed))
    if (attack := wide.attack) is None or wide.degree <= found.degree:
        return None
    worst, most = None, _LARGE
    for n in _SIZES:
        text = attack.text(n)
        counter = backtracker_for(variants.for_length(found.analysed, utf16.length(text)))
        if (steps := within(BUDGET // 8, partial(counter.steps, text))) is None:
            break
        if (factor := steps // (len(text) + 1) ** int(found.degree)) > most:
            worst, most = Constant(attack, n, steps), _WORTHWHILE * factor
        elif worst:
            break
    return worst
