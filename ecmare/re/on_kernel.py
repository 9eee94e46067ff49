"""The classes that run `ecmare.re` on the kernel, which has its own way to word `re`'s errors."""

from __future__ import annotations

from ecmare.api.arguments import Arguments
from ecmare.api.kernel_callbacks import KernelCallbacks
from ecmare.api.kernel_pattern import KernelPattern
from ecmare.core.form import Core
from ecmare.core.tuning import FULL
from ecmare.kernel import native
from ecmare.re.identity import AsMatch
from ecmare.support.typing import Any
from ecmare.syntax.tree import Groups, Tree

Match = native.match_type("re.Match", AsMatch)


class Running(KernelPattern):
    _match_type, _mimics_re = Match, True

    def __init__(self, arguments: Arguments, groups: Groups, pattern: Tree | Core) -> None:
        super().__init__(KernelCallbacks(arguments, pattern, FULL), groups, False)

    def _scan(self, string: Any, pos: int, endpos: int) -> Any:
        return self.finditer(string, pos, endpos)
