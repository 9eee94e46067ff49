"""A Hypothesis strategy for the texts that a pattern matches."""

from __future__ import annotations

try:
    from hypothesis import reject
    from hypothesis import strategies as st
except ImportError as error:
    raise ImportError(
        "ecmare.hypothesis needs the hypothesis package: install ecmare with its [hypothesis] extra"
    ) from error

from ecmare.analysis.generating.generator import Examples
from ecmare.analysis.patterns import Analysed, Given, timeout_for
from ecmare.api.compiling import Flags
from ecmare.support.limits import Deadline, in_time


def from_regex(
    pattern: Given, flags: Flags = "", *, fullmatch: bool = False
) -> st.SearchStrategy[str]:
    """Return a strategy for texts in which `pattern` finds a match, or which it matches in full.

    Texts are drawn from the pattern's automaton, so none is rejected, unless it has a backreference
    or an atomic group. They shrink towards the shortest. A compiled pattern's timeout bounds each draw.
    """
    with Deadline(timeout := timeout_for(None, pattern)):
        source = Examples(Analysed.given(pattern, flags, "ecma", timeout), in_full=fullmatch)
        if source.is_empty:
            return st.nothing()

    @st.composite
    def matching(draw: st.DrawFn) -> str:
        text = in_time(timeout, source.draw, lambda count: draw(st.integers(0, count - 1)))
        return reject() if text is None else text

    return matching()


from_regex.__module__ = "ecmare.hypothesis"  # Pickles name it.
