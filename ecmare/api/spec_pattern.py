"""Patterns that run on the transcription of ECMA-262, which reads the syntax tree itself."""

from __future__ import annotations

from collections.abc import Iterator

from ecmare.api.objects import Match
from ecmare.api.parsed import Parsed
from ecmare.api.python_pattern import PythonMatch, PythonPattern
from ecmare.core.form import Core
from ecmare.spec.engine import SpecEngine, found_at
from ecmare.spec.execution import HasLastIndex, advance_string_index, regexp_builtin_exec
from ecmare.support.caching import cached_property
from ecmare.support.interface import ECMA
from ecmare.support.limits import Deadline
from ecmare.unicode import utf16


class SpecPattern(PythonPattern):
    _engine: SpecEngine

    def __init__(self, parsed: Parsed) -> None:
        self._arguments, self._groups, self._parsed = parsed.arguments, parsed.tree.groups, parsed
        self._engine = SpecEngine(parsed.tree)

    def _core(self) -> Core:
        return self._parsed.core(ECMA)

    # The transcription runs without the core form, so these do not ask for it.
    _joins_surrogates = True

    @cached_property
    def _unicode(self) -> bool:
        return self._parsed.tree.unicode

    def _exec(self, regexp: HasLastIndex, units: str) -> Match | None:
        """Run RegExpBuiltinExec, whose own steps read and move `regexp.last_index`."""
        with Deadline(self.timeout):
            indices = regexp_builtin_exec(self._engine.instance(regexp), units)
            if indices is None:
                return None
            view = utf16.view(units, False)
        return PythonMatch(self, units, (0, len(units)), view, found_at(indices))

    def _exec_all(self, regexp: HasLastIndex, units: str) -> Iterator[Match]:
        """Call `_exec` until it fails, as the methods of a global `RegExp` do in the standard."""
        while match := self._exec(regexp, units):
            if match.start() == match.end():
                regexp.last_index = advance_string_index(units, regexp.last_index, self._unicode)
            yield match
