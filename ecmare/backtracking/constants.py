"""Bounded repeats that multiply. They are a constant, but may be a large one."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from ecmare.backtracking import variants
from ecmare.backtracking.assessment import BUDGET, Assessment, within
from ecmare.backtracking.attacks import Attack
from ecmare.core import form
from ecmare.core.traversal import walk

#: This many steps for each character of a text are worth a mention.
_LARGE = 1000
_MODEST_COUNT = 32


class Constant(NamedTuple):
    attack: Attack
    n: int
    steps: int


def large_constant(found: Assessment) -> Constant | None:
    """Measure the text that would be the worst if the bounded repeats had no bounds."""
    parts = walk(found.subject.root)
    counts = [
        expr.max for expr in parts if type(expr) is form.Repeat and variants.has_large_count(expr)
    ]
    wide = Assessment(variants.without_bounds(found.subject)) if counts else found
    if wide.attack is None or wide.degree <= found.degree:
        return None
    for n in dict.fromkeys([max(counts), min(counts), _MODEST_COUNT]):
        text = wide.attack.text(n) if n <= BUDGET else ""
        steps = within(BUDGET // 4, partial(found.backtracker.steps, text)) or 0
        if steps > _LARGE * (len(text) + 1):
            return Constant(wide.attack, n, steps)
    return None
