"""Where RE2, Rust and PCRE2 may not answer as a backtracker with `re`'s rules does. No proof is given there.

The first two run an NFA, and drop a thread that reaches a state twice at one position. What that does to an
empty iteration depends on how they build the NFA. All three write a count out as copies of its body, among
which an empty one ends nothing.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from ecmare.analysis.patterns import Analysed
from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.shapes import consumable, may_skip_a_group
from ecmare.core.traversal import walk
from ecmare.support.walks import leaves

_WIDE = ord("é")


def inside_a_character(analysed: Analysed) -> str | None:
    """Say why it is unknown even whether a search succeeds."""
    dialect = analysed.parsed.arguments.dialect
    if dialect.matches_inside_characters and _holds_between_bytes(analysed.root):
        return f"{dialect.title} can find this pattern's empty match inside a character"
    return None


def _holds_between_bytes(root: Expr) -> bool:
    tests = (expr for expr in walk(root) if type(expr) is form.Boundary)
    return not root.shortest and any(each.holds(_WIDE, _WIDE) for each in tests)


def rule_of_its_own(analysed: Analysed, groups: bool) -> str | None:
    """Say why the span of the match, or those of the `groups`, are unknown."""
    dialect = analysed.parsed.arguments.dialect
    for expr in walk(analysed.root) if dialect.copies_counts else ():
        if dialect.factors_alternatives and type(expr) is form.Alt and _start_with_one_choice(expr):
            part = analysed.excerpt(analysed.span(expr))
            return f"{dialect.title} may try in another order the alternatives {part}, which begin alike"
        if type(expr) is not form.Repeat or expr.body.shortest or not expr.min < expr.max > 1:
            continue
        if expr.max == form.UNBOUNDED and not dialect.is_automaton:
            # PCRE2 ends `x+` if its first iteration is empty, where `re` tries a second.
            is_open = groups and expr.min > 0 and may_skip_a_group(expr.body)
        else:
            is_open = bool(groups and expr.groups) or not _consumes_first(expr.body)
        if is_open:
            part = analysed.excerpt(analysed.span(expr))
            return f"{dialect.title} has a rule of its own for an empty iteration of {part}"
    return None


def _start_with_one_choice(choice: form.Alt) -> bool:
    """Tell whether all the alternatives may share a prefix of varying width.

    Rust reads `.*b|.*c` as `.*(?:b|c)`, which on "abc" ends at the "c" and not at the "b".
    """

    def inside(kind: type[Expr], expr: Expr) -> Sequence[Expr] | None:
        is_once = type(expr) is form.Repeat and expr.min == expr.max == 1
        return expr.parts if type(expr) is kind or is_once else None

    top: Expr = choice
    branches = leaves(top, partial(inside, form.Alt))
    rows = [[e for e in leaves(each, partial(inside, form.Seq)) if e.longest] for each in branches]
    for items in zip(*rows, strict=False):
        if items[0].groups or len({(e.shortest, e.longest, consumable(e)) for e in items}) > 1:
            break
        if items[0].shortest < items[0].longest:
            return True
    return False


def _consumes_first(body: Expr) -> bool:
    """Tell whether each choice in a repeat's body tries the empty text last, if at all."""
    choices = (expr for expr in walk(body) if type(expr) is form.Alt)
    is_in_order = all(item.shortest for choice in choices for item in choice.items[:-1])
    return is_in_order and not body.features & form.LAZY
