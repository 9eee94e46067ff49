"""Turning a pattern for one line into patterns for a whole block."""

from __future__ import annotations

from collections.abc import Sequence

from ecmare.core import form
from ecmare.core.form import Core, Expr
from ecmare.core.traversal import rewrite, walk, without_groups
from ecmare.unicode.charset import ASCII, CODE_POINTS, LINE_FEED, NONE, CharSet

#: What bytes that are not UTF-8 decode to. As in GNU grep, nothing matches them, but in the C locale.
_BAD_BYTES = CharSet.between(0xDC80, 0xDCFF)
_HIGH_BYTES = CharSet.between(0x80, 0xFF)


def confined(pattern: Core, terminator: str, by_byte: bool) -> Core:
    """Take the terminator out of every set. Then each line is to the pattern a text of its own."""
    line_end = CharSet.of(terminator)
    unmatchable = line_end | (_BAD_BYTES if pattern.unicode and not by_byte else NONE)
    within_line = form.repeat(form.Chars(CODE_POINTS - unmatchable), 0, None)

    def confine(expr: Expr, _: bool) -> Expr:
        if isinstance(expr, form.Chars) and not expr.set.isdisjoint(unmatchable):
            return form.Chars(expr.set - unmatchable)
        if isinstance(expr, form.Peek):
            return form.Peek(expr.set - line_end, expr.ahead, expr.negated)
        if isinstance(expr, form.Boundary) and expr.kind == "not-word-edge-in-text":
            return rewrite(expr.as_peeks(), confine, leaves=True)
        return form.And([expr, within_line]) if isinstance(expr, form.Not) else expr

    return pattern.with_root(rewrite(pattern.root, confine, leaves=True))


def can_join(pattern: Core) -> bool:
    """Tell whether a pattern may be joined to others. It must not cost them their DFA or their program."""
    return not pattern.root.features & (form.NEEDS_BACKTRACKING | form.BOOLEAN)


def joined(patterns: Sequence[Core], prefers_longest: bool) -> Core:
    """Return their alternation, with no groups. On ASCII, it does not matter if only some have `u`."""
    root = form.alt([without_groups(each.root) for each in patterns])
    sees_surrogates = any(each.sees_surrogates for each in patterns)
    return Core(root, 0, prefers_longest, patterns[0].unicode, sees_surrogates)


def reads_only_ascii(pattern: Core) -> bool:
    """Tell whether a pattern matches the UTF-8 of a line just where it matches the line."""

    def is_alike(expr: Expr) -> bool:
        if isinstance(expr, form.Peek | form.Boundary):
            return _judges_bytes_alike(expr.set)
        return expr.set <= ASCII if isinstance(expr, form.Chars) else not isinstance(expr, form.Not)

    # An empty match could lie inside a character.
    return pattern.root.shortest > 0 and all(map(is_alike, walk(pattern.root)))


def over_bytes(pattern: Core) -> Core:
    """Return a pattern that matches the undecoded bytes of any line that `pattern` matches.

    It may match more. It holds for legacy code pages too, so a line that it rules out has not been
    misread either.
    """
    anything = form.repeat(form.Chars(CODE_POINTS - LINE_FEED), 0, None)
    high_bytes = form.repeat(form.Chars(_HIGH_BYTES), 1, 4)

    def loosen(expr: Expr, _: bool) -> Expr:
        match expr:
            case form.Chars() if not expr.set <= ASCII:
                return form.Alt([form.Chars(expr.set & ASCII), high_bytes])
            case form.Repeat(body=form.Alt(items=[form.Chars() as low, high])) if (
                high is high_bytes
            ):
                return form.repeat(form.Chars(low.set | _HIGH_BYTES), expr.min, 4 * expr.max)
            case form.Peek() | form.Boundary() if _judges_bytes_alike(expr.set):
                return expr
            case form.Capture() | form.Atomic() | form.And():
                return expr.parts[0]
            case form.Conditional():
                return form.Alt(expr.items)
            case form.Backreference() | form.Not():
                return anything
        return form.EMPTY if isinstance(expr, form.Peek | form.Boundary | form.Look) else expr

    return Core(rewrite(pattern.root, loosen, leaves=True), 0, False, True, False)


def _judges_bytes_alike(characters: CharSet) -> bool:
    return characters <= ASCII or characters >= CODE_POINTS - ASCII
