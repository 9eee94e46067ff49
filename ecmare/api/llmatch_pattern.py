"""Patterns that run on the papers' algorithms, for their parse trees too."""

from __future__ import annotations

from ecmare.api.arguments import Arguments
from ecmare.api.python_pattern import PythonPattern
from ecmare.core.form import Core
from ecmare.core.values import Value
from ecmare.papers.engine import LlmatchEngine, posix_value
from ecmare.syntax.tree import Groups


class LlmatchPattern(PythonPattern):
    def __init__(self, arguments: Arguments, groups: Groups, core: Core) -> None:
        super().__init__(arguments, groups, core, LlmatchEngine(core), linear=False)

    def _posix_value(self, characters: str) -> Value | None:
        return posix_value(self._core(), characters)
