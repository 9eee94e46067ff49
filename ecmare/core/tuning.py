"""Switches for the optimisations of a tuned program, so that tests can compare each with its absence."""

from __future__ import annotations

from ecmare.support.record import record
from ecmare.support.typing import Any


@record
class Tuning:
    # Rewrites of the core form: rewrites.py and trie.py.
    drop_empty_repeats: bool = True
    drop_minimums: bool = True
    merge_sets: bool = True
    flatten: bool = True
    merge_repeats: bool = True
    factor_prefixes: bool = True
    # Choices of instruction: compiler/emit.py.
    guards: bool = True
    possessive: bool = True
    switches: bool = True
    skip_failed_runs: bool = True
    #: A loop with more optional iterations than this is elastic: see kernel/backtracker/machine.h.
    elastic_above: int = 16
    # compiler/prefilter.py.
    prefilter: bool = True
    # compiler/in_place.py.
    read_in_place: bool = True
    # When the kernel changes strategy. For the last two, 0 is at once and -1 is never.
    #: The backtracker's steps before the optimisations above are applied. Large patterns wait longer.
    tune_after: int = 150_000
    #: The steps that the backtracker must have taken, beyond what a DFA would need, before one is tried.
    automaton_after: int = 30_000
    #: The steps that a search may take beyond its linear allowance, before the memo starts.
    memo_after: int = 20_000


def only(*switches: str) -> Tuning:
    """Return the tuning with just these optimisations on."""
    settings: dict[str, Any] = {name: name in switches for name in SWITCHES}
    return Tuning(**settings)


FULL = Tuning()
SWITCHES = [name for name in Tuning.__match_args__ if getattr(FULL, name) is True]
PLAIN = only()
