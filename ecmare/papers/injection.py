"""Sulzmann and Lu's algorithm as published (Ausaf, Dyckhoff and Urban, sections 3 and 6).

Nothing is simplified, so derivatives grow with every character. This is the definition that
`bitcoded.py` is tested against, for short texts and patterns with no assertion or Boolean operator.
A sequence `[r1, r2, ...]` is read as `r1·[r2, ...]`.
"""

from __future__ import annotations

from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.values import Branch, Char, Empty, Group, Seq, Stars, Value
from ecmare.unicode.charset import NONE

_ZERO = form.Chars(NONE)


def nullable(r: Expr) -> bool:
    return r.shortest == 0


def der(r: Expr, c: str) -> Expr:
    match r:
        case form.Chars() if ord(c) in r.set:
            return form.EMPTY
        case form.Alt():
            return form.Alt([der(branch, c) for branch in r.items])
        case form.Seq(items=[first, *rest]):
            stay = form.Seq([der(first, c), *rest])
            return form.Alt([stay, der(form.Seq(rest), c)]) if nullable(first) else stay
        case form.Repeat() if r.max > 0:
            return form.Seq([der(r.body, c), form.repeat(r.body, max(r.min - 1, 0), r.max - 1)])
        case form.Capture():
            return der(r.body, c)
    return _ZERO


def mkeps(r: Expr) -> Value:
    """Return the POSIX value by which a nullable `r` matches the empty text."""
    match r:
        case form.Alt():
            index = [nullable(branch) for branch in r.items].index(True)
            return Branch(index, mkeps(r.items[index]))
        case form.Repeat():
            return Stars(tuple(mkeps(r.body) for _ in range(r.min)))
        case form.Capture():
            return Group(r.group, mkeps(r.body))
    return Seq(tuple(map(mkeps, r.parts))) if r.parts else Empty()


def inj(r: Expr, c: str, v: Value) -> Value:
    """Turn a value of `der(r, c)` into one of `r`, with `c` put back at its front."""
    match r, v:
        case form.Capture() as capture, _:
            return Group(capture.group, inj(capture.body, c, v))
        case form.Alt(items=branches), Branch(index, inner):
            return Branch(index, inj(branches[index], c, inner))
        case form.Seq(items=items), Seq(parts) | Branch(0, Seq(parts)):
            return Seq((inj(items[0], c, parts[0]), *parts[1:]))
        case form.Seq(items=items), Branch(1, inner):
            return Seq((mkeps(items[0]), *inj(form.Seq(items[1:]), c, inner).parts))
        case form.Repeat(body=body), Seq((first, Stars(others))):
            return Stars((inj(body, c, first), *others))
    return Char(c)


def lexer(r: Expr, s: str) -> Value | None:
    """Return the POSIX value of `r` for `s`, if it matches."""
    if not s:
        return mkeps(r) if nullable(r) else None
    v = lexer(der(r, s[0]), s[1:])
    return None if v is None else inj(r, s[0], v)
