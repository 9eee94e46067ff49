"""Texts that are made to match a pattern, or nearly to."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from random import Random

from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.unicode.charset import CharSet

_MOST_ITERATIONS, _LONGEST = 400, 800


def sample(
    rng: Random, root: Expr, member: Callable[[CharSet], str], spare_iterations: Sequence[int]
) -> str:
    """Return a text that `root` matches, unless an assertion forbids it.

    `member` picks a character of a set. A repeat takes its minimum, and one of `spare_iterations` more.
    """
    captured: dict[int, str] = {}

    def of(expr: Expr) -> str:
        match expr:
            case form.Chars():
                return member(expr.set)
            case form.Alt() | form.And():
                return of(rng.choice(expr.items)) if expr.items else ""
            case form.Repeat():
                count = min(expr.max, expr.min + rng.choice(spare_iterations), _MOST_ITERATIONS)
                some = [of(expr.body) for _ in range(min(count, 3))]
                return "".join(rng.choices(some, k=count - len(some)) + some if some else ())[
                    :_LONGEST
                ]
            case form.Capture():
                captured[expr.group] = of(expr.body)
                return captured[expr.group]
            case form.Backreference():
                return next((captured[n] for n in expr.numbers if n in captured), "")
            case form.Look() | form.Not() if rng.random() < 0.5:
                return ""
        return "".join(map(of, expr.parts))

    return of(root)


def near_miss(rng: Random, text: str, letters: str) -> str:
    """Return a text with one character added, changed or dropped, or with one end cut off."""
    cut, letter = rng.randint(0, len(text)), rng.choice(letters)
    before, after = text[:cut], text[cut:]
    edits = [before + letter + after, before + letter + after[1:], before + after[1:]]
    return rng.choice([*edits, *edits, before, after, letter + text, text + letter])
