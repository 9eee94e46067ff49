"""A pattern made ready for analysis."""

from __future__ import annotations

from ecmare.api.arguments import Arguments
from ecmare.core.lower import lower
from ecmare.core.rewrites import optimise
from ecmare.core.tuning import FULL, Tuning
from ecmare.derivative.automaton import Cache
from ecmare.derivative.engine import DerivativeEngine
from ecmare.support import limits
from ecmare.support.errors import UnsupportedError
from ecmare.syntax import tree
from ecmare.syntax.parse import parse


def analysis_cache() -> Cache:
    """Return a cache that the budget runs out before, so that each state stays one object."""
    return Cache(2 * limits.ANALYSIS_BUDGET)


def engine_for(
    arguments: Arguments, posix: bool, cache: Cache, tuning: Tuning = FULL
) -> DerivativeEngine:
    parsed = parse(arguments.pattern, arguments.flags, arguments.syntax)
    if any(isinstance(node, tree.Backreference) for node in tree.walk(parsed.root)):
        raise UnsupportedError(
            "a backreference cannot be analysed: it has no automaton and no POSIX meaning; "
            'only matching under semantics="ecma" can run it'
        )
    return DerivativeEngine(optimise(lower(parsed, posix), tuning), cache=cache)
