"""Why Python's semantics differs from JavaScript's: the part on which a rule of Python's shows."""

from __future__ import annotations

from collections.abc import Iterator

from ecmare.analysis.answers import spans_of
from ecmare.analysis.explaining.causes import Cause
from ecmare.analysis.patterns import Analysed
from ecmare.api.engines import build_from_core
from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.lower import under
from ecmare.core.rules import PERL_RULES, EmptyIteration
from ecmare.core.traversal import replaced, walk
from ecmare.support.interface import PYTHON
from ecmare.support.record import changed

_SENTENCES = {
    "empty-iteration": "Python takes an empty iteration of {}, which ends the repeat, and {other} "
    "does not.",
    "kept-group": "Python keeps a group from an earlier iteration of {}, and {other} unsets it.",
    "unset-reference": "The reference {} meets a group that has not taken part: in Python it then "
    "fails, and in {other} it matches the empty text.",
}
#: For when no rule explains a difference.
READING = Cause(
    "unicode",
    (0, 0),
    "Python reads the text otherwise: it has its own version of Unicode, compares a reference by "
    "lower case, and never joins two surrogates.",
)


def rule_at_fault(analysed: Analysed, text: str, other: str) -> Cause | None:
    """Give one part after another JavaScript's rules, until Python's answer for `text` changes."""
    sources, groups = dict(analysed.sources), analysed.parsed.tree.groups
    core = under(PERL_RULES, analysed.lowered, sources)
    arguments = analysed.parsed.arguments._replace(semantics=PYTHON, engine="auto")
    pythons = spans_of(build_from_core(arguments, groups, core).search(text))
    while change := next(_changes(core.root), None):
        kind, old, new = change
        core = core.with_root(replaced(core.root, old, new, sources))
        if spans_of(build_from_core(arguments, groups, core).search(text)) != pythons:
            span = analysed.span_of(sources.get(old, analysed.parsed.tree.root))
            return Cause(kind, span, _SENTENCES[kind].format(analysed.excerpt(span), other=other))
    return None


def _changes(root: Expr) -> Iterator[tuple[str, Expr, Expr]]:
    """Yield each rule of Python's that a part still has, that part, and the part without the rule."""
    for expr in walk(root):
        if isinstance(expr, form.Backreference) and expr.strict:
            yield "unset-reference", expr, form.Backreference(expr.numbers, expr.folding)
        if not isinstance(expr, form.Repeat):
            continue
        shape = expr.body, expr.min, expr.max, expr.greedy
        if expr.takes_empty:
            rules = changed(expr.rules, empty_iteration=EmptyIteration.FAILS)
            yield "empty-iteration", expr, form.Repeat(*shape, rules)
        if expr.groups and not expr.rules.clears_groups:
            yield "kept-group", expr, form.Repeat(*shape, changed(expr.rules, clears_groups=True))
