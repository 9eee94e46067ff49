"""A worst case, in words."""

from __future__ import annotations

from collections.abc import Sequence

from ecmare.support.display import quoted, shortened

_DEGREES = {1: "linear", 2: "quadratic", 3: "cubic"}


def growth_in_words(growth: str, degree: int | None) -> str:
    return growth if degree is None else _DEGREES.get(degree, f"polynomial, of degree {degree}")


def short_form(parts: Sequence[str]) -> str:
    """Write an attack as `"x" + "a" × n + "!"`. The parts at odd indexes are the repeated ones."""
    shown = [quoted(shortened(part)) + " × n" * (i % 2) for i, part in enumerate(parts) if part]
    return " + ".join(shown)
