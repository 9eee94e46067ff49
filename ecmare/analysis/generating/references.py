"""What can stand in for a backreference and its kin, where a pattern must have an automaton."""

from __future__ import annotations

from collections.abc import Mapping

from ecmare.core import form
from ecmare.core.form import Core, Expr
from ecmare.core.references import groups_referred_to
from ecmare.core.shapes import consumable
from ecmare.core.traversal import walk
from ecmare.unicode import utf16
from ecmare.unicode.case import Folding
from ecmare.unicode.charset import CharSet


def referred_bodies(root: Expr) -> dict[int, Expr]:
    """Return the body of each group that is referred to."""
    referred = groups_referred_to(root)
    return {e.group: e.body for e in walk(root) if type(e) is form.Capture and e.group in referred}


def literally(text: str, pattern: Core, folding: Folding | None = None) -> Expr:
    characters = utf16.View(text, pattern.unicode, pattern.joins_surrogates).characters
    sets = map(CharSet.of, characters)
    return form.Seq([form.Chars(folding.closure(each) if folding else each) for each in sets])


def any_text_of(
    reference: form.Backreference, bodies: Mapping[int, Expr], *, is_set: bool = False
) -> Expr:
    """Return a run of characters that matches all that a reference can."""
    held = [bodies.get(number, form.EMPTY) for number in reference.numbers] or [form.EMPTY]
    read = CharSet.union(map(consumable, held))
    characters = form.Chars(reference.folding.closure(read) if reference.folding else read)
    least = min(body.shortest for body in held) if is_set else 0
    return form.Repeat(characters, least, max(body.longest for body in held))


def unconstrained(expr: Expr) -> Expr:
    """Return an atomic group or a conditional as what has all its ways, and anything else as it is."""
    if type(expr) is form.Conditional:
        return form.Alt(expr.items)
    return expr.body if type(expr) is form.Atomic else expr
