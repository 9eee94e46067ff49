"""Writing a pattern in a dialect, with the flags that serve it best."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from ecmare.analysis.deciding import assertions
from ecmare.analysis.deciding.outlines import as_peek
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.translate.sizes import within_limits
from ecmare.analysis.translate.writer import Writer, Written
from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.rewrites import flatten
from ecmare.core.traversal import walk
from ecmare.support.errors import UnsupportedError
from ecmare.syntax.dialect import Dialect
from ecmare.unicode.charset import CODE_POINTS, LINE_TERMINATORS

#: A flag that the source lacks is worth having if it saves more characters than this.
_COST_OF_A_FLAG = 3


def write(
    analysed: Analysed, target: Dialect, only_flags: str | None = None, *, loosely: bool = False
) -> Written:
    """Write a pattern that reads code points. Raise `UnsupportedError` if the target has no way to."""
    analysed = within_limits(analysed.rewritten(_plainer), target)
    ranked, refusals = [], []
    for flags in _flag_choices(analysed, target) if only_flags is None else [only_flags]:
        writer = Writer(analysed, target, flags, loosely)
        try:
            written = writer.write()
        except UnsupportedError as refusal:
            refusals.append(refusal)
            continue
        own = analysed.parsed.arguments.flags
        length = writer.length + sum(0.5 if flag in own else _COST_OF_A_FLAG for flag in flags)
        length -= "i" in own and "i" in flags
        ranked.append(((writer.inexact, writer.awkward, length), written))
    if not ranked:
        raise refusals[0]
    return min(ranked, key=lambda pair: pair[0])[1]


def _plainer(expr: Expr) -> Expr:
    expr = as_peek(expr)
    return expr if assertions.is_simple(expr) else flatten(expr, bracketed=False)


def _flag_choices(analysed: Analysed, target: Dialect) -> Iterator[str]:
    """Yield each combination of the flags that the pattern has some use for."""
    printer = target.printer()
    useful = {"a", *analysed.parsed.arguments.flags, *"m" * (not printer.can.escapes)}
    for expr in walk(analysed.root):
        node = analysed.sources.get(expr)
        written = analysed.parsed.tree.source[node.start : node.end] if node else ""
        if type(expr) is form.Chars and written == ".":
            useful |= {"s"} if expr.set == CODE_POINTS else set()
        elif type(expr) is form.Chars and len(written) == 1 < len(expr.set):
            useful.add("i")
        elif type(expr) is form.Peek and CODE_POINTS - expr.set <= LINE_TERMINATORS:
            useful |= {"m"} if expr.set != CODE_POINTS else set()
        elif type(expr) is form.Backreference and expr.folding:
            useful.add("i")
    letters = [flag for flag in printer.optional_flags if flag in useful]
    for count in range(len(letters) + 1):
        for chosen in combinations(letters, count):
            yield "".join(sorted([*chosen, *printer.fixed_flags]))
