"""Rewriting a pattern so that the other semantics finds the same match.

Nothing here is trusted. A rewrite is tried on the texts that have told earlier ones apart, and one
that passes goes to the prover, which accepts it or gives one more such text.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ecmare.analysis.deciding import assertions
from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.deciding.rivals import Rivals
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.translate.determinising import determinised
from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.rewrites import flatten
from ecmare.core.traversal import walk
from ecmare.support.interface import POSIX, Semantics
from ecmare.support.walks import preorder
from ecmare.unicode.charset import CODE_POINTS, CharSet

#: How many rewrites are tried on the texts, and how many go to the prover.
_MOST_TRIED, _MOST_PROVED = 400, 24
#: How many items after a repeat are determinised with it, at most.
_LONGEST_WINDOW = 24


def repaired(
    analysed: Analysed, semantics: Semantics, groups: bool, effort: Effort
) -> Analysed | None:
    """Return a variant for `semantics` that is proved to find what `analysed` does."""
    start = analysed.rewritten(lambda expr: flatten(expr, bracketed=False)).under(semantics)
    return _Search(analysed, groups, effort).from_(start)


class _Search:
    def __init__(self, source: Analysed, groups: bool, effort: Effort) -> None:
        self._source, self._groups, self._effort = source, groups, effort
        self._witnesses: list[str] = []
        self._tried = self._proved = 0

    def from_(self, candidate: Analysed) -> Analysed | None:
        rivals = Rivals(self._source, candidate, self._groups)
        passed = [text for text in self._witnesses if not rivals.differ_on(text)]
        witness = next((text for text in self._witnesses if text not in passed), None)
        if witness is None:
            self._proved += 1
            answer = rivals.answer(self._effort)
            if answer.witness is None:
                return candidate if answer.proved else None
            self._witnesses.append(witness := answer.witness)
        for old, new in _rewrites(candidate, self._source.semantics):
            self._tried += 1
            if self._tried > _MOST_TRIED or self._proved > _MOST_PROVED or self._effort.spent >= 1:
                break
            variant = candidate.replacing(old, new)
            is_better = not any(
                map(Rivals(self._source, variant, self._groups).differ_on, [witness, *passed])
            )
            if is_better and (found := self.from_(variant)):
                return found
        return None


def _rewrites(analysed: Analysed, meant: Semantics) -> Iterator[tuple[Expr, Expr]]:
    """Yield parts and what to put in their place, the changes that a person would make first."""
    if meant is not POSIX:
        yield from _without_laziness(analysed.root)
    for choice in (expr for expr in walk(analysed.root) if type(expr) is form.Alt):
        orders = _reordered(choice.items) if meant is POSIX else _with_one_less(choice.items)
        yield from ((choice, form.alt(order)) for order in orders)
    core = analysed.under(meant).core
    for parent, start, end in _windows(analysed.root):
        items = parent.parts if type(parent) is form.Seq else [parent]
        if plain := determinised(core.with_root(form.seq(items[start:end]))):
            yield parent, flatten(form.seq([*items[:start], plain, *items[end:]]), bracketed=False)


def _without_laziness(root: Expr) -> Iterator[tuple[Expr, Expr]]:
    """Yield greedy stand-ins for each lazy repeat: its minimum alone, or `[^>]*` for `.*?` before `>`."""

    def parts(pair: tuple[Expr, Sequence[Expr]]) -> list[tuple[Expr, Sequence[Expr]]]:
        expr, following = pair
        if type(expr) is form.Seq:
            lazy = (i for i, item in enumerate(expr.items) if item.features & form.LAZY)
            return [(expr.items[i], [*expr.items[i + 1 :], *following]) for i in lazy]
        return [(part, following) for part in expr.parts]

    start: tuple[Expr, Sequence[Expr]] = root, []
    for expr, following in preorder(start, parts):
        if type(expr) is form.Repeat and not expr.greedy:
            body, least = expr.body, expr.min
            exactly = form.Repeat(body, least, least, rules=expr.rules)
            fewest = exactly if least or body.groups else form.EMPTY
            yield expr, fewest
            if type(body) is form.Chars and (rest := body.set - _first(following)):
                yield expr, form.Repeat(form.Chars(rest), least, expr.max)
                if least:
                    most = expr.max - least if expr.max < form.UNBOUNDED else expr.max
                    yield expr, form.Seq([fewest, form.Repeat(form.Chars(rest), 0, most)])


def _first(following: Sequence[Expr]) -> CharSet:
    """Return what can be consumed next, where anything is."""
    never = form.Chars(CharSet())
    (_, context), *_ = assertions.runs([form.EMPTY, *following, never])
    return context.after if context else CODE_POINTS


def _with_one_less(branches: Sequence[Expr]) -> Iterator[Sequence[Expr]]:
    """Yield the alternatives without one of them, in case an earlier one always beats it."""
    for index in range(1, len(branches)):
        if not branches[index].groups:
            yield [*branches[:index], *branches[index + 1 :]]


def _reordered(branches: Sequence[Expr]) -> Iterator[Sequence[Expr]]:
    """Yield orders with longer alternatives first: the sorted one, then each move of one alternative."""
    longest_first = sorted(branches, key=lambda branch: (-branch.longest, -branch.shortest))
    yield longest_first
    for later in range(1, len(branches)):
        for earlier in range(later):
            if branches[later].longest > branches[earlier].shortest:
                others = [*branches[:later], *branches[later + 1 :]]
                yield [*others[:earlier], branches[later], *others[earlier:]]


def _windows(root: Expr) -> Iterator[tuple[Expr, int, int]]:
    """Yield runs of items that hold no group and begin with a choice, the smallest first."""
    found = []
    for expr in walk(root):
        if type(expr) in (form.Alt, form.Repeat) and not expr.groups:
            found.append((expr.size, expr, 0, 1))
        items = expr.items if type(expr) is form.Seq else ()
        for start, first in enumerate(items):
            size = 0
            for end in range(start, min(len(items), start + _LONGEST_WINDOW)):
                size += items[end].size
                if items[end].groups or first.shortest == first.longest:
                    break
                found += [(size, expr, start, end + 1)] * (end > start)
    found.sort(key=lambda window: window[0])
    return (window[1:] for window in found)
