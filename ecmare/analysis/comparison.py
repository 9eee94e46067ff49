"""Running one search under both JavaScript's semantics and POSIX's."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, NamedTuple, Self

from ecmare.analysis.answers import spans_of
from ecmare.analysis.explaining.causes import Cause, explain
from ecmare.analysis.patterns import Analysed
from ecmare.api.arguments import ENGINES, Arguments, SyntaxName, checked_arguments, checked_text
from ecmare.api.compiling import Flags, cached
from ecmare.api.engines import ENGINES_FOR, build_parsed
from ecmare.api.objects import Match, Pattern
from ecmare.api.parsed import Parsed
from ecmare.support.caching import cached_property
from ecmare.support.errors import LimitError, UnsupportedError
from ecmare.support.interface import ECMA, POSIX, Semantics, public
from ecmare.support.limits import Budget, Deadline

#: With no timeout given, the seconds that each engine in `Comparison.engines` gets.
PATIENCE = 5.0
#: The `Budget` of each engine that `SideBySide` tries first. Past it, the engine "auto" answers.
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
        spans_of(match)  # Groups are found on demand, so any error in finding them is raised here.
        return match


class Comparison:
    """What `search` finds in one text under each semantics."""

    __module__ = "ecmare"

    def __init__(
        self, pattern: str, text: str, flags: Flags, syntax: str, timeout: float | None
    ) -> None:
        checked_text("the text", text)
        arguments = checked_arguments(pattern, flags, syntax=syntax, timeout=timeout)
        self._run(Variants.of(arguments), text)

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
        """The compiled variants. A pickle leaves them out, so they are made again from `_pattern`."""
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
    def cause(self) -> Cause | None:
        """Why the two semantics differ, or None if they agree."""
        if self.agree:
            return None
        with Deadline(self._pattern.timeout):
            return explain(Analysed(self._variants.parsed), self.text, self.ecma, self.posix)

    def __repr__(self) -> str:
        return f"<ecmare.Comparison agree={self.agree}, ecma={self.ecma!r}, posix={self.posix!r}>"


class Engines(NamedTuple):
    """For each semantics, the engine that was tried first, and the one that gave the answer."""

    chosen: dict[Semantics, str]
    ran: dict[Semantics, str]


class SideBySide(Comparison):
    """The comparison of `ecmare compare`, which prefers the engines that follow the definitions."""

    def __init__(self, variants: Variants, text: str) -> None:
        self.used = Engines({}, {})
        self._run(variants, text)

    def _search(self, semantics: Semantics) -> Match | None:
        # Only a backreference makes a pattern not linear, and a backreference has no derivative.
        engine = "derivative" if semantics is POSIX and self._pattern.linear else "spec"
        self.used.chosen[semantics] = self.used.ran[semantics] = engine
        with suppress(LimitError), Budget(_BUDGET):
            return self._variants.search(self.text, semantics, engine)
        self.used.ran[semantics] = "auto"
        return super()._search(semantics)


@public
def compare(
    pattern: str,
    text: str,
    flags: Flags = "",
    *,
    syntax: SyntaxName = "ecma",
    timeout: float | None = None,
) -> Comparison:
    """Search `text` under both semantics."""
    return Comparison(checked_text("the pattern", pattern), text, flags, syntax, timeout)
