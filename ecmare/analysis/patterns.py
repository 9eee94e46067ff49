"""A pattern made ready for analysis."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy
from typing import TYPE_CHECKING, Self, TypeAlias, cast

from ecmare.analysis.answers import spans_of
from ecmare.analysis.deciding.code_units import by_code_point
from ecmare.api.arguments import (
    Arguments,
    Options,
    arguments_of_re,
    checked_arguments,
    semantics_named,
)
from ecmare.api.compiling import Flags
from ecmare.api.engines import build_from_core, check_combination
from ecmare.api.objects import Match, Pattern
from ecmare.api.parsed import Parsed
from ecmare.core import form
from ecmare.core.form import TEXT_START, Core, Expr
from ecmare.core.lower import lower, under
from ecmare.core.rules import RULES_OF
from ecmare.core.traversal import replaced, rewrite, walk
from ecmare.derivative.automaton import Cache
from ecmare.support import limits
from ecmare.support.caching import cached_property
from ecmare.support.display import shortened, visible
from ecmare.support.errors import Error
from ecmare.support.interface import Semantics, Span
from ecmare.support.record import changed
from ecmare.support.walks import leaves
from ecmare.syntax import tree
from ecmare.unicode import utf16

if TYPE_CHECKING:
    import re

Given: TypeAlias = "str | Pattern[str] | re.Pattern[str]"
NO_AUTOMATON = "analysed, as it has no automaton"


def timeout_for(timeout: float | None, *patterns: object) -> float | None:
    """Return the timeout of a call: the one that it was given, or else the least of its patterns' own."""
    if timeout is not None:
        return limits.checked_timeout(timeout)
    return min(filter(None, (getattr(each, "timeout", None) for each in patterns)), default=None)


def given_arguments(
    pattern: object,
    flags: Flags,
    syntax: str,
    timeout: float | None,
    beside: object = None,
    semantics: str | None = None,
) -> Arguments:
    """Return the arguments for a user's pattern. A compiled one has its own flags, syntax and semantics.

    With a compiled pattern, the others are allowed only for a string that is `beside` it. But one that
    `re` compiled may be given another semantics, as in `compile`.
    """
    is_alone = not isinstance(beside, str)
    own = arguments_of_re(pattern, Options(semantics=semantics if is_alone else None))
    if own is None and not isinstance(pattern, Pattern):
        own = checked_arguments(pattern, flags, semantics, syntax, timeout=timeout)  # type: ignore[arg-type]
        return own if semantics else own._replace(semantics=own.dialect.analysed_as)
    own = own or cast("Pattern", pattern)._arguments
    is_other = semantics is not None and semantics_named(semantics) is not own.semantics
    if is_alone and (flags or syntax not in ("ecma", own.syntax) or is_other):
        raise Error("a compiled pattern takes no flags or syntax; give its .pattern instead")
    if own.is_bytes:
        raise TypeError("the pattern must be of str, not of bytes")
    return own._replace(engine="auto", parser="native", timeout=limits.checked_timeout(timeout))


