"""The answers to what the kernel asks of Python as a pattern runs.

Nothing is lowered or compiled until a search needs it. ecmare/kernel/search/strategy.c decides when
that is. A tree or a core form is several times the size of a program, so most are soon let go, and
the pattern is parsed again if it comes to be tuned.
"""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Callable

from ecmare.api.arguments import Arguments
from ecmare.compiler.emit import compile_program
from ecmare.core import form
from ecmare.core.form import Core
from ecmare.core.lower import lower, under
from ecmare.core.rewrites import optimise
from ecmare.core.rules import RULES_OF
from ecmare.core.shapes import is_anchored
from ecmare.core.tuning import PLAIN, Tuning, only
from ecmare.kernel import native
from ecmare.support.buffers import Buffer, Latin1, cut_at
from ecmare.support.errors import LimitError
from ecmare.support.importing import imports_once
from ecmare.support.interface import POSIX
from ecmare.support.limits import in_time
from ecmare.support.typing import TYPE_CHECKING
from ecmare.syntax.dialects import parse
from ecmare.syntax.tree import Tree

if TYPE_CHECKING:
    from ecmare.derivative import tables

_NEVER = -1
#: The fixed cost of compiling a program is about that of this many nodes.
_NODES_PER_START = 60
#: From this many nodes on, a prefilter adds little to the cost of the plain program, and tuning is far off.
_LARGE = 1000
_FILTERED = only("prefilter")
_BEYOND_DFA = form.NEEDS_BACKTRACKING | form.LOOKAROUND


class _RecentForms(OrderedDict["KernelCallbacks", Tree | Core]):
    """The trees and core forms that could be made again, for as many patterns as there is room."""

    _MOST_CHARACTERS = 50_000
    _characters = 0

    def keep(self, owner: KernelCallbacks, pattern: Tree | Core) -> None:
        if owner not in self:
            try:
                while self._characters > self._MOST_CHARACTERS:
                    self._characters -= self.popitem(last=False)[0].weight
            except KeyError:  # Threads that race can make the count drift.
                self._characters = 0
            self._characters += owner.weight
        self[owner] = pattern

    def let_go(self, owner: KernelCallbacks) -> None:
        if self.pop(owner, None):
            self._characters -= owner.weight


RECENT_FORMS = _RecentForms()


class KernelCallbacks:
    """The kernel calls the methods that take `seconds`, which is the time that it has left.

    A tree that is given must be what the arguments parse to, and be sure to lower.
    """

    __slots__ = ("_given", "_tables", "_tuning", "arguments")

    def __init__(self, arguments: Arguments, pattern: Tree | Core, tuning: Tuning) -> None:
        self.arguments, self._tuning = arguments, tuning
        self._tables: tables.DfaTables | None = None
        self._given = pattern if isinstance(pattern, Core) else None
        if not self._given:
            RECENT_FORMS.keep(self, pattern)
        if arguments.semantics is POSIX:  # Or the import would count towards a search's timeout.
            _compile_parts()

    @property
    def weight(self) -> int:
        """About how many characters of a pattern take as much memory, once parsed, as this one."""
        return 20 + len(self.arguments.pattern)

    def core(self) -> Core:
        known = self._given or RECENT_FORMS.get(self)
        if isinstance(known, Core):
            return known
        arguments = self.arguments
        parsed = known or parse(arguments.pattern, arguments.flags, arguments.dialect)
        pattern = under(RULES_OF[arguments.semantics], lower(parsed))
        RECENT_FORMS.keep(self, pattern)
        return pattern

    def traits(self, seconds: float | None) -> tuple[int, ...]:
        """Return what the kernel must know before it has a program, as search/scan.c lists it."""
        return in_time(seconds, self._traits)

    def _traits(self) -> tuple[int, ...]:
        pattern, tuning = self.core(), self._tuning
        root, features = pattern.root, pattern.root.features
        has_memo = not (pattern.prefers_longest and features & form.READS_SPANS)
        has_dfa = not features & _BEYOND_DFA and self.arguments.engine == "auto"
        automaton_after = tuning.automaton_after
        if automaton_after > 0:  # Setting up a DFA reads the whole program.
            automaton_after += 2 * root.size
        return (
            is_anchored(root),
            pattern.unicode,
            pattern.sees_surrogates,
            features & form.BOOLEAN,
            pattern.notes_last,
            root.shortest,
            root.longest,
            tuning.tune_after * (_NODES_PER_START + root.size) // _NODES_PER_START,
            automaton_after if has_dfa else _NEVER,
            tuning.memo_after if has_memo else _NEVER,
        )

    def program(self, tuned: bool, seconds: float | None) -> native.Program | None:
        """Compile the program. A tuned one is optional: it gets half the time left, or else is None."""
        if not tuned:
            return in_time(seconds, self._plain_program)
        try:
            return in_time(seconds and seconds / 2, self._tuned_program)
        except (LimitError, MemoryError):
            return None

    def _plain_program(self) -> native.Program:
        pattern = self.core()
        if pattern.root.size >= _LARGE:  # Its form is worth keeping, for tuning.
            return compile_program(pattern, _FILTERED if self._tuning.prefilter else PLAIN)
        return self._compiled(pattern, PLAIN)

    def _tuned_program(self) -> native.Program:
        return self._compiled(optimise(self.core(), self._tuning), self._tuning)

    def _compiled(self, pattern: Core, tuning: Tuning) -> native.Program:
        program = compile_program(pattern, tuning)
        if not (pattern.prefers_longest and pattern.group_count):  # Else `parts` may come next.
            RECENT_FORMS.let_go(self)
        return program

    def parts(self, tuned: bool, seconds: float | None) -> native.Program:
        tuning = self._tuning if tuned else PLAIN
        return in_time(seconds, lambda: _compile_parts()(self.core(), tuning))

    def table(self, kind: int, seconds: float | None) -> tables.TableDescription | None:
        return in_time(seconds, lambda: self._dfa_tables().table(kind))

    def read(self, text: str | Buffer, length: int, seconds: float | None) -> tables.PythonFallback:
        characters = cut_at(text if isinstance(text, str) else Latin1(text), length)
        return in_time(seconds, lambda: self._dfa_tables().read(characters))

    def _dfa_tables(self) -> tables.DfaTables:
        if not self._tables:
            made = _dfa_tables()(optimise(self.core(), self._tuning))
            self._tables = self._tables or made  # Another thread may have been quicker.
        return self._tables


@imports_once
def _compile_parts() -> Callable[[Core, Tuning], native.Program]:
    from ecmare.compiler.parts import compile_parts

    return compile_parts


@imports_once
def _dfa_tables() -> type[tables.DfaTables]:
    from ecmare.derivative.tables import DfaTables

    return DfaTables
