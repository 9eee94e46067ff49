"""Checking flags and putting them in canonical order. The constants equal those of `re`."""

from __future__ import annotations

from ecmare.support.display import quoted
from ecmare.support.errors import PatternError

IGNORECASE, MULTILINE, DOTALL, UNICODE, VERBOSE, ASCII = 2, 8, 16, 32, 64, 256
JAVASCRIPTS = "dgimsuvy"
#: `d`, `g` and `y` are about the calls and not the pattern, so every syntax takes them.
PYTHONS = "adgimsuxy"

LETTERS = {ASCII: "a", IGNORECASE: "i", MULTILINE: "m", DOTALL: "s", UNICODE: "u", VERBOSE: "x"}
_ONLY_PYTHONS = ASCII | UNICODE | VERBOSE
#: Pairs of flags that exclude each other, with advice.
_RIVALS = {
    ("u", "v"): "v does all that u does, so keep one",
    ("a", "u"): "u is the default, so drop one",
}


def canonical_flags(flags: str | int, letters: str = JAVASCRIPTS) -> str:
    """Return sorted letters, for a string of some `letters` or a combination of `re`'s flags."""
    if type(flags) is str and len(flags) < 2 and flags in letters:
        return flags
    if isinstance(flags, int):
        flags = _letters_of(flags, 0 if letters == PYTHONS else _ONLY_PYTHONS)
    if not isinstance(flags, str):
        raise TypeError(f"flags must be a str or re flags, not {type(flags).__name__}")
    for pos, letter in enumerate(flags):
        if letter not in letters:
            hint = f"the flags are {', '.join(letters)}"
            hint += f'; {letter} needs syntax="python"' * (letter in PYTHONS)
            raise PatternError(f"invalid flag {quoted(letter)}", flags, pos, hint=hint)
        if letter in flags[:pos]:
            raise PatternError(f"repeated flag {quoted(letter)}", flags, pos)
        for (first, second), hint in _RIVALS.items():
            if {first, second} <= {*flags[: pos + 1]}:
                raise PatternError(
                    f"the flags {first} and {second} exclude each other", flags, pos, hint=hint
                )
    return "".join(sorted(flags))


def _letters_of(bits: int, refused: int) -> str:
    if int(bits) & ~sum(LETTERS):
        hint = "of re's flags only I, M, S, A, U and X carry over"
    elif bits & refused:
        hint = 'A, U and X need syntax="python"; for JavaScript\'s own flags, write letters'
    else:
        return "".join(letter for bit, letter in LETTERS.items() if bits & bit)
    raise PatternError("invalid flags", repr(bits), 0, len(repr(bits)), hint)
