"""`examples`: texts that a pattern matches in full."""

from __future__ import annotations

from collections.abc import Iterator

from ecmare.analysis.generating.generator import Examples
from ecmare.analysis.patterns import Analysed, Given, timeout_for
from ecmare.api.arguments import SemanticsName, SyntaxName
from ecmare.api.compiling import Flags
from ecmare.support.interface import public
from ecmare.support.limits import Deadline, in_time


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
    timeout: float | None = None,
) -> Iterator[str]:
    """Iterate over distinct texts that match in full: the shortest first, or at random given a `seed`.

    `timeout`, or else a compiled pattern's own, bounds this call, and then each step.
    """
    with Deadline(timeout := timeout_for(timeout, pattern)):
        analysed = Analysed.given(pattern, flags, syntax, timeout, semantics=semantics)
        texts = Examples(analysed, min_length, max_length).distinct(seed)
    return _each_in_time(texts, timeout)


def _each_in_time(texts: Iterator[str], timeout: float | None) -> Iterator[str]:
    while (text := in_time(timeout, next, texts, None)) is not None:
        yield text
