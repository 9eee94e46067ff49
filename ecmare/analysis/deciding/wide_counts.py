"""Deciding without multiplying out a count such as `x{1,256}`.

A witness needs at most two paths: the one that each of two patterns takes. Dropping other paths
changes neither's answer. So the count can be replaced by guesses that depend only on the position in the
text: a run of `x` follows one of two guides, and goes on while that guide says so. The guides that
trace the two paths' own runs allow those, and no run that is too long. So every witness is still one
under some guesses, and a proof that there is none holds for the real counts.
"""

from __future__ import annotations

from collections.abc import Iterable

from ecmare.core import form
from ecmare.core.form import UNBOUNDED, Core
from ecmare.core.traversal import walk
from ecmare.derivative import regexes
from ecmare.derivative.builders import Repeater
from ecmare.derivative.exploring.configurations import free_choice
from ecmare.derivative.regexes import Chars, Regex

#: With no more optional iterations than this, counting costs less than guessing.
_NARROW = 8
#: Guessed counts can show a difference that is not real, so they get only this share of the effort.
_SHARE = 0.2


def repeaters(patterns: Iterable[Core]) -> list[tuple[Repeater, float]]:
    """Return the ways to build the patterns' repeats, the exact one last, with their shares of effort."""
    repeats = (e for pattern in patterns for e in walk(pattern.root) if type(e) is form.Repeat)
    has_wide = any(type(e.body) is form.Chars and _is_wide(e.min, e.max) for e in repeats)
    return [(_guided, _SHARE), (regexes.repeat, 1)] if has_wide else [(regexes.repeat, 1)]


def _is_wide(least: int, most: int) -> bool:
    return least + _NARROW < most < UNBOUNDED


def _guided(body: Regex, least: int, most: int, greedy: bool) -> Regex:
    if not (isinstance(body, Chars) and _is_wide(least, most)):
        return regexes.repeat(body, least, most, greedy)
    name, fits = (body, least, most), regexes.look(body, ahead=True)
    which = free_choice(*name)

    def run(guide: bool) -> Regex:
        is_chosen = regexes.look(which.body, True, negated=guide)
        iteration = regexes.sequence([fits, free_choice(*name, guide), body])
        return regexes.concat(is_chosen, regexes.repeat(iteration, greedy=greedy))

    # The first optional iteration asks no guide, which keeps two adjacent runs apart.
    more = regexes.concat(body, regexes.ordered_union([run(False), run(True)]))
    return regexes.concat(regexes.repeat(body, least, least), regexes.repeat(more, 0, 1, greedy))
