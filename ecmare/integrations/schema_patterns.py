"""Writing a pattern for a JSON Schema: in JavaScript's syntax, with `u` and no other flag."""

from __future__ import annotations

from collections.abc import Iterator

from ecmare.analysis.answers import PROOF
from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.deciding.inclusion import only_first
from ecmare.analysis.deciding.outlines import outline
from ecmare.analysis.patterns import Analysed, given_arguments
from ecmare.analysis.translate.translation import portable
from ecmare.analysis.translate.writing import write
from ecmare.api.objects import Pattern
from ecmare.core import form
from ecmare.support.display import quoted
from ecmare.support.errors import PatternError, UnsupportedError
from ecmare.syntax.dialects import dialect_of


def schema_pattern(pattern: Pattern) -> str:
    """Return a pattern that is proved to accept the same texts, or raise `UnsupportedError`."""
    refusal = f"{pattern!r} cannot go into a JSON Schema"
    if pattern._arguments.is_bytes:
        raise UnsupportedError(f"{refusal}, whose patterns are of text")
    analysed = portable(given_arguments(pattern, "", "ecma", None))
    reason = "no pattern there is proved to mean the same"
    for written in _spellings(analysed):
        try:
            other = Analysed.given(written, "u", "ecma", None)
        except PatternError:
            continue
        if _are_one(analysed, other):
            return written
        if not (analysed.root.features | other.root.features) & form.NEEDS_BACKTRACKING:
            answer = only_first([analysed.anywhere(), other.anywhere()], Effort(), or_second=True)
            if answer == PROOF:
                return written
            if answer.witness is not None and not analysed.lowered.unicode:
                reason = f"there it would differ on {quoted(answer.witness)}"
    advice = "; compile it with the flag u, as a schema reads it" * (not analysed.lowered.unicode)
    raise UnsupportedError(f"{refusal}: {reason}{advice}")


def _spellings(analysed: Analysed) -> Iterator[str]:
    if analysed.parsed.arguments.dialect.is_javascript:
        yield analysed.parsed.arguments.pattern
    if not analysed.root.features & (form.BOOLEAN | form.NEEDS_BACKTRACKING):
        yield write(analysed.by_code_point(), dialect_of("ecma"), "u").pattern


def _are_one(a: Analysed, b: Analysed) -> bool:
    """Tell whether two patterns differ only in spelling, which is quicker than a proof by search."""
    if not a.lowered.unicode and a.lowered.sees_surrogates:
        return False
    return outline(a.searching().root, a.groups) == outline(b.root, b.groups)
