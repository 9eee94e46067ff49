"""Distinct texts that a pattern matches, in order of length or at random."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, filterfalse, islice, product
from math import inf
from operator import index
from random import Random

from ecmare.analysis.budgets import at_most
from ecmare.analysis.generating.references import (
    any_text_of,
    referred_bodies,
    unconstrained,
    with_values,
)
from ecmare.analysis.generating.samplers import Choose, Sampler
from ecmare.analysis.patterns import Analysed
from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.support import limits
from ecmare.support.errors import Error
from ecmare.support.walks import preorder

#: With a backreference, give up after this many misses in a row: of texts in order, draws, and lengths.
_MOST_MISSES, _MOST_DRAWS, _MOST_LENGTHS = 10_000, 100, 40
#: How many texts of each pattern `probes` takes in order, and as many at random; and the work for that.
_PROBES, _FOR_PROBES = 6, 3_000


def probes(*patterns: Analysed) -> list[str]:
    """Return some texts that the patterns match, alone and joined in pairs, as tests in place of a proof."""
    found: list[str] = []
    for analysed in patterns:
        with at_most(_FOR_PROBES):
            source = Examples(analysed)
            found += islice(source.distinct(None), _PROBES)
            found += islice(source.distinct(0), _PROBES)
    return sorted(dict.fromkeys([*found, *map("".join, product(found, repeat=2))]), key=len)


class Examples:
    """Where a pattern has no automaton, texts come from a wider pattern and are checked."""

    def __init__(
        self, given: Analysed, least: int = 0, most: int | None = None, *, in_full: bool = True
    ) -> None:
        if index(least) < 0 or (most is not None and index(most) < least):
            rule = "the lengths must be from 0 up, with the least first"
            raise Error(f"{rule}, not {least} and {most}")
        self._given, self._in_full = given, in_full
        analysed = given if in_full else given.anywhere()
        self._analysed, self._lengths = analysed, (least, inf if most is None else most)
        self._bodies = referred_bodies(analysed.root)
        self._needs_check = bool(analysed.root.features & form.NEEDS_BACKTRACKING)
        self._sampler = Sampler(self._wider(analysed).lowered)

    @property
    def is_empty(self) -> bool:
        """True if surely no text matches. With a backreference, False does not promise that one does."""
        return not self._sampler.has_text(*self._lengths)

    def _wider(self, analysed: Analysed) -> Analysed:
        """Return a pattern with an automaton, which matches at least what `analysed` does."""
        surely_set = dict(_ends_of_certain_groups(analysed))

        def rule(expr: Expr) -> Expr:
            if type(expr) is form.Backreference:
                is_set = surely_set.get(expr.numbers.bounds[0], inf) <= analysed.span(expr)[0]
                return any_text_of(expr, self._bodies, is_set=is_set)
            return unconstrained(expr)

        def without_checks(expr: Expr) -> Expr:
            """Drop a lookaround or complement with a reference: widening its inside could narrow it."""
            needs_check = expr.features & form.NEEDS_BACKTRACKING
            if not (needs_check and isinstance(expr, form.Look | form.Not)):
                return expr
            return form.EMPTY if isinstance(expr, form.Look) else form.ANY_TEXT

        return analysed.rewritten(without_checks).rewritten(rule)

    def _matches(self, text: str) -> bool:
        if not self._needs_check:
            return True
        pattern = self._given.pattern
        return (pattern.fullmatch if self._in_full else pattern.search)(text) is not None

    def draw(self, choose: Choose, length: int | None = None) -> str | None:
        """Return a text. Only for a pattern with no automaton can it fail to find one."""
        sampler, lengths = self._sampler, self._lengths if length is None else (length, length)
        if self._bodies:
            values = {number: self._value(body, choose) for number, body in self._bodies.items()}
            sampler = Sampler(with_values(self._analysed, values).lowered)
        text = sampler.draw(choose, *lengths) if sampler.has_text(*lengths) else None
        return text if text is not None and self._matches(text) else None

    def _value(self, body: Expr, choose: Choose) -> str:
        alone = self._analysed.with_root(body).rewritten(lambda e: e if e.longest else form.EMPTY)
        sampler, most = Sampler(self._wider(alone).lowered), self._lengths[1]
        return sampler.draw(choose, 0, most) if sampler.has_text(0, most) else ""

    def distinct(self, seed: int | None) -> Iterator[str]:
        return self._in_order() if seed is None else self._at_random(Random(seed))

    def _in_order(self) -> Iterator[str]:
        barren = 0
        for length in self._sampler.lengths(*self._lengths):
            barren += 1
            for text in self._of_length(length):
                barren = 0
                yield text
            if barren == _MOST_LENGTHS:
                raise limits.exceeded("lengths in a row at which no text was found", _MOST_LENGTHS)

    def _of_length(self, length: int) -> Iterator[str]:
        """Yield the texts of a length in order; once too many in a row fail their check, draw the rest."""
        texts, seen = self._sampler.of_length(length), set[str | None]([None])
        if not self._needs_check:
            yield from texts
            return
        while (text := next(filter(self._matches, islice(texts, _MOST_MISSES)), None)) is not None:
            seen.add(text)
            yield text
        choose = Random(length).randrange
        while next(texts, None) is not None:
            draws = (self.draw(choose, length) for _ in range(_MOST_DRAWS))
            if (text := next(filterfalse(seen.__contains__, draws), None)) is None:
                return
            seen.add(text)
            yield text

    def _at_random(self, rng: Random) -> Iterator[str]:
        """When draws bring nothing new, the next text in order does, or shows that there is none."""
        seen: set[str | None] = {None}
        ordered, tries = self._in_order(), _MOST_DRAWS if self._needs_check else 3
        while not self.is_empty:
            draws = (self.draw(rng.randrange) for _ in range(tries))
            if (text := next(filterfalse(seen.__contains__, chain(draws, ordered)), None)) is None:
                return
            seen.add(text)
            yield text


def _ends_of_certain_groups(analysed: Analysed) -> Iterator[tuple[int, int]]:
    def in_turn(expr: Expr) -> Sequence[Expr]:
        return expr.parts if isinstance(expr, form.Seq | form.Capture) else ()

    for expr in preorder(analysed.root, in_turn):
        if type(expr) is form.Capture:
            yield expr.group, analysed.span(expr)[1]
