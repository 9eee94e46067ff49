"""Turning a pattern for one line into patterns for a whole block."""

from __future__ import annotations

from ecmare.core import form
from ecmare.core.form import Core, Node
from ecmare.core.traversal import rewrite
from ecmare.unicode.charset import ASCII, CODE_POINTS, NONE, CharSet

_LINE_FEED = CharSet.of("\n")
#: What bytes that are not UTF-8 decode to. As in GNU grep, nothing matches them.
_BAD_BYTES = CharSet.between(0xDC80, 0xDCFF)
_HIGH_BYTES = CharSet.between(0x80, 0xFF)


def confined(pattern: Core) -> Core:
    """Take the line feed out of every set. Then each line is to the pattern a text of its own."""
    unmatchable = _LINE_FEED | (_BAD_BYTES if pattern.unicode else NONE)
    within_line = form.repeat(form.Chars(CODE_POINTS - unmatchable), 0, None)

    def confine(node: Node, _: bool) -> Node:
        if isinstance(node, form.Chars) and not node.set.isdisjoint(unmatchable):
            return form.Chars(node.set - unmatchable)
        if isinstance(node, form.Peek):
            return form.Peek(node.set - _LINE_FEED, node.ahead, node.negated)
        return form.And([node, within_line]) if isinstance(node, form.Not) else node

    return pattern.with_root(rewrite(pattern.root, confine, leaves=True))


def over_bytes(pattern: Core) -> Core:
    """Return a pattern that matches the undecoded bytes of any line that `pattern` matches.

    It may match more. It holds for legacy code pages too, so a line that it rules out has not been
    misread either.
    """
    anything = form.repeat(form.Chars(CODE_POINTS - _LINE_FEED), 0, None)
    high_bytes = form.repeat(form.Chars(_HIGH_BYTES), 1, 4)

    def loosen(node: Node, _: bool) -> Node:
        match node:
            case form.Chars() if not node.set <= ASCII:
                return form.Alt([form.Chars(node.set & ASCII), high_bytes])
            case form.Repeat(body=form.Alt(items=[form.Chars() as low, high])) if (
                high is high_bytes
            ):
                return form.repeat(form.Chars(low.set | _HIGH_BYTES), node.min, 4 * node.max)
            case form.Peek() | form.Boundary() if _judges_bytes_alike(node.set):
                return node
            case form.Capture() | form.And():
                return node.parts[0]
            case form.Backreference() | form.Not():
                return anything
        return form.EMPTY if isinstance(node, form.Peek | form.Boundary | form.Look) else node

    return Core(rewrite(pattern.root, loosen, leaves=True), 0, False, True, False)


def _judges_bytes_alike(characters: CharSet) -> bool:
    return characters <= ASCII or characters >= CODE_POINTS - ASCII
