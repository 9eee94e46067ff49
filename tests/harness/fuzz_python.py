"""Check Python's semantics against `re`, and each engine and kernel strategy against the others.

    python -m tests.harness.fuzz_python 100000 [--seed N]

A difference from `re` is a failure unless `cpython_faults.py` shows that `re` contradicts itself.
"""

from __future__ import annotations

import re
import sys
import warnings
from collections.abc import Iterator, Sequence
from functools import partial
from random import Random
from typing import Any

import ecmare
import ecmare.re
from tests.harness import fuzz_re
from tests.harness.agreement import rivals
from tests.harness.cpython_faults import UNEXPLAINED, Piece, fault_behind, spelt
from tests.harness.tally import count_verdicts

_ATOMS = (*"aaaabbb.", "", "[ab]", "[^a]", "^", "$", r"\b", "()", "(a)", "(b)", r"\1", r"\1", r"\2")
_OPENINGS = (*"(((((", *["(?:"] * 4, "(?=", "(?=", "(?!", "(?>", "(?>", "(?<=", "(?<!", "(?i:")
_QUANTIFIERS = (*"***++??", "{2}", "{,2}", "{1,2}", "{2,}", "{3}", "{2,3}")
_ABOVE_THE_TEXT = "{9}"
_TEXTS_PER_PATTERN = 4
#: One pattern in this many is run on every engine too, which takes twenty times as long.
_ON_EVERY_ENGINE = 20


def loops_and_groups(rng: Random, depth: int, is_whole: bool = False) -> list[Piece]:
    """Return a pattern over two letters, rich in empty loops, references and conditionals."""

    def sequence() -> list[Piece]:
        return [term() for _ in range(rng.choice([0, 1, 1, 1, 2, 2, 3]))]

    def term() -> Piece:
        roll = rng.random()
        atom: Piece = rng.choice(_ATOMS)
        if depth and roll < 0.1:
            yes, no = (["(?:", loops_and_groups(rng, depth - 1), ")"] for _ in "ab")
            atom = [f"(?({rng.choice('112')})", yes, *["|", no] * rng.randint(0, 1), ")"]
        elif depth and roll < 0.55:
            opening = rng.choice(_OPENINGS)
            is_behind = "<" in opening
            body = rng.choice(["a", "(a)", "(a)|(b)", "(.)."]) if is_behind else None
            atom = [opening, body or loops_and_groups(rng, depth - 1), ")"]
        if atom in ("", "^", "$", r"\b") or rng.random() < 0.5:
            return atom
        is_flat = is_whole and depth == 1  # Nested in others, it could take `re` hours.
        counts = _ABOVE_THE_TEXT if is_flat and rng.random() < 0.05 else rng.choice(_QUANTIFIERS)
        return (atom, counts, rng.choice(["", "", "", "?", "?", "+"]))

    branches = [sequence() for _ in range(rng.choice([1, 1, 2, 2, 3]))]
    return [piece for branch in branches for piece in ("|", branch)][1:]


def answers(pattern: Any, text: str) -> list[object]:
    """Return all that the methods tell of a text."""

    def seen(match: Any) -> object:
        return match and (match.regs, match.lastindex)

    return [
        list(map(seen, pattern.finditer(text))),
        *map(seen, (pattern.match(text), pattern.fullmatch(text), pattern.search(text, 1, 4))),
        pattern.split(text),
        pattern.subn(r"<\g<0>>", text),
    ]


def _compiled(module: Any, source: str, flags: int) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):
            return module.compile(source, flags)
    except (re.error, OverflowError, ValueError) as error:
        return repr(error)


def verdict(pattern: Piece, flags: int, texts: Sequence[str], on_every_engine: bool) -> str:
    source = spelt(pattern)
    ours, theirs = (_compiled(module, source, flags) for module in (ecmare.re, re))
    if isinstance(theirs, str) or isinstance(ours, str):
        return "invalid" if ours == theirs else f"! {source!r}, {flags}: {ours}, not {theirs}"
    if (ours.flags, ours.groupindex, repr(ours)) != (theirs.flags, theirs.groupindex, repr(theirs)):
        return f"! {source!r}, {flags} is described otherwise"
    others = {}
    if on_every_engine:
        others["spec"] = definition = ecmare.compile(theirs, engine="spec")
        others |= rivals(source, definition.flags, "python", "python")
    found = "same"
    for text in texts:
        expected = answers(ours, text)
        for name, each in others.items():
            if answers(each, text) != expected:
                return f"! {name} differs from ecmare.re on {source!r}, {flags}, {text!r}"
        ask = partial(fault_behind, pattern, flags, partial(answers, text=text), expected)
        fault = fuzz_re.with_patience(ask) or "re is too slow"
        if fault == UNEXPLAINED:
            return f"! re differs on {source!r}, {flags}, {text!r}"
        found = found if fault == "same" else fault
    return found


def verdicts(rng: Random, count: int, every: int = _ON_EVERY_ENGINE) -> Iterator[str]:
    """Each pattern is valid in `re`. Some invalid ones come between them."""
    while count:
        pattern: Piece
        if rng.random() < 0.25:
            pattern, flags, texts = fuzz_re.random_case(rng)
        else:
            pattern, flags = loops_and_groups(rng, rng.choice([1, 2, 2, 3]), True), 0
            lengths = (rng.randint(0, 5) for _ in range(_TEXTS_PER_PATTERN))
            texts = ["".join(rng.choices("aaabbbA ", k=length)) for length in lengths]
        found = verdict(pattern, flags, texts, count % every == 0)
        count -= found != "invalid"
        yield found


if __name__ == "__main__":
    sys.exit(count_verdicts(__doc__, verdicts))
