"""A pattern made ready for analysis."""

from __future__ import annotations

from ecmare.api.parsed import Parsed
from ecmare.core import form
from ecmare.core.rewrites import optimise
from ecmare.core.tuning import FULL, Tuning
from ecmare.derivative.automaton import Cache
from ecmare.derivative.engine import DerivativeEngine
from ecmare.support import limits
from ecmare.support.errors import UnsupportedError
from ecmare.support.interface import ECMA, Semantics


def analysis_cache() -> Cache:
    """Return a cache too large to be flushed within the budget, so that each state stays one object."""
    return Cache(2 * limits.ANALYSIS_BUDGET)


def engine_for(
    parsed: Parsed, semantics: Semantics, cache: Cache, tuning: Tuning = FULL
) -> DerivativeEngine:
    if parsed.core(ECMA).root.features & form.BACKREFERENCE:
        raise UnsupportedError(
            "a backreference cannot be analysed: it has no automaton and no POSIX meaning; "
            'only matching under semantics="ecma" can run it'
        )
    return DerivativeEngine(optimise(parsed.core(semantics), tuning), cache=cache)
