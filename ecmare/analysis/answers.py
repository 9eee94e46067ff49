"""The forms in which the analyses give and compare their results."""

from __future__ import annotations

from dataclasses import dataclass

from ecmare.api.objects import Match
from ecmare.support.interface import Span


@dataclass(frozen=True)
class Answer:
    """A shortest text with some property, or what is known if none was found."""

    __module__ = "ecmare"

    witness: str | None
    #: Whether it is certain that no shorter text is a witness; or with no witness, that no text is.
    proved: bool
    #: If not, the length up to which there is no witness, if that is known.
    searched: int | None = None


#: That no text is a witness.
PROOF = Answer(None, True)


def spans_of(match: Match | None) -> list[Span | None]:
    """Return the UTF-16 span of a match and of each group. No match has none."""
    spans = map(match.span_utf16, range(match.re.groups + 1)) if match else ()
    return [span if span[0] >= 0 else None for span in spans]
