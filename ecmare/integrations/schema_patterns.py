"""A pattern as JSON Schema has it: in JavaScript's syntax, with `u` and no other flag."""

from __future__ import annotations

from collections.abc import Iterator

from ecmare.analysis.answers import PROOF
from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.deciding.outlines import outline
from ecmare.analysis.languages import only_first
from ecmare.analysis.patterns import Subject
from ecmare.analysis.translate.writing import write
from ecmare.api.objects import Pattern
from ecmare.core import form
from ecmare.support.display import quoted
from ecmare.support.errors import PatternError, UnsupportedError
from ecmare.syntax.dialects import dialect_of


def schema_pattern(pattern: Pattern) -> str:
    """Return a pattern that is proved to accept the same texts, or raise `UnsupportedError`."""
    if pattern._arguments.is_bytes:
        raise UnsupportedError(
            f"{pattern!r} cannot go into a JSON Schema, whose patterns are of text"
        )
    subject = Subject.given(pattern, "", "ecma", None)
    reason = "no pattern there is proved to mean the same"
    for written in _spellings(subject):
        try:
            other = Subject.given(written, "u", "ecma", None)
        except PatternError:
            continue
        if _are_one(subject, other):
            return written
        if not (subject.root.features | other.root.features) & form.BACKREFERENCE:
            answer = only_first([subject.anywhere(), other.anywhere()], Effort(), or_second=True)
            if answer == PROOF:
                return written
            if answer.witness is not None and not subject.lowered.unicode:
                reason = f"there it would differ on {quoted(answer.witness)}"
    advice = "; compile it with the flag u, as a schema reads it" * (not subject.lowered.unicode)
    raise UnsupportedError(f"{pattern!r} cannot go into a JSON Schema: {reason}{advice}")


def _spellings(subject: Subject) -> Iterator[str]:
    if subject.parsed.arguments.dialect.is_javascript:
        yield subject.parsed.arguments.pattern
    if not subject.root.features & (form.BOOLEAN | form.BACKREFERENCE):
        yield write(subject.by_code_point(), dialect_of("ecma"), "u").pattern


def _are_one(a: Subject, b: Subject) -> bool:
    if not a.lowered.unicode and a.lowered.sees_surrogates:
        return False
    return outline(a.searching().root, a.groups) == outline(b.root, b.groups)
