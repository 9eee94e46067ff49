"""Bounded repeats that multiply, as in `(a|a){20}b`: a constant factor, but maybe a large one."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

from ecmare.analysis.redos import variants
from ecmare.analysis.redos.assessment import BUDGET, Assessment, within
from ecmare.analysis.redos.attacks import Attack
from ecmare.core import form
from ecmare.core.traversal import walk
from ecmare.derivative.exploring.representatives import most_readable
from ecmare.unicode import utf16

#: This many steps for each character of a text, or for each pair if it is quadratic, are worth a mention.
_LARGE = 1000
#: A text of twice the size is shown instead if each of its characters costs this many times more.
_WORTHWHILE = 3
#: The sizes that are tried, in turn.
_SIZES = [8 << power for power in range(10)]
#: A pattern of this many nodes can be slow with no count, as `a?a?a?...aaa...` is.
_MANY_NODES = 40
#: How many characters are tried in a run, and how long that is.
_MOST_RUNS, _RUN = 4, 16


class Constant(NamedTuple):
    attack: Attack
    n: int
    steps: int


def steps_on(found: Assessment, attack: Attack, n: int) -> int | None:
    """Count the steps on an attack's text, or return None if that is too much work."""
    text = attack.text(n)
    counter = found.call.counter(variants.for_length(found.analysed, utf16.length(text)))
    return within(BUDGET // 8, partial(counter.steps, text))


def bounded_attacks(found: Assessment) -> Iterator[Attack]:
    """Yield the worst text if no repeat had a bound, and any costly run of one character."""
    root = found.analysed.root
    has_counts = any(map(variants.has_count, walk(root)))
    if found.degree > 2 or not (has_counts or root.size >= _MANY_NODES):
        return
    if has_counts:
        unbounded = variants.without_bounds(found.analysed)
        wide = within(BUDGET, partial(Assessment, unbounded, found.call))
        if wide and wide.attack and wide.degree > found.degree:
            yield wide.attack
    sets = dict.fromkeys(expr.set for expr in walk(root) if type(expr) is form.Chars and expr.set)
    for characters in islice(sets, _MOST_RUNS):
        run = Attack(("", chr(most_readable(characters)), "\n!"), ())
        if (steps_on(found, run, _RUN) or 0) > _LARGE * _RUN**found.degree:
            yield run


def large_constant(found: Assessment, attack: Attack) -> Constant | None:
    """Return a size at which one of the `bounded_attacks` costs much more than its growth suggests."""
    worst, most = None, _LARGE
    for n in _SIZES:
        if (steps := steps_on(found, attack, n)) is None:
            break
        if (factor := steps // (len(attack.text(n)) + 1) ** int(found.degree)) > most:
            worst, most = Constant(attack, n, steps), _WORTHWHILE * factor
        elif worst:
            break
    return worst
