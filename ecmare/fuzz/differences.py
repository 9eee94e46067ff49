"""Differences, and which of them seem to share a cause."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from ecmare.fuzz.features import FEATURES, traits
from ecmare.fuzz.oracle import KINDS
from ecmare.fuzz.protocol import Case, Reply
from ecmare.fuzz.shrinking import size

#: An engine that allocates without end meets the limit on time or on memory, whichever comes first.
NO_REPLY = "no reply"
#: A shrunk case that needs one of these, where a simpler case does not, has another cause.
_TELLING = FEATURES.keys() - {"lazy", "counts", "non-ascii", "annex-b"}


def family_of(kind: str | None) -> str | None:
    return NO_REPLY if kind in ("crash", "hang") else kind


def signature(case: Case, right: Reply, kind: str) -> frozenset[str]:
    """Return what may have caused a difference. Shrinking leaves only what did."""
    found = {right["error"], *case.flags} if kind == "accepts" else {*traits(case)}
    # The flag `v` does all that `u` does, and more.
    return frozenset({*found, str(family_of(kind)), *"u" * ("v" in found)})


@dataclass
class Difference:
    case: Case
    kind: str
    expected: Reply
    got: Reply
    #: How many cases it stands for.
    count: int = 1
    #: Whether a fresh process differed too. If not, earlier requests had a part in it.
    recurs: bool = True
    #: False if the run's time ended while it was being shrunk.
    is_smallest: bool = True
    #: The feature that the engine seems to lack.
    lacks: str | None = None
    #: Other shrunk cases, which need all that this one does and more.
    similar: list[Case] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.signature = signature(self.case, self.expected, self.kind)

    def explains(self, other: Difference) -> bool:
        is_simpler = self.recurs == other.recurs and self.signature <= other.signature
        return is_simpler and _TELLING.isdisjoint(other.signature - self.signature)


def grouped(differences: Iterable[Difference]) -> list[Difference]:
    """Merge each difference into a simpler one that explains it. The gravest come first."""
    groups: list[Difference] = []
    for each in sorted(differences, key=lambda each: (len(each.signature), size(each.case))):
        if leader := next((one for one in groups if one.explains(each)), None):
            leader.count += each.count
            leader.similar.append(each.case)
        else:
            groups.append(replace(each, similar=[]))
    return sorted(groups, key=lambda each: (list(KINDS).index(each.kind), size(each.case)))
