"""Which members of a set can match in a text, by the literals that they require.

Each member has a *trigger*: the clause that it shares least with the others. Only a member whose
trigger is seen is looked at, so a call costs nothing for the rest, however many they are.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain

from ecmare.api.literal_scanners import scanner_for
from ecmare.syntax.required import Clause, Required, strength

#: A trigger must have this `strength`. Any other clause must have more, to be worth scanning for.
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
        numbers: dict[bytes, int] = {}
        #: For each member, what it needs: its trigger, if it has one, and then other clauses.
        self.clauses: list[Sequence[Numbered]] = []
        #: For each member, the one of those with which every match begins; or else no literals.
        self.prefixes: list[Numbered] = []
        for (prefixes, _, _), clauses in zip(members, usable, strict=True):
            kept = _worth_scanning(clauses, shares) if len(clauses) > 1 else clauses
            numbered = [tuple([numbers.setdefault(one, len(numbers)) for one in c]) for c in kept]
            self.clauses.append(tuple(numbered))
            self.prefixes.append(numbered[kept.index(prefixes)] if prefixes in kept else ())
        self.literals, self.is_wide = list(numbers), is_wide
        self.scanner = scanner_for(self.literals, is_bytes, is_wide)
        self._always = {index for index, clauses in enumerate(self.clauses) if not clauses}
        self._triggered: list[list[int]] = [[] for _ in numbers]
        for index, numbered_clauses in enumerate(self.clauses):
            for literal in numbered_clauses[0] if numbered_clauses else ():
                self._triggered[literal].append(index)

    def candidates(self, seen: dict[int, int]) -> Iterator[int]:
        """Yield in order the members that may match, given the scanner's `first_places`."""
        clauses, lacks = self.clauses, seen.keys().isdisjoint
        for index in sorted(self._always.union(*map(self._triggered.__getitem__, seen))):
            if len(clauses[index]) < 2 or not any(map(lacks, clauses[index][1:])):
                yield index

    def earliest(self, index: int, seen: dict[int, int]) -> int:
        """Return the index into the text before which no match of a candidate starts."""
        return min([seen[each] for each in self.prefixes[index] if each in seen], default=0)


def _worth_scanning(clauses: list[Clause], shares: Counter[bytes]) -> list[Clause]:
    def cost(clause: Clause) -> int:
        """A literal that many share wakes them all, and is likely to be common in the texts too.

        Each character makes one about four times as rare, up to a point.
        """
        return sum([shares[each] ** 2 << 2 * max(9 - len(each), 0) for each in clause])

    trigger, *rest = sorted(clauses, key=cost)
    return [trigger, *[each for each in rest if strength(each) >= _LEAST_FOR_OTHERS][:_MOST_OTHERS]]
