"""The program that finds POSIX's groups where there is a backreference.

What one part captures then decides what the others can match, so they cannot be settled one at a
time. This program tries whole paths in POSIX's order instead. Before each item of a sequence, and
each iteration, it guesses where that will end, furthest first. Its first match is the answer.
"""

from __future__ import annotations

from collections.abc import Sequence

from ecmare.compiler.assembler import Op
from ecmare.compiler.emit import Choice, Emitter
from ecmare.compiler.first_sets import ANY_NEXT, Follow
from ecmare.core import form
from ecmare.core.form import UNBOUNDED, Core, Expr
from ecmare.core.rewrites import with_empty_iterations
from ecmare.core.shapes import run_of_set
from ecmare.core.tuning import PLAIN
from ecmare.kernel import native
from ecmare.support import limits
from ecmare.support.trampoline import Action, run


def compile_ordered(pattern: Core) -> native.Program:
    root = with_empty_iterations(pattern.root)
    emitter = _OrderedEmitter(root, pattern.group_count, Choice.FIRST, PLAIN)
    end = emitter.register_pair()
    emitter.code.append((Op.GUESS, end, UNBOUNDED))
    run(emitter.emit(root, ANY_NEXT))
    emitter.code.append((Op.REACH, end))
    return emitter.program()


def _needs_no_guess(expr: Expr) -> bool:
    """Tell whether a backtracker tries the ends of `expr` furthest first as it is."""
    has_one_end = expr.shortest == expr.longest or isinstance(expr, form.Backreference)
    return has_one_end or run_of_set(expr) is not None


class _OrderedEmitter(Emitter):
    """Guesses where each expression that holds a group will end, before it enters that expression."""

    def emit(self, expr: Expr, follow: Follow) -> Action | None:
        if isinstance(expr, form.Seq) and expr.groups:
            return self.items(expr.items)
        return super().emit(expr, follow)

    def items(self, items: Sequence[Expr]) -> Action:
        for item in limits.timed(items[:-1]):
            yield self.guessed(item)
        yield self.emit(items[-1], ANY_NEXT)

    def iteration(self, expr: form.Repeat, follow: Follow) -> Action | None:
        if not expr.groups or expr.max == 1:
            return super().iteration(expr, follow)
        self.code.append((Op.CLEAR, *self.slots(expr)))
        return self.guessed(expr.body)

    def guessed(self, expr: Expr) -> Action:
        if _needs_no_guess(expr):
            yield self.emit(expr, ANY_NEXT)
            return
        end, shorten = self.register_pair(), self.here() + 2
        self.code += [
            (Op.GUESS, end, expr.longest),
            (Op.JUMP, shorten + 1),
            (Op.SHORTEN, end, expr.shortest),
            (Op.SPLIT, shorten, False, None, None, self.loop),
        ]
        yield self.emit(expr, ANY_NEXT)
        self.code.append((Op.REACH, end))
