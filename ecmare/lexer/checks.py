"""Warnings about a lexer's rules: a lazy repeat that is not lazy here, or a rule that never wins.

Each check is a question about all texts. Trying a few texts settles it for most rules, and only
the rest need an analysis, which has a small budget.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from ecmare.api.objects import Pattern
from ecmare.api.parsed import Parsed
from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.samples import sample
from ecmare.core.traversal import walk
from ecmare.support.display import shortened
from ecmare.support.errors import LimitError, report
from ecmare.support.importing import imports_once
from ecmare.support.interface import POSIX
from ecmare.support.limits import Budget, check_deadline
from ecmare.syntax import tree
from ecmare.unicode.charset import CODE_POINTS

if TYPE_CHECKING:
    from ecmare.analysis.answers import Answer

#: Each text is tried on every rule, so only this many rules are checked for whether they can win.
_MOST_RULES = 1000
_SAMPLES = 6
#: The `Budget` of each analysis: about a tenth of a second.
_BUDGET = 4_000
_NOT_EMPTY = form.repeat(form.Chars(CODE_POINTS), 1, None)


class TokenRule(NamedTuple):
    kind: str
    parsed: Parsed
    #: The rule's core form, without its groups.
    root: Expr


def lazy_rules(rules: Sequence[TokenRule]) -> Iterator[str]:
    """Describe each lazy repeat that may run on, since a token is always the longest."""
    for rule in rules:
        if lazy := _first_lazy(rule.parsed.tree):
            longer = form.Seq([rule.root, _NOT_EMPTY])
            if _example(form.And([rule.root, longer]), rule) is not None:
                what = f"the rule for {rule.kind} takes its longest match, despite the lazy repeat"
                source = rule.parsed.arguments.pattern
                yield report(what, source, lazy.start, lazy.end, _advice(rule.parsed.tree, lazy))


def _first_lazy(parsed: tree.Tree) -> tree.Quantified | None:
    for node in tree.walk(parsed.root) if "?" in parsed.source else ():
        if isinstance(node, tree.Quantified) and node.min != node.max and _is_meant_lazily(node):
            return node
    return None


def _is_meant_lazily(node: tree.Quantified) -> bool:
    return not node.greedy or (node.form == "?" and tree.stacked_on(node) is not None)


def _advice(parsed: tree.Tree, lazy: tree.Quantified) -> str:
    """Suggest a rule with no lazy repeat. If plain text follows the repeat, it stops at that text."""
    source = parsed.source
    for alternative in parsed.root.alternatives if not lazy.greedy else ():
        terms = alternative.terms
        rest = terms[terms.index(lazy) + 1 :] if lazy in terms else ()
        if rest and lazy.form in "*+" and all(type(term) is tree.Character for term in rest):
            atom, end = source[lazy.start : lazy.atom.end], source[lazy.end : alternative.end]
            repeat = f"{atom * lazy.min}(?:(?!{end}){atom})*"
            better = source[: lazy.start] + repeat + source[lazy.end :]
            return f"to stop at the first {shortened(end)}, write {shortened(better, 400)}"
    return r"say what it may not cross: <[^>]*> for <.*?>, or /\*([^*]|\*+[^*/])*\*+/ for /\*.*?\*/"


def useless_rules(rules: Sequence[TokenRule], longest: Pattern) -> Iterator[str]:
    """Describe each rule that is proved never to win. `longest` has a group for each rule."""
    for number, rule in enumerate(rules[:_MOST_RULES], 1):
        rivals = _rivals(rules, number, longest)
        if rivals:
            kinds = ", ".join(dict.fromkeys(str(rules[each - 1].kind) for each in sorted(rivals)))
            yield (
                f"the rule for {rule.kind} can never win: whatever it matches goes to "
                f"{shortened(kinds, 200)}, as the earlier rule wins a tie; move it up, or drop it"
            )
        elif rivals is not None:
            yield f"the rule for {rule.kind} can never win: it matches no text that is not empty"


def _rivals(rules: Sequence[TokenRule], number: int, longest: Pattern) -> set[int] | None:
    """Return earlier rules that together win every text that rule `number` matches, or else None."""

    def winner(text: str) -> int:
        check_deadline()
        match = longest.fullmatch(text) if text else None
        return (match and match.lastindex) or 0

    rule, rivals = rules[number - 1], set[int]()
    if any(winner(sample(rule.root, variety)) == number for variety in range(_SAMPLES)):
        return None
    while True:
        taken = [form.Not(rules[each - 1].root) for each in rivals]
        text = _example(form.And([rule.root, _NOT_EMPTY, *taken]), rule)
        if text is None:
            return rivals
        rival = winner(text)
        if not 0 < rival < number or rival in rivals:
            return None
        rivals.add(rival)


def _example(token: Expr, rule: TokenRule) -> str | None:
    """Return a text in which `token` matches; None if provably there is none; or "" if undecided."""
    if any(isinstance(expr, form.Peek | form.Boundary | form.Look) for expr in walk(token)):
        token = form.Seq([form.ANY_TEXT, token, form.ANY_TEXT])
    with suppress(LimitError), Budget(_BUDGET):
        answer = _shortest_match()(rule.parsed.core(POSIX).with_root(token))
        if answer.proved:
            return answer.witness
    return ""


@imports_once
def _shortest_match() -> Callable[[form.Core], Answer]:
    from ecmare.analysis.deciding.inclusion import shortest_match

    return shortest_match
