"""What the parser must know of each piece: to check a lookbehind, and to warn where `re` differs.

`re` chooses a match as JavaScript does, but for the five cases below. Each has a problem and a hint.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

EMPTY_ITERATION = (
    "re accepts an empty iteration of this repeat, and ecmare does not",
    "make each iteration consume, as in (a+)* for (a*)*",
)
EARLIER_ITERATION = (
    "re can keep a group from an earlier iteration of this repeat, and ecmare resets it",
    "if you do not read that group, write it as (?:...)",
)
UNSET_GROUP = (
    "re fails this reference if its group is unset, and ecmare matches the empty text",
    "put the reference in the alternative or the repeat that holds its group",
)
CASE_OF_REFERENCE = (
    "re compares this reference by lower case, and ecmare by Unicode's case folding",
    "they differ on letters such as ſ and ς; and with the flag a, on all beyond ASCII",
)
FLAG_AT_START = (
    "re can miss a match that starts here, as its search ignores this flag, and ecmare does not",
    "set the flag for the whole pattern, or list the characters",
)


class Facts(NamedTuple):
    shortest: float = 0
    longest: float = 0
    #: Whether it matches the empty text, if at all, only once its other ways have failed.
    is_empty_last: bool = True

    def repeated(self, least: int, most: int | None, greedy: bool) -> Facts:
        longest = self.longest and most != 0 and self.longest * (inf if most is None else most)
        is_in_order = self.is_empty_last and (greedy or least == most or not self.longest)
        return Facts(self.shortest * least, longest, bool(self.shortest and least) or is_in_order)

    def with_one_way(self) -> Facts:
        return self._replace(is_empty_last=True)


ASSERTION = Facts()
ONE_CHARACTER = Facts(1, 1)


def in_turn(items: Sequence[Facts]) -> Facts:
    shortest, longest = sum(each.shortest for each in items), sum(each.longest for each in items)
    return Facts(shortest, longest, shortest > 0 or all(each.is_empty_last for each in items))


def either(branches: Sequence[Facts]) -> Facts:
    first = next((i for i, each in enumerate(branches) if not each.shortest), None)
    is_empty_last = first is None or (
        branches[first].is_empty_last and not any(each.longest for each in branches[first + 1 :])
    )
    return Facts(min(b.shortest for b in branches), max(b.longest for b in branches), is_empty_last)
