from collections.abc import Sequence
from typing import Any, final

OPCODES: dict[str, int]

def configure(match_base: type, limit_error: type, timeout_error: type, /) -> None: ...

@final
class Program:
    def __init__(
        self,
        code: Sequence[Sequence[int]],
        sets: Sequence[Sequence[int]],
        maps: Sequence[tuple[Sequence[int], Sequence[int]]],
        parts: Sequence[Sequence[int]],
        registers: int,
        first: int,
        choice: int,
        looks_behind: bool,
        in_place: bool,
        filter: tuple[Any, ...] | None,
        spare_iterations: int,
        vectors: bool,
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
        longest: int,
        is_bytes: bool,
        anchored: bool,
        sticky: bool,
        unicode: bool,
        sees_surrogates: bool,
        derived: bool,
        timeout: float,
        tune_after: int,
        automaton_after: int,
        memo_after: int,
    ) -> None: ...
