"""The call that is judged. Each kind is the same as one anchored match of a larger pattern."""

from __future__ import annotations

from typing import NamedTuple

from ecmare.analysis.patterns import Analysed
from ecmare.api.arguments import Arguments, one_of
from ecmare.backtracker.search import StepCounter
from ecmare.core import form
from ecmare.core.form import TEXT_END, UNBOUNDED, Expr
from ecmare.core.rules import JAVASCRIPT_RULES, PERL_RULES
from ecmare.support.interface import PYTHON
from ecmare.support.record import changed
from ecmare.support.searching import Anchoring
from ecmare.unicode.charset import CODE_POINTS, NONE

METHODS = ("search", "match", "fullmatch", "finditer")


class Restart(form.Repeat):
    """A loop of the call's own, which moves on to the next start."""

    __slots__ = ()


_ANY = form.Chars(CODE_POINTS)
#: The loop of a search, `.*?`, which skips a character once all else has failed.
SKIP = Restart(_ANY, 0, UNBOUNDED, greedy=False)
#: An empty match counts, and each match begins with its groups unset.
_TAKING_EMPTY = changed(PERL_RULES, clears_groups=True)


class Call(NamedTuple):
    method: str
    #: Whether a match must begin where its search does.
    is_anchored: bool
    #: Whether an empty match is followed by a try for a longer one at the same place, as in `re`.
    retries: bool
    #: For an anchored call, the characters of the text before its start.
    offset: int = 0

    @classmethod
    def of(cls, arguments: Arguments, method: str | None = None) -> Call:
        usual = "finditer" if "g" in arguments.flags else "search"
        method = one_of("method", usual if method is None else method, METHODS)
        is_anchored = "y" in arguments.flags or method in ("match", "fullmatch")
        return cls(method, is_anchored, retries=arguments.semantics is PYTHON)

    @property
    def finds_all(self) -> bool:
        return self.method == "finditer"

    @property
    def is_full(self) -> bool:
        return self.method == "fullmatch"

    def as_pattern(self, root: Expr) -> Expr:
        """Return a pattern whose paths, from the start of a text, are the call's. Group 0 is a match."""
        match = form.Capture(0, root)
        if not self.finds_all:
            lead = form.Repeat(_ANY, self.offset, self.offset) if self.is_anchored else SKIP
            return form.Seq([lead, match, *[TEXT_END] * self.is_full])
        # Nothing after these loops can fail, so no match is ever given up.
        if root.shortest:
            return Restart(match if self.is_anchored else form.Alt([match, _ANY]), 0, UNBOUNDED)
        # An anchored call would stop at its first failure. Going on adds paths, and loses none.
        until_empty = Restart(match, 0, UNBOUNDED, rules=_TAKING_EMPTY)
        onward = form.Repeat(
            form.Alt([*[match] * self.retries, _ANY]), 0, 1, rules=JAVASCRIPT_RULES
        )
        return Restart(form.Seq([until_empty, onward]), 0, UNBOUNDED, rules=_TAKING_EMPTY)

    def from_every_start(self, root: Expr) -> Expr:
        """Return a pattern that tries `root` at each place. To find all matches takes no more than that."""
        tried = form.Repeat(root, 0, 1) if self.retries and not root.shortest else root
        return form.Seq([SKIP, form.Look(tried, ahead=True, negated=False), form.Chars(NONE)])

    def counter(self, analysed: Analysed) -> StepCounter:
        """Return what counts this call's steps. The pattern has the rules of its semantics already."""
        start = Anchoring.START if self.is_anchored else Anchoring.SEARCH
        anchoring = Anchoring.FULL if self.is_full else start
        return StepCounter(analysed.lowered, anchoring, self.finds_all, self.retries, self.offset)
