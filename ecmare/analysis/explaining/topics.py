"""A few words for a cause, by which those of many patterns can be counted."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from ecmare.analysis.explaining.causes import Cause

_OF_KINDS = {"half-character": "half a character", "reading": "the syntax", "parts": "the syntax"}


def topic(cause: Cause, pattern: str) -> str:
    written = pattern[slice(*cause.span)]
    if cause.kind not in ("set", "assertion"):
        return _OF_KINDS.get(cause.kind, cause.kind.replace("-", " "))
    if "just before a line feed that ends it" in cause.sentence:
        return "$ before a last line feed"
    if written in (".", "^", "$"):
        return "the dot" if written == "." else "line breaks"
    escapes = written.replace("\\\\", "").lower()
    named = (each for each in (r"\s", r"\w", r"\d", r"\b", r"\p") if each in escapes)
    return next(named, "a set or its case" if cause.kind == "set" else "an anchor")


def counted_by_topic(each: Iterable[Iterable[str]]) -> dict[str, int]:
    """Count a topic once for each pattern that has it. The commonest come first."""
    return dict(Counter(one for topics in each for one in dict.fromkeys(topics)).most_common())


def in_a_sentence(counts: dict[str, int]) -> str:
    return "By cause: " + "; ".join(f"{name}: {count:,}" for name, count in counts.items()) + "."