class Analysed:
    """A pattern, or a variant of it, that knows where each of its parts was written."""

    def __init__(self, parsed: Parsed) -> None:
        self.parsed = parsed
        check_combination(parsed.arguments)
        self.semantics = parsed.arguments.semantics
        self.sources: dict[Expr, tree.Node] = {}
        #: The core form with JavaScript's rules, which keep its lazy repeats and all its groups.
        self.lowered = lower(parsed.tree, self.sources)
        #: The groups that are compared, in order.
        self.groups: Sequence[int] = range(1, parsed.tree.groups.count + 1)

    @classmethod
    def given(
        cls,
        pattern: object,
        flags: Flags,
        syntax: str,
        timeout: float | None,
        beside: object = None,
        semantics: str | None = None,
    ) -> Self:
        """Read a user's pattern, which may be compiled."""
        arguments = given_arguments(pattern, flags, syntax, timeout, beside, semantics)
        return cls(Parsed.read(arguments, quiet=isinstance(pattern, Pattern)))

    # Variants.

    def _with(self, lowered: Core, semantics: Semantics) -> Self:
        variant = copy(self)
        for derived in ("core", "pattern"):
            vars(variant).pop(derived, None)
        variant.lowered, variant.semantics = lowered, semantics
        return variant

    def under(self, semantics: Semantics) -> Self:
        return self._with(self.lowered, semantics)

    def with_root(self, root: Expr) -> Self:
        old = self.lowered
        return self._with(
            changed(old, root=root, sees_surrogates=old.joins_surrogates), self.semantics
        )

    def rewritten(self, rule: Callable[[Expr], Expr]) -> Self:
        root = rewrite(self.root, lambda expr, _: rule(expr), leaves=True, sources=self.sources)
        return self.with_root(root)

    def standing_for(self, old: Expr, new: Expr) -> Expr:
        """Return `new`, and note that its parts were written where `old` was, unless they have a place."""
        if old in self.sources:
            for part in walk(new):
                self.sources.setdefault(part, self.sources[old])
        return new

    def replacing(self, old: Expr, new: Expr) -> Self:
        return self.with_root(replaced(self.root, old, new, self.sources))

    def anywhere(self) -> Self:
        """Return the pattern that matches in full the texts in which this one finds a match."""
        return self.with_root(
            form.Seq([*[form.ANY_TEXT] * (not self.is_sticky), self.root, form.ANY_TEXT])
        )

    def by_code_point(self) -> Self:
        return self._with(by_code_point(self.lowered, self.sources), self.semantics)

    # Its parts.

    @property
    def root(self) -> Expr:
        return self.lowered.root

    @property
    def is_sticky(self) -> bool:
        return "y" in self.parsed.arguments.flags

    @cached_property
    def core(self) -> Core:
        return under(RULES_OF[self.semantics], self.lowered)

    def searching(self) -> Core:
        """Return the core form, with the anchor that `y` stands for."""
        core = self.core
        return core.with_root(form.Seq([TEXT_START, core.root])) if self.is_sticky else core

    def span(self, *parts: Expr) -> Span:
        """Return where some parts were written, as indices into the pattern."""
        known = self.sources
        found = (
            e for part in parts for e in leaves(part, lambda e: None if e in known else e.parts)
        )
        nodes = [known[expr] for expr in found]
        return self.span_of(*nodes) if nodes else (0, 0)

    def span_of(self, *nodes: tree.Node) -> Span:
        parsed = self.parsed.tree
        view = utf16.view(self.parsed.arguments.pattern, parsed.unicode, parsed.joins_surrogates)
        start, end = min(node.start for node in nodes), max(node.end for node in nodes)
        return view.to_text(start), view.to_text(end) + view.is_inside_character(end)

    def text(self, span: Span) -> str:
        return self.parsed.arguments.pattern[span[0] : span[1]]

    def excerpt(self, span: Span) -> str:
        return visible(shortened(self.text(span)))

    # Its answers.

    @cached_property
    def pattern(self) -> Pattern:
        """It takes a `str` even if it was given in bytes, as every analysis's texts are."""
        arguments = self.parsed.arguments._replace(semantics=self.semantics, is_bytes=False)
        return build_from_core(arguments, self.parsed.tree.groups, self.core)

    def spans(self, match: Match | None, groups: bool) -> list[Span | None]:
        """Return the span of a match, and if `groups` those of the groups that are compared."""
        if match is None or not groups:
            return [match.span_utf16()] if match else []
        every = spans_of(match)
        return [every[0], *(every[number] for number in self.groups)]


def analysis_cache() -> Cache:
    """Return a cache too large to be flushed within the budget, so that each state stays one object."""
    return Cache(2 * limits.ANALYSIS_BUDGET)
