"""The patterns of a set. In a large set most never run, so each is compiled on first use."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ecmare.api.objects import Pattern
from ecmare.support.limits import Deadline


class Members:
    def __init__(self, count: int, build: Callable[[int], Pattern[Any]]) -> None:
        self.count, self._build = count, build
        self.compiled: dict[int, Pattern[Any]] = {}

    def get(self, index: int, seconds: float | None = None) -> Pattern[Any]:
        """Return a member, taking no more than `seconds` to compile it."""
        if index not in self.compiled:
            with Deadline(seconds):
                self.compiled.setdefault(index, self._build(index))
        return self.compiled[index]
