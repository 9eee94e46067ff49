"""The globs of `--include` and its kin. Python's `fnmatch` lacks POSIX's classes and backslashes."""

from __future__ import annotations

from functools import cache

from ecmare.api.compiling import compile, escape
from ecmare.api.objects import Pattern
from ecmare.syntax.posix.named_classes import NAMED_CLASSES

_WILDCARDS = {"*": ".*", "?": "."}
_NOTHING = "a^"


@cache
def glob_pattern(glob: str) -> Pattern[str]:
    """Return a pattern that matches in full the names that a glob does."""
    pieces, pos = [], 0
    while pos < len(glob):
        if glob[pos] in _WILDCARDS:
            piece, pos = _WILDCARDS[glob[pos]], pos + 1
        elif glob[pos] == "[" and (bracket := _bracket(glob, pos + 1)):
            piece, pos = bracket
        else:
            character, pos = _character(glob, pos)
            piece = escape(character, syntax="ere")
        pieces.append(piece)
    return compile("".join(pieces), syntax="ere", semantics="posix")


def _character(glob: str, pos: int) -> tuple[str, int]:
    pos += glob[pos] == "\\" and pos + 1 < len(glob)
    return glob[pos], pos + 1


def _bracket(glob: str, pos: int) -> tuple[str, int] | None:
    """Read what follows a `[`, and return it as ERE with its end; or None if it is never closed."""
    negated = glob.startswith(("!", "^"), pos)
    pos = first = pos + negated
    items, is_valid = list[str](), True
    while pos < len(glob) and (pos == first or glob[pos] != "]"):
        if glob.startswith("[:", pos) and (end := glob.find(":]", pos + 2)) >= 0:
            is_valid &= glob[pos + 2 : end] in NAMED_CLASSES
            items.append(glob[pos : end + 2])
            pos = end + 2
            continue
        low, pos = high, _ = _member(glob, pos)
        if glob.startswith("-", pos) and glob[pos + 1 : pos + 2] not in ("]", ""):
            high, pos = _member(glob, pos + 1)
        items += [f"[.{low}.]-[.{high}.]"] * (low <= high)
    if pos == len(glob):
        return None
    if is_valid and items:
        return f"[{'^' * negated}{''.join(items)}]", pos + 1
    return "." if is_valid and negated else _NOTHING, pos + 1


def _member(glob: str, pos: int) -> tuple[str, int]:
    if glob[pos : pos + 2] + glob[pos + 3 : pos + 5] in ("[..]", "[==]"):
        return glob[pos + 2], pos + 5
    return _character(glob, pos)
