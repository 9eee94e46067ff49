"""Patterns and texts on which other engines take quadratic or exponential time, or much memory."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

import ecmare


@dataclass(frozen=True)
class Family:
    pattern: str
    #: Makes a text of about a given length. It holds the pattern's literals where a prefilter could
    #: otherwise reject it without running the engine.
    text: Callable[[int], str]
    #: Whether to read the last group of each match. False where that group is in a lookaround, as
    #: finding it can take time in proportion to its length, at every match.
    reads_groups: bool = True

    def run(self, pattern: ecmare.Pattern, text: str) -> int:
        """Go through every match, and count them."""
        group = pattern.groups * self.reads_groups
        return sum(1 for match in pattern.finditer(text) if match.span(group))


def pumped(unit: str, tail: str = "", head: str = "") -> Callable[[int], str]:
    return lambda length: head + unit * (length // len(unit)) + tail


def _coin_flips(length: int) -> str:
    return "".join(Random(0).choices("ab", k=length))


FAMILIES = {
    "nested plus": Family(r"^(a+)+$", pumped("a", "!")),
    "nested star": Family(r"(a*)*b", pumped("a", "!b")),
    "equal branches": Family(r"^(a|a)*$", pumped("a", "!")),
    "overlapping branches": Family(r"(a|aa)+b", pumped("a", "!ab")),
    "words": Family(r"^(\w+\s?)*$", pumped("word ", "!")),
    "double run": Family(r"(x+x+)+y", pumped("x", "!xxy")),
    "three stars": Family(r"(.*)(.*)(.*)=x", pumped("a=", "\n=x")),
    "trailing space": Family(r"(\s+)$", pumped(" ", "x")),
    "lazy stars": Family(r"(.*?),(.*?),(.*?)x", pumped("a,", "\n,,x")),
    "nested lazy": Family(r"^(a*?)*?b", pumped("a", "!b")),
    "nullable loops": Family(r"(?:(a?)(b?)|c*)*d", pumped("abc", "!d")),
    "nested counts": Family(r"(?:(a{1,5}){1,5})+b", pumped("a", "!ab")),
    "counted nullable": Family(r"^(?:(a*){3,8}b?)*c", pumped("aab", "!c")),
    "huge count": Family(r"(a|ab){2,1000000000}c", pumped("ab", "!aac")),
    "overshoot": Family(r".*[^A-Z]|[A-Z]", pumped("A")),
    "overshoot with groups": Family(r"(a.*z)|(a)", pumped("a")),
    "empty matches": Family(r"(?:a+b)?", pumped("a")),
    "lookahead that fails": Family(r"(?=.*x)a", pumped("a")),
    "lookahead that holds": Family(r"(?=.*x)(a)", pumped("a", "x")),
    "negative lookahead": Family(r"(?:(?!a*b)a)+", pumped("a", "b")),
    "lookbehind": Family(r"(?<=x.*)a", pumped("a", head="x")),
    "nested lookarounds": Family(r"(?=(?:a(?<=^a*))*$)a", pumped("a")),
    "group in a lookahead": Family(r"(?=(a*)x)a", pumped("a", "x"), reads_groups=False),
    "lookahead in a loop": Family(r"^(?:(?=(.*x))a)*", pumped("a", "x")),
    "exponential DFA": Family(r"(a|b)*a(a|b){20}", _coin_flips),
    "exponential DFA, no match": Family(r"[ab]*a[ab]{20}[^ab]", _coin_flips),
    "long ambiguous match": Family(r"((a|ab)(b?|ba))*", pumped("aab")),
    "astral": Family(r"^(.+)+\n", pumped("😀")),
}
