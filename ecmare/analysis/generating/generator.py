"""Distinct texts that a pattern matches, in order of length or at random."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import chain, filterfalse, islice, product
from math import inf
from operator import index
from random import Random

from ecmare.analysis.budgets import at_most
from ecmare.analysis.generating.checked import MOST_MISSES, CheckedTexts
from ecmare.analysis.generating.references import (
    any_text_of,
    referred_bodies,
    unconstrained,
)
from ecmare.analysis.generating.samplers import Choose, Sampler
from ecmare.analysis.generating.unrolling import Unrolling
from ecmare.analysis.patterns import Analysed
from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.traversal import rewrite
from ecmare.support import limits
from ecmare.support.errors import Error
from ecmare.support.walks import preorder

#: With a backreference, give up after this many misses in a row: of draws, and of lengths. The second
#: is added to the length of the last text, since the lengths of `(a+)\1{50}` lie far apart.
_MOST_DRAWS, _MOST_LENGTHS = 100, 40
#: After this many draws of texts that have come already, the next in order is taken.
_MOST_REPEATS = 3
_LONGEST = 4_000_000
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
        if least > _LONGEST:
            raise limits.exceeded("characters in a text that is asked for", _LONGEST)
        self._given, self._in_full = given, in_full
        analysed = given if in_full else given.anywhere()
        self._analysed, self._lengths = analysed, (least, inf if most is None else most)
        self._bodies = referred_bodies(analysed.root)
        self._needs_check = bool(analysed.root.features & form.NEEDS_BACKTRACKING)
        wider = self._wider(analysed).lowered
        self._longest = wider.root.longest
        self._sampler = Sampler(wider, analysed.lowered if self._needs_check else None)
        self._sampler_for = lru_cache(maxsize=64)(self._without_assertions)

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
        pattern = self._analysed.core
        if pattern.root.features & form.READS_GROUPS:
            unrolling = Unrolling(pattern, choose, partial(self._text_for, choose))
            sampler = Sampler(self._analysed.with_root(unrolling.root).lowered)
        text = sampler.draw(choose, *lengths) if sampler.has_text(*lengths) else None
        return text if text is not None and self._matches(text) else None

    def _text_for(self, choose: Choose, body: Expr) -> str:
        sampler, most = self._sampler_for(body), self._lengths[1]
        return sampler.draw(choose, 0, most) if sampler.has_text(0, most) else ""

    def _without_assertions(self, body: Expr) -> Sampler:
        root = rewrite(body, lambda expr, _: expr if expr.longest else form.EMPTY, leaves=True)
        return Sampler(self._analysed.with_root(root).lowered)

    def distinct(self, seed: int | None) -> Iterator[str]:
        return self._in_order() if seed is None else self._at_random(Random(seed))

    def _in_order(self) -> Iterator[str]:
        if self._needs_check:
            return self._checked_in_order()
        return chain.from_iterable(
            map(self._sampler.of_length, self._sampler.lengths(*self._lengths))
        )

    def _checked_in_order(self) -> Iterator[str]:
        checked = CheckedTexts(self._analysed.core, self._sampler, self._matches)
        is_endless = self._lengths[1] == inf and self._longest == form.UNBOUNDED
        barren = last = 0
        for length in self._sampler.lengths(*self._lengths):
            barren += 1
            for text in self._of_length(checked, length):
                barren, last = 0, length
                yield text
            if is_endless and barren >= _MOST_LENGTHS + last:
                raise limits.exceeded("lengths in a row at which no text was found", barren)
        if checked.given_up:
            raise limits.exceeded("failed texts in a row, so that some may be missing", MOST_MISSES)

    def _of_length(self, checked: CheckedTexts, length: int) -> Iterator[str]:
        """Yield the texts of a length in order; once too many in a row fail their check, draw the rest."""
        seen: set[str | None] = {None}
        # Following the groups is slow on a long text, so it begins only once a text has failed.
        for text in self._sampler.of_length(length):
            if not self._matches(text):
                break
            seen.add(text)
            yield text
        else:
            return
        for text in filterfalse(seen.__contains__, checked.of_length(length)):
            seen.add(text)
            yield text
        choose = Random(length).randrange
        while length in checked.given_up:
            draws = (self.draw(choose, length) for _ in range(_MOST_DRAWS))
            if (drawn := next(filterfalse(seen.__contains__, draws), None)) is None:
                return
            seen.add(drawn)
            yield drawn

    def _at_random(self, rng: Random) -> Iterator[str]:
        """When draws bring nothing new, the next text in order does, or shows that there is none."""
        seen: set[str | None] = {None}
        ordered = self._in_order()
        while not self.is_empty:
            tries = (self.draw(rng.randrange) for _ in range(_MOST_DRAWS))
            draws = islice((text for text in tries if text is not None), _MOST_REPEATS)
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
