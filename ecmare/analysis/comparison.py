"""One search under both semantics."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any, Self

from ecmare.analysis.answers import spans_of
from ecmare.api.arguments import ENGINES, Arguments, checked_arguments, checked_text
from ecmare.api.compiling import Flags, cached
from ecmare.api.engines import ENGINES_FOR, build_parsed
from ecmare.api.objects import Match, Pattern
from ecmare.api.parsed import Parsed
from ecmare.support.caching import cached_property
from ecmare.support.errors import LimitError, UnsupportedError
from ecmare.support.interface import ECMA, POSIX, Semantics
from ecmare.support.limits import Budget, Deadline
from ecmare.support.loading import OnDemand

if TYPE_CHECKING:
    from ecmare.analysis import causes
else:
    causes = OnDemand("ecmare.analysis.causes")

#: With no timeout given, the seconds that each engine in `Comparison.engines` gets.
PATIENCE = 5.0
#: The engines that the command runs side by side, and the work after which each yields to "auto".
_SIDE_BY_SIDE = {ECMA: "spec", POSIX: "derivative"}
_BUDGET = 4_000


class Variants:
    """One parse of a pattern, compiled for each semantics and engine that is asked for."""

    def __init__(self, parsed: Parsed) -> None:
        self.parsed = parsed
        self._compiled: dict[tuple[Semantics, str, float | None], Pattern] = {}

    @classmethod
    def of(cls, arguments: Arguments) -> Self:
        return cached((*arguments, cls), lambda: cls(Parsed.read(arguments)))

    def pattern(self, semantics: Semantics, engine: str, patience: float | None = None) -> Pattern:
        timeout = self.parsed.arguments.timeout or patience
        key = semantics, engine, timeout
        if key not in self._compiled:
            variant = self.parsed.but(semantics=semantics, engine=engine, timeout=timeout)
            self._compiled[key] = build_parsed(variant)
        return self._compiled[key]

    def search(
        self, text: str, semantics: Semantics, engine: str, patience: float | None = None
    ) -> Match | None:
        match = self.pattern(semantics, engine, patience).search(text)
        spans_of(match)  # Groups are found on demand, and that can fail too.
        return match


class Comparison:
    """What `search` finds in one text under each semantics."""

    __module__ = "ecmare"

    def __init__(
        self, pattern: str, text: str, flags: Flags, syntax: str, timeout: float | None
    ) -> None:
        checked_text("the text", text)
        self._run(
            Variants.of(checked_arguments(pattern, flags, syntax=syntax, timeout=timeout)), text
        )

    def _run(self, variants: Variants, text: str) -> None:
        self.text, self._variants = text, variants
        self._pattern = variants.pattern(ECMA, "auto")
        self.posix, self.ecma = self._search(POSIX), self._search(ECMA)
        #: Whether the span and every group are the same.
        self.agree = spans_of(self.ecma) == spans_of(self.posix)

    def _search(self, semantics: Semantics) -> Match | None:
        return self._variants.search(self.text, semantics, "auto")

    @cached_property
    def _variants(self) -> Variants:
        """A pickle holds only `_pattern`, from which this is made again."""
        return Variants.of(self._pattern._arguments)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_variants"}

    @cached_property
    def engines(self) -> dict[str, Match | str | None]:
        """For each engine, such as "ecma/spec", its answer, or a str that says why it has none."""
        answers: dict[str, Match | str | None] = {}
        for semantics in Semantics:
            for engine in sorted(ENGINES_FOR[semantics], key=ENGINES.index):
                name = f"{semantics.value}/{engine}"
                try:
                    answers[name] = self._variants.search(self.text, semantics, engine, PATIENCE)
                except (UnsupportedError, LimitError) as error:
                    answers[name] = str(error)
        return answers

    @cached_property
    def cause(self) -> causes.Cause | None:
        """Why the two differ, or None if they agree."""
        if self.agree or self.ecma is None or self.posix is None:
            return None
        with Deadline(self._pattern.timeout):
            return causes.explain(self._variants.parsed.tree, self.ecma, self.posix)

    def __repr__(self) -> str:
        return f"<ecmare.Comparison agree={self.agree}, ecma={self.ecma!r}, posix={self.posix!r}>"


class SideBySide(Comparison):
    """The command's comparison: the transcription beside the derivative engine, while they keep up."""

    def __init__(self, variants: Variants, text: str) -> None:
        #: The engine that gave each answer.
        self.ran: dict[Semantics, str] = {}
        self._run(variants, text)

    def _search(self, semantics: Semantics) -> Match | None:
        self.ran[semantics] = engine = _SIDE_BY_SIDE[semantics]
        with suppress(LimitError), Budget(_BUDGET):
            return self._variants.search(self.text, semantics, engine)
        self.ran[semantics] = "auto"
        return super()._search(semantics)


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
