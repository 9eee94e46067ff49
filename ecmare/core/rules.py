"""What each semantics decides. Lowering puts these rules on the nodes, where the engines read them."""

from __future__ import annotations

from enum import Enum, auto

from ecmare.support.interface import ECMA, POSIX, PYTHON
from ecmare.support.record import record


class EmptyIteration(Enum):
    """What becomes of an iteration that matches the empty text, once a repeat has its minimum."""

    #: It fails, so `(\d*)+` on "12" leaves "12" in its group.
    FAILS = auto()
    #: It is taken and ends the repeat, so there the group is empty.
    ENDS_REPEAT = auto()
    #: It is taken only if the whole repeat matches the empty text, so that its groups take part.
    ONLY_ALONE = auto()


@record
class Rules:
    #: Whether the longest match wins, with POSIX's groups. If not, a backtracker's first one does.
    prefers_longest: bool
    empty_iteration: EmptyIteration
    #: Whether each iteration begins by unsetting the groups inside it.
    clears_groups: bool
    #: Whether a reference to an unset group fails. If not, it matches the empty text.
    strict_references: bool


JAVASCRIPT_RULES = Rules(False, EmptyIteration.FAILS, clears_groups=True, strict_references=False)
POSIX_RULES = Rules(True, EmptyIteration.ONLY_ALONE, clears_groups=True, strict_references=True)
#: Those of `re` and PCRE2.
PERL_RULES = Rules(False, EmptyIteration.ENDS_REPEAT, clears_groups=False, strict_references=True)

RULES_OF = {ECMA: JAVASCRIPT_RULES, POSIX: POSIX_RULES, PYTHON: PERL_RULES}
