"""Questions about which texts patterns match in full, and `distinguish`, which also compares searches."""

from __future__ import annotations

from typing import Literal

from ecmare.analysis.answers import Answer
from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.deciding.inclusion import only_first
from ecmare.analysis.deciding.rivals import SEARCHES_BY, Rivals
from ecmare.analysis.patterns import Analysed, Given, timeout_for
from ecmare.api.arguments import SemanticsName, SyntaxName, one_of
from ecmare.api.compiling import Flags
from ecmare.support import limits
from ecmare.support.interface import public

#: What `distinguish` can compare.
COMPARED_BY = ("fullmatch", *SEARCHES_BY)


@public
def example(
    pattern: Given,
    flags: Flags = "",
    *,
    semantics: SemanticsName | None = None,
    syntax: SyntaxName = "ecma",
    timeout: float | None = None,
) -> Answer:
    """Find a shortest text that `pattern` matches in full."""
    with limits.Deadline(timeout := timeout_for(timeout, pattern)):
        return only_first(
            [Analysed.given(pattern, flags, syntax, timeout, semantics=semantics)], Effort()
        )


@public
def difference(
    a: Given,
    b: Given,
    flags: Flags = "",
    *,
    semantics: SemanticsName | None = None,
    syntax: SyntaxName = "ecma",
    timeout: float | None = None,
) -> Answer:
    """Find a shortest text that `a` matches in full and `b` does not."""
    with limits.Deadline(timeout := timeout_for(timeout, a, b)):
        return only_first(_both(a, b, flags, semantics, syntax, timeout), Effort())


@public
def distinguish(
    a: Given,
    b: Given,
    flags: Flags = "",
    *,
    by: Literal["fullmatch", "test", "search", "groups"] | str = "fullmatch",
    semantics: SemanticsName | None = None,
    syntax: SyntaxName = "ecma",
    timeout: float | None = None,
) -> Answer:
    """Find a shortest text that tells two patterns apart.

    By "fullmatch", exactly one matches it in full. By "test", a search succeeds with exactly one.
    By "search", the spans of their first matches differ. By "groups", those or their groups do.
    A compiled pattern has its own flags, syntax and semantics.
    """
    one_of("by", by, COMPARED_BY)
    with limits.Deadline(timeout := timeout_for(timeout, a, b)):
        first, second = _both(a, b, flags, semantics, syntax, timeout)
        if by == "fullmatch":
            return only_first([first, second], Effort(), or_second=True)
        return Rivals.by(first, second, by).answer(Effort())


def _both(
    a: Given, b: Given, flags: Flags, semantics: str | None, syntax: str, timeout: float | None
) -> list[Analysed]:
    return [
        Analysed.given(one, flags, syntax, timeout, other, semantics)
        for one, other in ((a, b), (b, a))
    ]
