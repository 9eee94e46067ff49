"""Patterns that run on the kernel, and the answers to what the kernel asks of Python as it runs.

Nothing is compiled until a search needs it. ecmare/kernel/strategy.c decides when that is.
"""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from ecmare.api.arguments import Arguments
from ecmare.api.objects import Match, Pattern
from ecmare.core import form
from ecmare.core.form import Core
from ecmare.core.rewrites import optimise
from ecmare.core.shapes import is_anchored
from ecmare.core.tuning import PLAIN, Tuning
from ecmare.kernel import native
from ecmare.support.errors import LimitError, MatchTimeout
from ecmare.support.limits import Building, Deadline
from ecmare.syntax.tree import Groups
from ecmare.vm.emit import compile_program

if TYPE_CHECKING:
    from ecmare.derivative.tables import DfaTables, PythonFallback

native.configure(Match, LimitError, MatchTimeout)

_NEVER = -1


class KernelCallbacks:
    """What the kernel calls for a program, a table or a fallback. Each takes the seconds left."""

    def __init__(self, pattern: Core, tuning: Tuning) -> None:
        self._pattern, self._tuning = pattern, tuning

    @cached_property
    def _optimised(self) -> Core:
        return optimise(self._pattern, self._tuning)

    @cached_property
    def _tables(self) -> DfaTables:
        from ecmare.derivative.tables import DfaTables

        return DfaTables(self._optimised)

    def program(self, tuned: bool, seconds: float | None) -> native.Program | None:
        if self._pattern.root.features & form.BOOLEAN:
            return None
        with Building(seconds, self._pattern.root.size):
            if tuned:
                return compile_program(self._optimised, self._tuning)
            return compile_program(self._pattern, PLAIN)

    def table(self, kind: int, seconds: float | None) -> native.Table | None:
        with Deadline(seconds):
            return self._tables.table(kind)

    def read(self, characters: str, length: int, seconds: float | None) -> PythonFallback:
        with Deadline(seconds):
            return self._tables.read(characters[:length])


class KernelPattern(native.Searcher, Pattern):
    def __init__(self, arguments: Arguments, groups: Groups, pattern: Core, tuning: Tuning) -> None:
        root = pattern.root
        # What happens after a backreference depends on more than a state and a position.
        linear = not root.features & form.BACKREFERENCE
        has_tables = linear and not root.features & form.LOOKAROUND and arguments.engine == "auto"
        self._describe(arguments, groups, linear)
        self._lowered = pattern
        super().__init__(
            KernelCallbacks(pattern, tuning),
            groups.names,
            groups.closing_order,
            shortest=root.shortest,
            anchored=is_anchored(root),
            sticky="y" in arguments.flags,
            unicode=pattern.unicode,
            sees_surrogates=pattern.sees_surrogates,
            lazy_groups=pattern.posix,
            timeout=arguments.timeout or 0,
            tune_after=tuning.tune_after * (2000 + root.size) // 2000,
            automaton_after=tuning.automaton_after if has_tables else _NEVER,
            memo_after=tuning.memo_after if linear else _NEVER,
        )

    def _core(self) -> Core:
        return self._lowered
