"""Which members of a set can match in a text, by the literals that they require.

A *clause* is a list of literals of which a match needs one: `(cat|dog)s` has `cats` and `dogs`.
Each member has a *trigger*: the clause that it shares least with the others. Only a member whose
trigger is seen is looked at, so a call costs nothing for the rest, however many they are.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain, count

from ecmare.sets.literal_scanners import Needs, scanner_for
from ecmare.sets.required import Clause, Required, strength

#: The least `strength` of a trigger, and of any other clause that is worth scanning for.
_LEAST_FOR_TRIGGER = 2
_LEAST_FOR_OTHERS = 4
_MOST_OTHERS = 3

#: A clause, by the scanner's numbers for its literals.
Numbered = tuple[int, ...]


class Shortlist:
    def __init__(self, members: Sequence[Required], is_bytes: bool, is_wide: bool) -> None:
        usable = [
            [each for each in (prefixes, *others) if strength(each) >= _LEAST_FOR_TRIGGER]
            for prefixes, _, others in members
        ]
        shares = Counter(chain.from_iterable(chain.from_iterable(usable)))
        numbers: dict[bytes, int] = defaultdict(count().__next__)
        #: For each member, its trigger, or else no literals.
        self.triggers: list[Numbered] = []
        #: For each member, a clause with which every match begins, or else no literals.
        self.prefixes: list[Numbered] = []
        others, later = list[Numbered](), list[Numbered]()
        for (prefixes, _, _), clauses in zip(members, usable, strict=True):
            kept = _worth_scanning(clauses, shares) if len(clauses) > 1 else clauses
            numbered = [tuple(map(numbers.__getitem__, clause)) for clause in kept]
            self.triggers.append(numbered[0] if kept else ())
            self.prefixes.append(numbered[kept.index(prefixes)] if prefixes in kept else ())
            others.append(tuple(range(len(later), len(later) + len(kept) - 1)))
            later += numbered[1:]
        triggered: list[list[int]] = [[] for _ in range(len(numbers) + 1)]
        for index, trigger in enumerate(self.triggers):
            for literal in trigger or [-1]:
                triggered[literal].append(index)
        self.literals, self.is_wide = list(numbers), is_wide
        needs = Needs(triggered, others, later)
        self.scanner = scanner_for(self.literals, needs, is_bytes, is_wide)

    def earliest(self, index: int, candidates: dict[int, int]) -> int:
        """Return the half-index before which no match of the member `index` can start."""
        return 2 * candidates[index] if self.prefixes[index] is self.triggers[index] else 0


def _worth_scanning(clauses: list[Clause], shares: Counter[bytes]) -> list[Clause]:
    def cost(clause: Clause) -> int:
        """Estimate the cost of a trigger: how often its literals occur, and how many members they wake.

        A literal that many members share is likely to be common in the texts too. Each character,
        up to nine, makes a literal about four times as rare.
        """
        return sum([shares[each] ** 2 << 2 * max(9 - len(each), 0) for each in clause])

    trigger, *rest = sorted(clauses, key=cost)
    return [trigger, *[each for each in rest if strength(each) >= _LEAST_FOR_OTHERS][:_MOST_OTHERS]]
