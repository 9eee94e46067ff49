"""Showing that a difference from `re` is a fault of CPython's.

Each fault has another way to write the pattern that must mean the same, by `re`'s own documentation.
If `re` gives ecmare's answer for that, then `re` contradicts itself. docs/re.md lists the faults.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable
from itertools import combinations
from typing import Any, TypeAlias

#: Text; pieces in turn; or a repeat: its body, its counts, and "", "?" or "+".
Piece: TypeAlias = "str | list[Piece] | tuple[Piece, str, str]"


def spelt(piece: Piece, *, possessive: bool = True) -> str:
    if isinstance(piece, str):
        return piece
    if isinstance(piece, list):
        return "".join(spelt(each, possessive=possessive) for each in piece)
    body, counts, mode = piece
    inside = spelt(body, possessive=possessive)
    return f"(?>(?>{inside}){counts})" if mode == "+" and not possessive else inside + counts + mode


UNEXPLAINED = "unexplained"
#: What to put round a pattern to avoid each fault. For the first, `spelt` writes atomic groups instead.
_RESPELLINGS = {
    "a possessive repeat": lambda source: source,
    "a failed path leaves its groups": lambda source: f"(?:{source}){{1}}",
    "a search skips a start": lambda source: f"(?:|(?!)){source}",
}


def fault_behind(
    pattern: Piece, flags: int, answers: Callable[[Any], object], expected: object
) -> str:
    """Return "same" if `re` gives the expected answers; or the faults for want of which it would."""
    for count in range(len(_RESPELLINGS) + 1):
        for names in combinations(_RESPELLINGS, count):
            source = spelt(pattern, possessive="a possessive repeat" not in names)
            for name in names:
                source = _RESPELLINGS[name](source)
            try:
                with warnings.catch_warnings(action="ignore"):
                    if answers(re.compile(source, flags)) == expected:
                        return "; ".join(names) or "same"
            except (SystemError, re.error):
                continue
    return UNEXPLAINED
