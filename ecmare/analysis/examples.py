"""`examples`: texts that a pattern matches in full."""

from __future__ import annotations

from collections.abc import Iterator

from ecmare.analysis.generating.generator import Examples
from ecmare.analysis.patterns import Analysed, Given
from ecmare.api.arguments import SemanticsName, SyntaxName
from ecmare.api.compiling import Flags
from ecmare.support.interface import public


@public
def examples(
    pattern: Given,
    flags: Flags = "",
    *,
    semantics: SemanticsName | None = None,
    syntax: SyntaxName = "ecma",
    min_length: int = 0,
    max_length: int | None = None,
    seed: int | None = None,
) -> Iterator[str]:
    """Iterate over distinct texts that match in full: the shortest first, or at random given a `seed`."""
    analysed = Analysed.given(pattern, flags, syntax, None, semantics=semantics)
    return Examples(analysed, min_length, max_length).distinct(seed)
