"""All that is found out about one call: its growth, the length at which it hangs, and a rewrite."""

from __future__ import annotations

from collections.abc import Sequence

from ecmare.analysis.patterns import Analysed
from ecmare.analysis.redos.assessment import Assessment
from ecmare.analysis.redos.attacks import Attack
from ecmare.analysis.redos.calls import Call
from ecmare.analysis.redos.constants import Constant, bounded_attacks, large_constant
from ecmare.analysis.redos.hangs import SHORT, Hang, hang_on
from ecmare.analysis.redos.remedies import Remedy, remedy
from ecmare.support.errors import MatchTimeout


class Diagnosis:
    """If the deadline passes, it keeps what it has found so far, and is `cut_short`."""

    def __init__(self, analysed: Analysed, call: Call) -> None:
        self.found = found = Assessment(analysed, call)
        self.hang: Hang | None = None
        self._bounded_attacks: list[Attack] = []
        self.cut_short = found.cut_short
        try:
            for attack in filter(None, [found.attack]):
                self.hang = hang_on(found, attack)
            for attack in bounded_attacks(found):
                hangs = filter(None, [self.hang, hang_on(found, attack)])
                self.hang = min(hangs, key=lambda hang: hang.length, default=None)
                self._bounded_attacks.append(attack)
        except MatchTimeout:
            self.cut_short = True

    @property
    def hangs_soon(self) -> bool:
        return self.hang is not None and self.hang.length < SHORT

    def constant(self) -> Constant | None:
        """Look for bounded repeats that multiply. That takes long texts, so it is done only on request."""
        try:
            for attack in self._bounded_attacks:
                if constant := large_constant(self.found, attack):
                    return constant
        except MatchTimeout:
            self.cut_short = True
        return None

    def remedy(
        self, *, may_change_groups: bool = False, also_for: Sequence[Call] = ()
    ) -> Remedy | None:
        """Return the rewrite that grows least. One that changes a group must gain by that.

        It keeps the result of this call, and of those that it is `also_for`.
        """
        best, found, calls = None, self.found, list(dict.fromkeys([self.found.call, *also_for]))
        try:
            best = remedy(found, calls, groups=True)
            if may_change_groups and found.analysed.groups and (best is None or best.degree > 1):
                other = remedy(found, calls, groups=False)
                best = other if other and (best is None or other.degree < best.degree) else best
        except MatchTimeout:
            self.cut_short = True
        return best
