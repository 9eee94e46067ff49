"""The length of text at which a call stops seeming to answer."""

from __future__ import annotations

from math import ceil, exp, inf, log
from typing import NamedTuple

from ecmare.analysis.redos.assessment import Assessment, is_unbounded
from ecmare.analysis.redos.attacks import Attack
from ecmare.analysis.redos.constants import steps_on
from ecmare.core.shapes import is_anchored
from ecmare.core.traversal import walk

#: So many steps take V8 or `re` a good part of a second.
STEPS = 10**8
LONGEST = 1_000_000
#: A call that hangs on a text shorter than this is slow, however it grows.
SHORT = 1000
#: Steps are counted up to a text this long, with at least this many repetitions, and estimated beyond.
_MEASURED_LENGTH, _MEASURED_SIZE = 400, 32


class Hang(NamedTuple):
    length: int
    attack: Attack
    #: How often the attack's parts are repeated.
    n: int


def hang_on(found: Assessment, attack: Attack) -> Hang | None:
    """Return about the shortest of an attack's texts that costs `STEPS`, if that is not too long."""
    n, counts = 1, list[int]()
    while (steps := steps_on(found, attack, n)) is not None and steps < STEPS:
        counts.append(steps)
        is_long = n >= _MEASURED_SIZE and len(attack.text(n)) >= _MEASURED_LENGTH
        n *= 2
        if is_long:
            steps = None
            break
    size = _bisected(found, attack, n // 2, n) if steps else _estimated(found, n // 2, counts)
    fixed, pumped = (sum(map(len, attack.parts[first::2])) for first in (0, 1))
    if fixed + pumped * size > LONGEST:
        return None
    return Hang(len(attack.text(ceil(size))), attack, ceil(size))


def _bisected(found: Assessment, attack: Attack, quick: int, slow: int) -> int:
    while slow - quick > 1 + quick // 32:
        middle = (quick + slow) // 2
        is_slow = (steps_on(found, attack, middle) or STEPS) >= STEPS
        quick, slow = (quick, middle) if is_slow else (middle, slow)
    return slow


def _estimated(found: Assessment, n: int, counts: list[int]) -> float:
    """Go on from the steps at `n`, and at half of it, to the size that costs `STEPS`."""
    if len(counts) < 2 or counts[-1] <= counts[-2]:
        return inf
    rise, lacking = log(counts[-1] / counts[-2]), log(STEPS / counts[-1])
    if found.degree == inf:
        return n + n / 2 * lacking / rise
    # The slope that is seen lasts while bounded repeats have room. Then the true degree takes over.
    slope, room = rise / log(2), log(max(found.beyond_counts / n, 1))
    if slope * room >= lacking:
        return n * exp(lacking / slope)
    root = found.analysed.root
    has_one_start = is_anchored(root) or (found.call.is_anchored and not found.call.finds_all)
    if slope < 0.5 or (has_one_start and not any(map(is_unbounded, walk(root)))):
        return inf
    degree = min(found.degree, round(slope) or 1) if found.attack else 1
    return n * exp(room + (lacking - slope * room) / degree)
