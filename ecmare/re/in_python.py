"""The classes that run `ecmare.re` where there is no kernel."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ecmare.api.arguments import Arguments
from ecmare.api.python_engines import engine_for
from ecmare.api.python_pattern import MatchLoop, PythonMatch, PythonPattern
from ecmare.core.form import Core
from ecmare.core.tuning import FULL
from ecmare.re import stdlib
from ecmare.re.identity import AsMatch
from ecmare.syntax.tree import Groups


class Match(AsMatch, PythonMatch):
    __slots__ = ()
    __module__ = "re"


class Running(PythonPattern):
    _match_type = Match
    _reword: Callable[[str], Callable[..., object]]

    def __init__(self, arguments: Arguments, groups: Groups, core: Core) -> None:
        super().__init__(arguments, groups, core, engine_for(arguments, core, FULL))

    def _loop(self, string: Any, pos: int, endpos: int) -> MatchLoop:
        with suppress(TypeError):
            return super()._loop(string, pos, endpos)
        self._reword("finditer")(string, pos, endpos)
        return super()._loop(string, pos, endpos)

    def _scan(self, string: Any, pos: int, endpos: int) -> Any:
        return self._loop(string, pos, endpos)

    def _returned(self, replacement: object, index: int) -> str:
        with suppress(TypeError):
            return super()._returned(replacement, index)
        raise stdlib.wrong_piece(index, replacement, self._arguments.is_bytes)
