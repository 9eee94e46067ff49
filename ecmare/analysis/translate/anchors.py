"""Choosing how to write a run of simple assertions: by the target's anchors, or as lookarounds."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence

from ecmare.analysis.deciding import assertions
from ecmare.analysis.deciding.assertions import ANYWHERE, Context
from ecmare.analysis.deciding.outlines import is_last_line_end
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.translate.spelling import Spelt, read, readings
from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.traversal import walk
from ecmare.syntax import tree
from ecmare.syntax.dialect import Dialect
from ecmare.unicode.charset import EDGE, NONE, CharSet

#: If a dialect lacks an anchor, it gets one that is right at least between these characters.
_PLAIN = CharSet.between(0x20, 0x7E) | CharSet.of("\t\n")
_EVERYDAY = _PLAIN | CharSet.single(EDGE)


class Anchors:
    def __init__(self, analysed: Analysed, target: Dialect, flags: str) -> None:
        self._analysed, printer = analysed, target.printer()
        self._has_lookarounds = printer.can.lookarounds
        agreed = {text: expr for text in printer.assertions if (expr := read(target, flags, text))}
        # Where readers disagree, as Python's releases do on `\B`, an anchor may yet be right in a context.
        known = {
            t: [agreed[t]] if t in agreed else readings(target, flags, t)
            for t in printer.assertions
        }
        self._simple = {
            t: exprs
            for t, exprs in known.items()
            if exprs and all(map(assertions.is_simple, exprs))
        }
        #: The target's spelling of Python's `$`, if it has one.
        self.last_line_end = next(
            (text for text, expr in agreed.items() if is_last_line_end(expr)), None
        )

    def plan(self, items: Sequence[Expr], context: Context) -> Iterator[Spelt | Expr]:
        """Yield an anchor for each assertion that has one, and the others to be written by their parts."""
        pending = [list(items)]
        while pending:
            run = pending.pop()
            whole = form.seq(run)
            if (text := self._exact(whole, context)) is not None:
                yield Spelt(text)
            elif self._is_one_term(whole):
                yield from self._without_anchor(whole, context)
            elif type(whole) is not form.Seq:
                yield whole
            elif len(run) == 1:
                pending.append(list(whole.items))
            else:
                pending += self._terms(run, context)[::-1]

    def _holding(
        self, wanted: Expr, context: Context, among: Container[str] | None = None
    ) -> str | None:
        """Return an anchor that holds just where `wanted` does, within a context."""
        condition = assertions.condition(wanted, context)
        eligible = (text for text in self._simple if among is None or text in among)
        right = (
            t
            for t in eligible
            if all(assertions.condition(e, context) == condition for e in self._simple[t])
        )
        return next(right, None)

    def _exact(self, expr: Expr, context: Context) -> str | None:
        """Return an anchor that means `expr`, and for choice the one that the source has.

        One that is right only between these neighbours is not used if a lookaround will do.
        """
        text = self._holding(expr, context, [self._written(expr)]) or self._holding(expr, ANYWHERE)
        is_anchor = self._is_one_term(expr) and not self._is_lookaround(expr)
        can_stay = self._has_lookarounds and not is_anchor
        return text if text or can_stay else self._holding(expr, context)

    def _written(self, expr: Expr) -> str:
        return self._analysed.text(self._analysed.span(expr))

    def _is_lookaround(self, expr: Expr) -> bool:
        is_anchor = isinstance(self._analysed.sources.get(expr), tree.Anchor | tree.Assertion)
        return type(expr) is form.Peek and not is_anchor

    def _is_one_term(self, expr: Expr) -> bool:
        """Tell whether an assertion is just one anchor or lookaround, or holds everywhere."""
        is_one = sum(not each.parts for each in walk(expr)) == 1
        return is_one or assertions.condition(expr) == assertions.condition(form.EMPTY)

    def _terms(self, run: list[Expr], context: Context) -> list[list[Expr]]:
        """Split a run into items. Two lookarounds stay together if POSIX has an anchor for them."""
        joined: list[list[Expr]] = []
        for item in run:
            may_join = joined and not self._has_lookarounds
            is_half = may_join and not self._holding(form.seq(joined[-1]), context)
            if is_half and self._holding(form.Seq([*joined[-1], item]), context):
                joined[-1].append(item)
            else:
                joined.append([item])
        return joined

    def _without_anchor(self, expr: Expr, context: Context) -> Sequence[Spelt | Expr]:
        if self._has_lookarounds and self._is_lookaround(expr):
            return [expr]
        spelt_out = assertions.as_lookarounds(assertions.condition(expr), context)
        parts = spelt_out.items if type(spelt_out) is form.Seq else [spelt_out]
        if self._has_lookarounds or not parts:
            return parts
        if type(spelt_out) is form.Peek and not spelt_out.set:
            return [form.Chars(NONE)]
        everyday = Context(*(each & _EVERYDAY or each for each in context))
        near = self._holding(expr, everyday)
        if near is None and not self._is_lookaround(expr):
            near = self._holding(expr, Context(_PLAIN, _EVERYDAY))
        tests = (part for part in walk(expr) if type(part) is form.Peek)
        return [Spelt(near, False) if near else next(tests, expr)]  # The writer refuses a test.
