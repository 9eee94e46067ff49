"""Checking flags and putting them in JavaScript's canonical order."""

from __future__ import annotations

from ecmare.support.display import quoted
from ecmare.support.errors import PatternError

_LETTERS = "dgimsuvy"
_RE_FLAGS = {2: "i", 8: "m", 16: "s"}


def canonical_flags(flags: str | int) -> str:
    """Return sorted letters for a string of letters or a combination of `re.I`, `re.M`, `re.S`."""
    if type(flags) is str and len(flags) < 2 and flags in _LETTERS:
        return flags
    if isinstance(flags, int):
        if int(flags) & ~sum(_RE_FLAGS):
            hint = "of re's flags only re.I, re.M and re.S carry over; for others write letters"
            raise PatternError("invalid flags", repr(flags), 0, len(repr(flags)), hint)
        return "".join(letter for bit, letter in _RE_FLAGS.items() if flags & bit)
    if not isinstance(flags, str):
        raise TypeError(f"flags must be a str or re flags, not {type(flags).__name__}")
    for pos, letter in enumerate(flags):
        if letter not in _LETTERS:
            hint = f"the flags are {', '.join(_LETTERS)}"
            raise PatternError(f"invalid flag {quoted(letter)}", flags, pos, hint=hint)
        if letter in flags[:pos]:
            raise PatternError(f"repeated flag {quoted(letter)}", flags, pos)
        if letter in "uv" and ("u" in flags[:pos] or "v" in flags[:pos]):
            hint = "v does all that u does, so keep one"
            raise PatternError("the flags u and v exclude each other", flags, pos, hint=hint)
    return "".join(sorted(flags))
