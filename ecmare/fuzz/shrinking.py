"""Making a case smaller while it still shows a difference.

It edits tokens and not a tree, so it shrinks invalid patterns too.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from random import Random

from ecmare.fuzz.cases import texts_for
from ecmare.fuzz.features import tokens
from ecmare.fuzz.protocol import Case
from ecmare.support.display import visible
from ecmare.unicode import utf16

#: Of two cases of one length, the one with more of these characters, and earlier ones, is simpler.
_SIMPLEST = "ab.*+?()"


def size(case: Case) -> tuple[int, int, Case]:
    characters = visible(case.pattern) + case.flags + case.text
    oddness = sum(_SIMPLEST.find(c) if c in _SIMPLEST else ord(c) for c in characters)
    return len(characters), oddness, case


def shrinking(case: Case, differs: Callable[[Case], bool]) -> Iterator[Case]:
    """Yield the best case so far after each try, so that the caller can stop at any time."""
    tried, edits = {case}, _edits(case)
    while edit := next(edits, None):
        edit = Case(utf16.joined(edit.pattern), edit.flags, utf16.joined(edit.text))
        if edit not in tried and size(edit) < size(case):
            tried.add(edit)
            if differs(edit):
                case, edits = edit, _edits(edit)
            yield case


def _edits(case: Case) -> Iterator[Case]:
    """The edits that gain most come first."""
    pattern, flags, text = case
    yield Case(pattern, "", text)
    yield from (Case(pattern, flags.replace(each, ""), text) for each in flags)
    yield from (Case(pattern, flags, each) for each in _shorter_texts(text))
    parts = tokens(pattern)
    shorter = list(dict.fromkeys(_shorter_patterns(parts)))
    yield from (Case(each, flags, text) for each in shorter)
    yield from (Case(each, flags, text) for each in _simpler_patterns(parts, text))
    yield Case(pattern, flags.replace("v", "u"), text)
    for start, end in _brackets(parts):
        if parts[start].endswith(":"):  # A modifier may do as well for the whole pattern.
            more = set(parts[start].partition("-")[0]) & set("ims")
            yield Case(_unwrapped(parts, start, end), "".join(sorted({*flags, *more})), text)
    yield from _renamed(case, parts)
    # A part of the pattern may go only together with the text that it matches.
    rng, letters = Random(0), "".join(dict.fromkeys(text)) or "a"
    others = [text[:index] + text[index + 1 :] for index in range(min(len(text), 8))]
    for each in shorter:
        made = texts_for(rng, each, flags, letters)
        yield from (Case(each, flags, other) for other in [*letters[:4], *others, *made, ""])


def _runs(count: int) -> Iterator[tuple[int, int]]:
    """Yield the runs of a sequence, the longest first. In a long one, only some of them."""
    stride = 1 + count // 32
    for length in [*range(count, 1, -stride), 1]:
        for start in range(0, count - length + 1, min(stride, length)):
            yield start, start + length


def _shorter_texts(text: str) -> Iterator[str]:
    for start, end in _runs(len(text)):
        yield text[:start] + text[end:]
    yield from (text[start:end] for start, end in _runs(len(text)) if end - start <= 2)


def _shorter_patterns(parts: Sequence[str]) -> Iterator[str]:
    cuts = ["".join([*parts[:start], *parts[end:]]) for start, end in _runs(len(parts))]
    for start, end in _brackets(parts):
        cuts += ["".join(parts[start + 1 : end]), "".join(parts[start : end + 1])]
        cuts += ["".join(parts[start : end + 2])]
        cuts += [_unwrapped(parts, start, end, tail) for tail in range(3)]
    for cut in sorted(cuts, key=len):
        yield cut
        # Without an earlier group, a reference needs a lower number.
        yield "".join(rf"\{int(t[1:]) - 1}" if _is_renumbered(t) else t for t in tokens(cut))


def _is_renumbered(token: str) -> bool:
    return token[0] == "\\" and token[1:].isdecimal() and int(token[1:]) > 1


def _unwrapped(parts: Sequence[str], start: int, end: int, tail: int = 0) -> str:
    """Drop two brackets, and the `tail` tokens after them, such as a quantifier."""
    return "".join([*parts[:start], *parts[start + 1 : end], *parts[end + 1 + tail :]])


def _brackets(parts: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Yield the indices of the brackets that seem to pair up."""
    opened: list[int] = []
    for index, part in enumerate(parts):
        if part[0] in "([" or part == r"\q{":
            opened.append(index)
        elif part in (")", "]", "}") and opened:
            yield opened.pop(), index


def _simpler_patterns(parts: Sequence[str], text: str) -> Iterator[str]:
    atoms = ["a", ".", "b", *list(dict.fromkeys(text))[:4]]
    for start, end in [*_brackets(parts), *((index, index) for index in range(len(parts)))]:
        part, options = parts[start], atoms
        if start < end:
            options = [*atoms, "()", "(a)", "(.)"]
        elif part[0] == "(":
            options = ["(", "(?:", "(?=", "(?<=", "(?i:", "(?<a>"]
        elif part[0] in "*+?{":
            options = [*atoms, "*", "+", "?", "{2}"]
        elif part[0] == "\\":
            options = [*atoms, r"\1", r"\2", r"\w", r"\W", r"\p{L}", part[1:]]
        yield from ("".join([*parts[:start], each, *parts[end + 1 :]]) for each in options)


def _renamed(case: Case, parts: Sequence[str]) -> Iterator[Case]:
    """Give plain names to characters and groups, in all the places where they occur."""
    pattern, flags, text = case
    names = {part[3:-1] for part in parts if part.startswith("(?<") and part.endswith(">")}
    for name in sorted(names):
        yield Case(pattern.replace(f"<{name}>", "<a>"), flags, text)
        for number in "12":
            plain = pattern.replace(f"(?<{name}>", "(").replace(rf"\k<{name}>", rf"\{number}")
            yield Case(plain, flags, text)
    swap = str.maketrans("ab", "ba")
    yield Case(
        "".join(p.translate(swap) if len(p) == 1 else p for p in parts), flags, text.translate(swap)
    )
    for old in dict.fromkeys(text):
        for new in "abA":
            yield Case(pattern, flags, text.replace(old, new))
            renamed = "".join(new if part.removeprefix("\\") == old else part for part in parts)
            yield Case(renamed, flags, text.replace(old, new))
