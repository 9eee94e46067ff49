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
    #: With a witness, whether it is proved to be a shortest. With none, whether none is proved to exist.
    proved: bool
    #: Where there is no proof, the length up to which no text is a witness, if that is known.
    searched: int | None = None


#: The answer that proves that no text is a witness.
PROOF = Answer(None, True)


def spans_of(match: Match | None) -> list[Span | None]:
    """Return the UTF-16 span of a match and of each group, or an empty list for no match."""
    spans = map(match.span_utf16, range(match.re.groups + 1)) if match else ()
    return [span if span[0] >= 0 else None for span in spans]
