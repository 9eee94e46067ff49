"""Running one search under two semantics."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple, Self

from ecmare.analysis.answers import spans_of
from ecmare.analysis.explaining.causes import Cause, explain
from ecmare.analysis.explaining.rules import READING, rule_at_fault
from ecmare.analysis.patterns import Analysed
from ecmare.api.arguments import (
    ENGINES,
    Arguments,
    SemanticsName,
    SyntaxName,
    checked_arguments,
    checked_text,
    two_semantics,
)
from ecmare.api.compiling import Flags, cached
from ecmare.api.engines import ENGINES_FOR, build_parsed
from ecmare.api.objects import Match, Pattern
from ecmare.api.parsed import Parsed
from ecmare.support.caching import cached_property
from ecmare.support.errors import LimitError, UnsupportedError
from ecmare.support.interface import ECMA, POSIX, PYTHON, TITLES, Semantics, public
from ecmare.support.limits import Budget, Deadline

#: With no timeout given, the seconds that each engine in `Comparison.engines` gets.
PATIENCE = 5.0
#: The `Budget` of each engine that `SideBySide` tries first. Past it, the engine "auto" answers.
_BUDGET = 4_000

Pair = tuple[Semantics, Semantics]


def read_under(pair: Pair) -> Semantics:
    """Return the semantics for which to read a pattern. Under Python's, it gets no `DialectWarning`."""
    return PYTHON if PYTHON in pair else ECMA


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
    """What `search` finds in one text under two semantics."""

    __module__ = "ecmare"

    def __init__(
        self,
        pattern: str,
        text: str,
        flags: Flags,
        syntax: str,
        timeout: float | None,
        between: Sequence[str] = ("ecma", "posix"),
    ) -> None:
        checked_text("the text", text)
        pair = two_semantics(between)
        arguments = checked_arguments(pattern, flags, syntax=syntax, timeout=timeout)
        self._run(Variants.of(arguments._replace(semantics=read_under(pair))), text, pair)

    def _run(self, variants: Variants, text: str, pair: Pair) -> None:
        self.text, self._variants, self._pair = text, variants, pair
        self._pattern = variants.pattern(read_under(pair), "auto")
        first, second = map(self._under, pair)
        #: Whether the span and every group are the same.
        self.agree = spans_of(first) == spans_of(second)

    @cached_property
    def ecma(self) -> Match | None:
        return self._search(ECMA)

    @cached_property
    def posix(self) -> Match | None:
        return self._search(POSIX)

    @cached_property
    def python(self) -> Match | None:
        return self._search(PYTHON)

    def _under(self, semantics: Semantics) -> Match | None:
        return self.ecma if semantics is ECMA else self.posix if semantics is POSIX else self.python

    def _search(self, semantics: Semantics) -> Match | None:
        return self._variants.search(self.text, semantics, "auto")

    @cached_property
    def _variants(self) -> Variants:
        """The compiled variants. A pickle leaves them out, so they are made again from `_pattern`."""
        return Variants.of(self._pattern._arguments)

    def __getstate__(self) -> dict[str, Any]:
        state = {name: value for name, value in vars(self).items() if name != "_variants"}
        return state | {"_pair": [semantics.value for semantics in self._pair]}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _pair=two_semantics(state.get("_pair", ("ecma", "posix"))))

    @cached_property
    def engines(self) -> dict[str, Match | str | None]:
        """For each engine, such as "ecma/spec", its answer, or a str that says why it has none."""
        answers: dict[str, Match | str | None] = {}
        for semantics in self._pair:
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
            if PYTHON not in self._pair:
                return explain(Analysed(self._variants.parsed), self.text, self.ecma, self.posix)
            return self._cause_with_python(Analysed(self._variants.parsed))

    def _cause_with_python(self, analysed: Analysed) -> Cause:
        """Where Python's rules give what JavaScript's would, POSIX differs from both for one reason."""
        other = ECMA if ECMA in self._pair else POSIX
        cause = rule_at_fault(analysed, self.text, TITLES[other])
        if cause and (other is ECMA or cause.kind != "unset-reference"):
            return cause
        first, longest = (analysed.under(each).pattern for each in (ECMA, other))
        ours, theirs = first.search(self.text), longest.search(self.text)
        if spans_of(ours) == spans_of(theirs):
            return READING
        return explain(analysed, self.text, ours, theirs, TITLES[PYTHON])

    def __repr__(self) -> str:
        matches = (f"{each.value}={self._under(each)!r}" for each in self._pair)
        return f"<ecmare.Comparison agree={self.agree}, {', '.join(matches)}>"


class Engines(NamedTuple):
    """For each semantics, the engine that was tried first, and the one that gave the answer."""

    chosen: dict[Semantics, str]
    ran: dict[Semantics, str]


class SideBySide(Comparison):
    """The comparison of `ecmare compare`, which prefers the engines that follow the definitions."""

    def __init__(self, variants: Variants, text: str, pair: Pair) -> None:
        self.used = Engines({}, {})
        self._run(variants, text, pair)
        self.matches = {semantics: self._under(semantics) for semantics in pair}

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
    between: Sequence[SemanticsName] = ("ecma", "posix"),
    syntax: SyntaxName = "ecma",
    timeout: float | None = None,
) -> Comparison:
    """Search `text` under two semantics."""
    return Comparison(checked_text("the pattern", pattern), text, flags, syntax, timeout, between)
