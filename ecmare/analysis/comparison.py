"""One search under both semantics."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from ecmare.api.arguments import checked_text
from ecmare.api.functions import Flags, compile
from ecmare.api.matches import Match
from ecmare.support.errors import LimitError, UnsupportedError
from ecmare.support.interface import Span
from ecmare.support.limits import Deadline

if TYPE_CHECKING:
    from ecmare.analysis.causes import Cause

ENGINES = {
    "ecma": ("auto", "spec", "derivative", "vm"),
    "posix": ("auto", "spec", "derivative", "antimirov"),
}
#: With no timeout given, the seconds that each engine in `Comparison.engines` gets.
PATIENCE = 5.0


def spans_of(match: Match | None) -> list[Span | None]:
    """Return the UTF-16 span of a match and of each group. No match has none."""
    spans = map(match.span_utf16, range(match.re.groups + 1)) if match else ()
    return [span if span[0] >= 0 else None for span in spans]


class Comparison:
    """What `search` finds in one text under each semantics."""

    __module__ = "ecmare"

    def __init__(
        self, pattern: str, text: str, flags: Flags, syntax: str, timeout: float | None
    ) -> None:
        self.text = checked_text("the text", text)
        self._pattern = compile(pattern, flags, syntax=syntax, timeout=timeout)
        self.posix = self._search("posix", "auto", timeout)
        self.ecma = self._pattern.search(text)
        #: Whether the span and every group are the same.
        self.agree = spans_of(self.ecma) == spans_of(self.posix)

    def _search(self, semantics: str, engine: str, timeout: float | None) -> Match | None:
        source, flags, syntax = self._pattern.pattern, self._pattern.flags, self._pattern.syntax
        pattern = compile(
            source, flags, semantics=semantics, syntax=syntax, engine=engine, timeout=timeout
        )
        return pattern.search(self.text)

    @cached_property
    def engines(self) -> dict[str, Match | str | None]:
        """For each engine, such as "ecma/spec", its answer, or a str that says why it has none."""
        answers: dict[str, Match | str | None] = {}
        for semantics, engines in ENGINES.items():
            for engine in engines:
                try:
                    match = self._search(semantics, engine, self._pattern.timeout or PATIENCE)
                    spans_of(match)  # Groups are found on demand, and that can fail too.
                    answers[f"{semantics}/{engine}"] = match
                except (UnsupportedError, LimitError) as error:
                    answers[f"{semantics}/{engine}"] = str(error)
        return answers

    @cached_property
    def cause(self) -> Cause | None:
        """Why the two differ, or None if they agree."""
        from ecmare.analysis.causes import explain

        if self.agree or self.ecma is None or self.posix is None:
            return None
        with Deadline(self._pattern.timeout):
            return explain(self.ecma, self.posix)

    def __repr__(self) -> str:
        return f"<ecmare.Comparison agree={self.agree}, ecma={self.ecma!r}, posix={self.posix!r}>"


def compare(
    pattern: str,
    text: str,
    flags: Flags = "",
    *,
    syntax: str = "ecma",
    timeout: float | None = None,
) -> Comparison:
    """Search `text` under both semantics."""
    return Comparison(checked_text("the pattern", pattern), text, flags, syntax, timeout)
