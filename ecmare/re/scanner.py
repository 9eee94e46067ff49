"""`Scanner`: `re`'s lexer, whose one pattern is the alternation of its phrases."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.traversal import rewrite
from ecmare.re import stdlib
from ecmare.re.compiling import compiled
from ecmare.re.objects import Pattern
from ecmare.support.record import changed
from ecmare.support.typing import Any
from ecmare.syntax.tree import Groups
from ecmare.unicode.charset import CharSet

_own_init = stdlib.module.Scanner.__init__


def initialise(scanner: Any, lexicon: Sequence[tuple[Any, Any]], flags: int = 0) -> None:
    # Unlike a pattern of `str`, a scanner knows only ASCII unless it is given `re.UNICODE`.
    own = flags if flags & (re.UNICODE | re.LOCALE) else flags | re.ASCII
    phrases = [compiled(phrase, own) for phrase, _ in lexicon]
    if phrases and all(type(each) is Pattern for each in phrases):
        scanner.lexicon, scanner.scanner = lexicon, _alternation(phrases, int(flags))
    else:
        _own_init(scanner, lexicon, flags)


class Scanner(stdlib.module.Scanner):  # type: ignore[misc]
    __module__ = "ecmare.re"
    __init__ = initialise


def _alternation(phrases: Sequence[Pattern], flags: int) -> Pattern:
    """Group `n` is the phrase `n`, which `scan` finds as `lastindex`. Their own groups come after."""
    count, branches = len(phrases), []
    for number, phrase in enumerate(phrases, 1):
        branches.append(form.Capture(number, _renumbered(phrase._core().root, count)))
        count += phrase.groups
    first = phrases[0]
    core = changed(first._core(), root=form.alt(branches), group_count=count, notes_last=False)
    text = "|".join(f"({each._arguments.pattern})" for each in phrases)
    arguments = first._arguments._replace(pattern=text)
    groups = Groups(tuple(range(count, 0, -1)), {})
    return Pattern(arguments.as_given(text), flags, arguments, groups, core)


def _renumbered(root: Expr, shift: int) -> Expr:
    def rule(expr: Expr, _: bool) -> Expr:
        match expr:
            case form.Capture():
                return form.Capture(expr.group + shift, expr.body)
            case form.Conditional():
                return form.Conditional(expr.group + shift, expr.items, expr.by_span)
            case form.Backreference():
                numbers = CharSet.of_points(number + shift for number in expr.numbers)
                return form.Backreference(numbers, expr.folding, expr.strict)
        return expr

    return rewrite(root, rule, leaves=True) if root.groups else root
