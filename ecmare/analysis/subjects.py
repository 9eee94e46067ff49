"""A pattern made ready for analysis."""

from __future__ import annotations

from ecmare.api.parsed import Parsed
from ecmare.core.rewrites import optimise
from ecmare.core.tuning import FULL, Tuning
from ecmare.derivative.automaton import Cache
from ecmare.derivative.engine import DerivativeEngine
from ecmare.support import limits
from ecmare.support.interface import Semantics


def analysis_cache() -> Cache:
    """Return a cache too large to be flushed within the budget, so that each state stays one object."""
    return Cache(2 * limits.ANALYSIS_BUDGET)


def engine_for(
    parsed: Parsed, semantics: Semantics, cache: Cache, tuning: Tuning = FULL
) -> DerivativeEngine:
    pattern = parsed.core(semantics).without_references("analysed, as it has no automaton")
    return DerivativeEngine(optimise(pattern, tuning), cache=cache)
