"""The choice among the engines in Python that run the core form."""

from __future__ import annotations

from ecmare.api.arguments import Arguments
from ecmare.api.objects import Pattern
from ecmare.api.python_pattern import PythonPattern
from ecmare.backtracker.search import Backtracker
from ecmare.core import form
from ecmare.core.form import Core
from ecmare.core.rewrites import optimise
from ecmare.core.tuning import Tuning
from ecmare.core.values import Value
from ecmare.derivative.engine import DerivativeEngine
from ecmare.papers.engine import LlmatchEngine, posix_value
from ecmare.papers.references import ReferencesEngine
from ecmare.papers.rules import RulesEngine
from ecmare.support.errors import UnsupportedError
from ecmare.support.interface import PYTHON
from ecmare.support.searching import Engine
from ecmare.syntax.tree import Groups


def build_in_python(arguments: Arguments, groups: Groups, core: Core, tuning: Tuning) -> Pattern:
    if arguments.engine == "llmatch" and not core.root.features & form.NEEDS_BACKTRACKING:
        return LlmatchPattern(arguments, groups, core)
    return PythonPattern(arguments, groups, core, engine_for(arguments, core, tuning))


def engine_for(arguments: Arguments, core: Core, tuning: Tuning) -> Engine:
    engine, features = arguments.engine, core.root.features
    refers = features & form.NEEDS_BACKTRACKING
    if engine == "spec" or (engine == "auto" and (refers or arguments.semantics is PYTHON)):
        if not core.prefers_longest:
            return Backtracker(core if engine == "spec" else optimise(core, tuning))
        return ReferencesEngine(core) if refers else RulesEngine(core)
    if refers:
        others = '"auto" and "spec"' if core.prefers_longest else '"auto", "vm" and "spec"'
        raise UnsupportedError(f'engine="{engine}" cannot run {core.obstacle}; {others} can')
    if features & form.BOOLEAN and engine == "antimirov":
        raise UnsupportedError(
            'engine="antimirov" cannot run an intersection (&) or a complement (~); '
            '"auto", "derivative", "llmatch" and "spec" can'
        )
    return DerivativeEngine(optimise(core, tuning), partial=engine == "antimirov")


class LlmatchPattern(PythonPattern):
    """A pattern that runs on the papers' algorithms, and gets its parse trees from them too."""

    def __init__(self, arguments: Arguments, groups: Groups, core: Core) -> None:
        super().__init__(arguments, groups, core, LlmatchEngine(core))

    def _posix_value(self, characters: str) -> Value | None:
        return posix_value(self._core(), characters)
