from collections.abc import Callable, Sequence
from typing import Any, final

OPCODES: dict[str, int]

def configure(match_base: type, limit_error: type, timeout_error: type, /) -> None: ...
def use_vectors(wanted: bool, /) -> bool: ...
def forget_views() -> None: ...

@final
class Program:
    def __init__(
        self,
        code: Sequence[Sequence[int]],
        sets: Sequence[Sequence[int]],
        maps: Sequence[tuple[Sequence[int], Sequence[int]]],
        registers: int,
        *,
        first: int = -1,
        longest: bool = False,
        looks_behind: bool = False,
        filter: tuple[Any, ...] | None = None,
        spare_iterations: int = 0,
    ) -> None: ...

@final
class Table:
    def __init__(
        self,
        starts: Sequence[int],
        classes: Sequence[int],
        builder: Callable[[int, int, int, float | None], tuple[int, bool, Any] | None],
        tagged: bool,
        /,
    ) -> None: ...

class Searcher:
    _steps: int
    def __init__(
        self,
        callbacks: object,
        names: dict[str, tuple[int, ...]],
        closing_order: tuple[int, ...],
        *,
        shortest: int,
        anchored: bool,
        sticky: bool,
        unicode: bool,
        sees_surrogates: bool,
        lazy_groups: bool,
        timeout: float,
        tune_after: int,
        automaton_after: int,
        memo_after: int,
    ) -> None: ...
