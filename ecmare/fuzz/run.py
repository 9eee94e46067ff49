"""Putting cases to an engine, and turning what goes wrong into confirmed and shrunk differences."""

from __future__ import annotations

import time
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from math import inf, isqrt

from ecmare.fuzz.cases import is_allowed
from ecmare.fuzz.child import Engine
from ecmare.fuzz.differences import NO_REPLY, Difference, family_of, signature
from ecmare.fuzz.features import FEATURES
from ecmare.fuzz.oracle import confirmed, expected, kind_of_difference
from ecmare.fuzz.protocol import Case, Reply
from ecmare.fuzz.shrinking import shrinking, size

#: The share of the time limit that is given to a case which is expected to hang.
_IMPATIENCE = 0.05
#: Once a crash or a hang has been met this often, ever more of the cases like it are skipped.
_ENOUGH_FAILURES = 10


class Run:
    """`timeout` is the seconds for one case. After `seconds`, the run is over and shrinks no more."""

    def __init__(
        self, engine: Engine, timeout: float, without: Iterable[str] = (), seconds: float = inf
    ) -> None:
        self._engine, self._timeout, self._end = engine, timeout, time.monotonic() + seconds
        self.without = set(without)
        #: The smallest difference that has each signature, or for a replay each case.
        self._found: dict[object, Difference] = {}
        #: The signatures of cases that were shrunk to one of those, each with its key there.
        self._leads: dict[frozenset[str], object] = {}
        #: The cases that were asked, and those that differed but are too slow for the transcription.
        self.cases = self.unconfirmed = 0
        self._like_a_failure = 0

    @property
    def differences(self) -> list[Difference]:
        return list(self._found.values())

    @property
    def is_over(self) -> bool:
        return time.monotonic() > self._end

    def probe(self) -> None:
        """Leave out the features that the engine lacks, with one difference for each."""
        for name, case in FEATURES.items():
            if case and is_allowed(case, self.without) and not self.is_over:
                self.cases += 1
                if "error" in (got := self._engine.ask(case, self._timeout)):
                    self.without.add(name)
                    # These two change no answer, and an adapter that adds its own would have them twice.
                    if name not in "dg" and (difference := self._confirmed(case, got)):
                        difference.lacks = name
                        self._keep(difference)

    def replay(self, case: Case) -> None:
        self.cases += 1
        if difference := self._asked(case):
            self._found[case] = difference

    def test(self, case: Case) -> None:
        right, timeout = expected(case), self._timeout
        if failure := self._like(case, right, "hang"):
            self._like_a_failure += 1
            if self._like_a_failure % (1 + max(failure.count - _ENOUGH_FAILURES, 0) // 2):
                return
            timeout *= _IMPATIENCE
        self.cases += 1
        got = self._engine.ask(case, timeout)
        if (kind := kind_of_difference(case, right, got)) is None:
            return
        known = self._like(case, right, kind)
        # Ever fewer are shrunk all the same, since another cause may lie behind a known one.
        if known and (family_of(kind) == NO_REPLY or known.count % (1 + isqrt(known.count))):
            known.count += 1
        elif difference := self._confirmed(case, got):
            self._shrink_and_keep(difference)

    def _like(self, case: Case, right: Reply, kind: str) -> Difference | None:
        """Return a known difference that would explain one of this kind."""
        leads = [each for each in self._leads if family_of(kind) in each]
        own = signature(case, right, kind) if leads else frozenset()
        return next((self._found[self._leads[each]] for each in leads if each <= own), None)

    def _asked(self, case: Case) -> Difference | None:
        got = self._engine.ask(case, self._timeout)
        return self._confirmed(case, got) if kind_of_difference(case, expected(case), got) else None

    def _confirmed(self, case: Case, got: Reply) -> Difference | None:
        if (right := confirmed(case)) is None:
            self.unconfirmed += 1
            return None
        kind = kind_of_difference(case, right, got)
        return Difference(case, kind, right, got) if kind else None

    def _shrink_and_keep(self, difference: Difference) -> None:
        steps = [difference.case]
        for best in shrinking(difference.case, partial(self._differs, difference.kind)):
            steps += [best] * (best != steps[-1])
            if self.is_over:
                break
        signatures = [signature(case, expected(case), difference.kind) for case in steps]
        known = self._found.get(signatures[-1])
        if known and size(known.case) <= size(steps[-1]):
            known.count += 1
        else:
            # A busy machine can make any step look like a hang, so each is asked with more patience.
            self._engine.stop()
            known = next(filter(None, map(self._asked, reversed(steps))), None)
            known = known and replace(known, is_smallest=not self.is_over)
            self._keep(known or replace(difference, recurs=False))
        if known:
            # Shrinking may have brought in a feature, which the next such case will lack too.
            kept = signatures[: steps.index(known.case) + 1] if known.case in steps else signatures
            lead = min((each for each in kept if each <= signatures[0]), key=len)
            self._leads |= dict.fromkeys([lead, known.signature], known.signature)

    def _differs(self, kind: str, case: Case) -> bool:
        right = expected(case)
        is_possible = family_of(kind) == NO_REPLY or ("error" in right) == (kind == "accepts")
        if not is_possible or not is_allowed(case, self.without):
            return False
        may_hang = kind == "hang" or (kind != "crash" and self._like(case, right, "hang"))
        got = self._engine.ask(case, self._timeout * (_IMPATIENCE if may_hang else 1))
        return kind_of_difference(case, right, got) == kind

    def _keep(self, difference: Difference) -> None:
        key = difference.signature if difference.recurs else difference.kind
        known = self._found.setdefault(key, difference)
        if known is not difference:
            smaller = min(known, difference, key=lambda each: (not each.lacks, size(each.case)))
            smaller.count = known.count + 1
            self._found[key] = smaller
