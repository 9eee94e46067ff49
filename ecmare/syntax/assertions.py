"""The anchors that the dialects have between them, and where each holds."""

from __future__ import annotations

from ecmare.support.record import record
from ecmare.support.typing import Literal
from ecmare.unicode.charset import CODE_POINTS, LINE_FEED, CharSet

AssertionKind = Literal[
    "text-start",
    "text-end",
    "line-start",  # Only a line feed ends a line.
    "line-end",
    "inner-line-start",  # PCRE's `^`, for which a line feed that ends the text begins no line.
    "last-line-end",  # Python's `$`: the end of the text, or just before a line feed that ends it.
    "word-edge",
    "not-word-edge",
    "not-word-edge-in-text",  # `\B` before Python 3.14, which also fails in the empty text.
    "word-start",
    "word-end",
    "no-word-before",
    "no-word-after",
]
#: What `^` and `$` mean under the flag `m`, in every dialect but JavaScript.
LINE_ANCHORS: dict[str, AssertionKind] = {"^": "line-start", "$": "line-end"}


@record
class Neighbour:
    """A test that the character before a position, or the one `ahead`, is in a set.

    If `negated`, it passes on any other character, and also at the edge of the text.
    """

    set: CharSet
    ahead: bool
    negated: bool


def ways_to_hold(kind: AssertionKind, word: CharSet) -> list[list[Neighbour]]:
    """Return the tests that pass in each way that an anchor can hold. No two ways hold together.

    "last-line-end" has none, as it looks beyond the adjacent characters.
    """
    start, end = _on_each_side(CODE_POINTS, negated=True)
    line_start, line_end = _on_each_side(CODE_POINTS - LINE_FEED, negated=True)
    before, after = _on_each_side(word, negated=False)
    none_before, none_after = _on_each_side(word, negated=True)
    other_before, other_after = _on_each_side(CODE_POINTS - word, negated=False)
    outside_words = [[other_before, none_after], [start, other_after]]
    return {
        "text-start": [[start]],
        "text-end": [[end]],
        "line-start": [[line_start]],
        "line-end": [[line_end]],
        "inner-line-start": [
            [Neighbour(LINE_FEED, False, False), Neighbour(CODE_POINTS, True, False)],
            [start],
        ],
        "word-edge": [[none_before, after], [before, none_after]],
        "not-word-edge": [[none_before, none_after], [before, after]],
        "not-word-edge-in-text": [*outside_words, [before, after]],
        "word-start": [[none_before, after]],
        "word-end": [[before, none_after]],
        "no-word-before": [[none_before]],
        "no-word-after": [[none_after]],
    }[kind]


def _on_each_side(characters: CharSet, *, negated: bool) -> tuple[Neighbour, Neighbour]:
    return Neighbour(characters, False, negated), Neighbour(characters, True, negated)
