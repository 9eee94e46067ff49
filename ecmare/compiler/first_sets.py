"""FIRST sets: the characters that can come next where a piece of pattern succeeds.

The sets may be too large, never too small.
"""

from __future__ import annotations

from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.shapes import run_of_set, top_level_items
from ecmare.support.trampoline import Step, Task, each, run
from ecmare.unicode.charset import CODE_POINTS, EDGE, NONE, CharSet

#: Any next character, or the end of the text.
ANY_NEXT = CharSet.between(0, EDGE)
_BEYOND_LATIN1 = CharSet.between(0x100, EDGE - 1)

#: The characters that an expression can consume first, and those before which it can match the empty text.
Opening = tuple[CharSet, CharSet]
#: The next characters on which the rest of a pattern can succeed, or None if there is no rest.
Follow = CharSet | None


def next_of(follow: Follow) -> CharSet:
    return ANY_NEXT if follow is None else follow


def coarse(characters: CharSet) -> CharSet:
    """Widen a set of many intervals to a simple one, or a long pattern would take quadratic time."""
    return characters | _BEYOND_LATIN1 if len(characters.bounds) > 256 else characters


class FirstSets:
    def __init__(self) -> None:
        self._openings: dict[Expr, Opening] = {}

    def starts(self, expr: Expr, follow: CharSet) -> CharSet:
        """Return the next characters on which `expr` can succeed, if the rest needs one of `follow`."""
        opening: Opening = run(self._opening(expr))
        consumed, passed = opening
        return coarse(consumed | (passed & follow)) if passed else consumed

    def _opening(self, expr: Expr) -> Step[Opening]:
        if type(expr) is form.Chars:
            return expr.set, NONE
        if type(expr) is form.Seq and expr.items and type(first := expr.items[0]) is form.Chars:
            return first.set, NONE
        return self._openings.get(expr) or self._compute(expr)

    def _compute(self, expr: Expr) -> Task[Opening]:
        consumed, passed = NONE, ANY_NEXT
        match expr:
            case form.Seq() | form.Capture() | form.Atomic():
                for part in expr.parts:
                    more, still = yield self._opening(part)
                    consumed, passed = coarse(consumed | (more & passed)), passed & still
                    if not passed:
                        break
            case form.Alt() | form.Conditional():
                openings = yield from each(self._opening, expr.items)
                consumed, passed = (
                    coarse(CharSet.union(sets)) for sets in zip(*openings, strict=True)
                )
            case form.Repeat():
                consumed, passed = yield self._opening(expr.body)
                passed = passed if expr.min else ANY_NEXT
            case form.Peek(ahead=True):
                passed = ANY_NEXT - expr.set if expr.negated else expr.set
            case form.Boundary(kind="word-start" | "word-end"):
                _, passed = yield self._opening(expr.as_peeks())
            case form.Look(ahead=True, negated=False):
                passed = CharSet.union((yield self._opening(expr.body)))
            case form.Backreference():
                consumed = CODE_POINTS
        self._openings[expr] = consumed, passed
        return consumed, passed


def word_beside(boundary: Expr, neighbour: Expr) -> CharSet:
    """If `boundary` is `\\b` and `neighbour` a run of word characters, return the word characters."""
    if type(boundary) is form.Boundary and boundary.kind == "word-edge":
        found = run_of_set(neighbour)
        if found and found[0].min > 0 and found[1] <= boundary.set:
            return boundary.set
    return NONE


def leading_run(root: Expr) -> Expr | None:
    """Return the repeat of a set that opens the pattern, if a failure rules out its whole run.

    A later start within the run could only stop at positions already tried. If groups are read
    the start matters too, so the later starts must be ruled out by a `\\b`.
    """
    previous: Expr = form.EMPTY
    for item in top_level_items(root):
        if item.longest > 0:
            found = run_of_set(item)
            is_sound = not root.features & form.READS_GROUPS or word_beside(previous, item)
            return item if found and found[0].greedy and is_sound else None
        previous = item
    return None
