"""Whether other dialects accept the same texts with a pattern, and what to write if they do not."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from ecmare.analysis.answers import PROOF
from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.deciding.rivals import Rivals
from ecmare.analysis.explaining.contrasts import findings
from ecmare.analysis.explaining.topics import topic
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.translate.translation import Translation, decided, port, portable, target_named
from ecmare.api.arguments import Arguments
from ecmare.api.parsed import Parsed
from ecmare.support.errors import PatternError, UnsupportedError
from ecmare.support.interface import Span
from ecmare.syntax.dialect import Dialect
from ecmare.syntax.dialects import dialect_of

#: The shares of an analysis's budget for a comparison, for its causes, and for the spelling to use.
_TO_COMPARE, _FOR_CAUSES, _TO_SPELL = 0.3, 0.05, 0.3


class Obstacle(NamedTuple):
    #: The dialect's.
    title: str
    topic: str
    sentence: str
    span: Span
    #: A text on which a search succeeds in just one of the two; None if the dialect refuses the pattern.
    witness: str | None = None


def obstacles(parsed: Parsed, names: Sequence[str]) -> tuple[list[Obstacle], tuple[str, ...]]:
    """Return what keeps a pattern from being used as it is, and the dialects for which that is undecided."""
    own, found, undecided = portable(parsed.arguments, parsed), list[Obstacle](), tuple[str, ...]()
    for dialect in (dialect_of(name) for name in names if name != parsed.arguments.syntax):
        try:
            rivals = Rivals.by(own, _read_in(dialect, parsed.arguments), "test")
        except PatternError as error:
            span = (error.pos, error.end) if error.pattern == parsed.arguments.pattern else (0, 0)
            reason = error.msg.removeprefix(f"{dialect.title} has ")
            sentence = f"{dialect.title} refuses it: {'it has ' * (reason != error.msg)}{reason}."
            found.append(Obstacle(dialect.title, f"refused, {reason}", sentence, span))
            continue
        except UnsupportedError:
            undecided += (dialect.name,)
            continue
        answer = decided(rivals, _effort(_TO_COMPARE))
        if answer.witness is not None:
            found += _differences(rivals, dialect, answer.witness)
        elif not answer.proved:
            undecided += (dialect.name,)
    return found, undecided


def _effort(share: float) -> Effort:
    effort = Effort()
    effort.leave(share)
    return effort


def _read_in(dialect: Dialect, arguments: Arguments) -> Analysed:
    """The flags that all dialects have are carried over, and JavaScript gets `u`, as in a schema."""
    flags = (
        "".join(each for each in arguments.flags if each in "imsx") + "u" * dialect.is_javascript
    )
    flags = dialect.canonical_flags(flags + "y" * ("y" in arguments.flags))
    return portable(Arguments(arguments.pattern, flags, dialect.native, dialect.name))


def _differences(rivals: Rivals, dialect: Dialect, witness: str) -> Iterator[Obstacle]:
    arguments = rivals.a.parsed.arguments
    names = arguments.dialect.title, dialect.title
    causes = findings(rivals, names, witness, _effort(_FOR_CAUSES))
    for cause, text in causes:
        yield Obstacle(
            dialect.title, topic(cause, arguments.pattern), cause.sentence, cause.span, text
        )
    if not causes:
        yield Obstacle(dialect.title, "other", f"{' and '.join(names)} differ.", (0, 0), witness)


def spelling_for(parsed: Parsed, names: Sequence[str]) -> Translation | None:
    """Return one spelling that is proved right in the pattern's own dialect and in the others."""
    with suppress(UnsupportedError):
        target = target_named([parsed.arguments.syntax, *names])
        made = port(parsed, target, "test", _effort(_TO_SPELL), as_meant=True).translation
        return made if made.answer == PROOF else None
    return None
