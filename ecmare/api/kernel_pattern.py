"""Patterns that run on the kernel, and the answers to what the kernel asks of Python as it runs.

Nothing is compiled until a search needs it. ecmare/kernel/search/strategy.c decides when that is.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ecmare.api.arguments import Arguments
from ecmare.api.objects import Match, Pattern
from ecmare.compiler.emit import compile_program
from ecmare.core import form
from ecmare.core.form import Core
from ecmare.core.rewrites import optimise
from ecmare.core.shapes import is_anchored
from ecmare.core.tuning import PLAIN, Tuning, only
from ecmare.kernel import native
from ecmare.support.buffers import Buffer, Latin1, cut_at
from ecmare.support.caching import cached_property
from ecmare.support.errors import LimitError, MatchTimeout
from ecmare.support.importing import imports_once
from ecmare.support.interface import PYTHON
from ecmare.support.limits import Deadline
from ecmare.syntax.tree import Groups

if TYPE_CHECKING:
    from ecmare.derivative import tables

native.configure(LimitError, MatchTimeout)

_NEVER = -1
#: The fixed cost of compiling a program is about that of this many nodes.
_NODES_PER_START = 60
#: From this many nodes on, a prefilter adds little to the cost of the plain program, and tuning is far off.
_LARGE = 1000


class KernelCallbacks:
    """What the kernel calls for a program, a table or a fallback. Each method is given the seconds left."""

    def __init__(self, pattern: Core, tuning: Tuning) -> None:
        self._pattern, self._tuning = pattern, tuning

    @cached_property
    def _tables(self) -> tables.DfaTables:
        return _dfa_tables()(optimise(self._pattern, self._tuning))

    def program(self, tuned: bool, seconds: float | None) -> native.Program | None:
        """Compile the program. A tuned one is optional: it gets half the time left, or else is None."""
        if not tuned:
            with Deadline(seconds):
                filtered = self._pattern.root.size >= _LARGE and self._tuning.prefilter
                return compile_program(self._pattern, only("prefilter") if filtered else PLAIN)
        with suppress(LimitError, MemoryError), Deadline(seconds and seconds / 2):
            return compile_program(optimise(self._pattern, self._tuning), self._tuning)
        return None

    def parts(self, tuned: bool, seconds: float | None) -> native.Program:
        with Deadline(seconds):
            return _compile_parts()(self._pattern, self._tuning if tuned else PLAIN)

    def table(self, kind: int, seconds: float | None) -> tables.TableDescription | None:
        with Deadline(seconds):
            return self._tables.table(kind)

    def read(self, text: str | Buffer, length: int, seconds: float | None) -> tables.PythonFallback:
        characters = cut_at(text if isinstance(text, str) else Latin1(text), length)
        with Deadline(seconds):
            return self._tables.read(characters)


class KernelPattern(native.Searcher, Pattern[Any]):
    _match_type = native.match_type("ecmare.Match", Match)
    #: Whether the kernel has `_reword` word its errors as `re` does.
    _mimics_re = False

    def __init__(self, arguments: Arguments, groups: Groups, pattern: Core, tuning: Tuning) -> None:
        root = pattern.root
        linear = not root.features & form.READS_SPANS
        has_memo = linear or not pattern.prefers_longest
        beyond_dfa = form.NEEDS_BACKTRACKING | form.LOOKAROUND
        has_dfa = not root.features & beyond_dfa and arguments.engine == "auto"
        automaton_after = tuning.automaton_after
        if automaton_after > 0:  # Setting up a DFA reads the whole program.
            automaton_after += 2 * root.size
        self._describe(arguments, groups, linear)
        self._lowered = pattern
        super().__init__(
            KernelCallbacks(pattern, tuning),
            self._match_type,
            groups.names,
            groups.closing_order[::-1],
            shortest=root.shortest,
            longest=root.longest,
            is_bytes=arguments.is_bytes,
            anchored=is_anchored(root),
            sticky="y" in arguments.flags,
            unicode=pattern.unicode,
            sees_surrogates=pattern.sees_surrogates,
            derived=bool(root.features & form.BOOLEAN),
            notes_last=pattern.notes_last,
            retries_empty=arguments.semantics is PYTHON,
            verbatim=not pattern.joins_surrogates,
            mimics_re=self._mimics_re,
            timeout=arguments.timeout or 0,
            tune_after=tuning.tune_after * (_NODES_PER_START + root.size) // _NODES_PER_START,
            automaton_after=automaton_after if has_dfa else _NEVER,
            memo_after=tuning.memo_after if has_memo else _NEVER,
        )

    def _core(self) -> Core:
        return self._lowered


@imports_once
def _compile_parts() -> Callable[[Core, Tuning], native.Program]:
    from ecmare.compiler.parts import compile_parts

    return compile_parts


@imports_once
def _dfa_tables() -> type[tables.DfaTables]:
    from ecmare.derivative.tables import DfaTables

    return DfaTables
