"""Work that an analysis can do without."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ecmare.support.errors import LimitError, MatchTimeout
from ecmare.support.limits import Budget


@contextmanager
def at_most(checks: int) -> Iterator[None]:
    """Leave the block early if it passes a budget or a limit. A timeout still raises."""
    try:
        with Budget(checks):
            yield
    except MatchTimeout:
        raise
    except (LimitError, RecursionError):
        return
