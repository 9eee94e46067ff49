"""The program by which the kernel shares out a POSIX match among its groups.

It is the unoptimised pattern with a PART_END after each piece that takes a share, and a table of those
pieces in preorder. ecmare/kernel/search/posix.c runs the pieces one at a time.
"""

from __future__ import annotations

from collections.abc import Sequence

from ecmare.compiler.assembler import Op
from ecmare.compiler.emit import Choice, Emitter
from ecmare.compiler.first_sets import ANY_NEXT, Follow
from ecmare.compiler.in_place import widened
from ecmare.compiler.ordered import compile_ordered
from ecmare.core import form
from ecmare.core.form import Core, Expr
from ecmare.core.tuning import Tuning
from ecmare.kernel import native
from ecmare.support import limits
from ecmare.support.trampoline import Action, run

_VARIES = -1


#: As in ecmare/kernel/program/program.h. An opaque part holds no group.
_OPAQUE, _CAPTURE, _SEQUENCE, _ALTERNATION, _REPEAT = range(5)
_KINDS: dict[type, int] = {
    form.Capture: _CAPTURE,
    form.Seq: _SEQUENCE,
    form.Alt: _ALTERNATION,
    form.Repeat: _REPEAT,
}


def compile_parts(pattern: Core, tuning: Tuning) -> native.Program:
    if pattern.root.features & form.BACKREFERENCE:
        return compile_ordered(pattern)
    root = widened(pattern).root  # The kernel may read astral characters whole.
    emitter = _PartEmitter(root, tuning)
    run(emitter.emit(root, ANY_NEXT))
    return emitter.program(parts=emitter.parts)


def _length(expr: Expr) -> int:
    return expr.shortest if expr.shortest == expr.longest else _VARIES


class _PartEmitter(Emitter):
    def __init__(self, root: Expr, tuning: Tuning) -> None:
        super().__init__(root, 0, Choice.LONGEST_SPAN, tuning)
        self.drops_minimums, self.leading_run = True, None
        self.parts: list[Sequence[int]] = []
        self.in_opaque_part = False

    def emit(self, expr: Expr, follow: Follow) -> Action | None:
        return (
            super().emit(expr, follow) if self.in_opaque_part else self.part(expr, follow, _VARIES)
        )

    def part(self, expr: Expr, follow: Follow, rest_length: int) -> Action:
        kind = _KINDS[type(expr)] if expr.groups else _OPAQUE
        index, entry = len(self.parts), self.here()
        self.parts.append(())
        self.in_opaque_part = kind == _OPAQUE
        if kind == _SEQUENCE:
            yield from self.items(expr.parts, follow)
        elif isinstance(expr, form.Repeat) and expr.groups:
            yield self.counted_loop(expr, self.after_iteration(expr, follow))
        else:
            yield super().emit(expr, follow)
        self.in_opaque_part = False
        group = expr.group if isinstance(expr, form.Capture) else 0
        extent = entry, self.here(), len(self.parts)
        self.parts[index] = kind, group, *extent, _length(expr), rest_length
        self.code.append((Op.PART_END,))

    def items(self, items: Sequence[Expr], follow: Follow) -> Action:
        rest_lengths = [0]
        for item in limits.timed(items[:0:-1]):
            varies = _VARIES in (rest_lengths[-1], _length(item))
            rest_lengths.append(_VARIES if varies else rest_lengths[-1] + item.shortest)
        follows = self.follows(items, follow) if self.first_sets else [ANY_NEXT for _ in items]
        for item, after in zip(items, follows, strict=True):
            yield self.part(item, after, rest_lengths.pop())
