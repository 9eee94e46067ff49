from collections.abc import Sequence
from typing import Any, final

OPCODES: dict[str, int]

def configure(limit_error: type, timeout_error: type, /) -> None: ...
def match_type(name: str, base: type, /) -> type[Any]: ...

@final
class CharSet:
    def __init__(self, bounds: Sequence[int], vectors: bool, /) -> None: ...

@final
class Cases:
    def __init__(self, starts: Sequence[int], shifts: Sequence[int], /) -> None: ...

@final
class Program:
    def __init__(
        self,
        code: Sequence[Sequence[int | CharSet | Cases | None]],
        maps: Sequence[tuple[Sequence[int], Sequence[int]]],
        parts: Sequence[Sequence[int]],
        dependencies: Sequence[Sequence[int]],
        registers: int,
        first: CharSet | None,
        choice: int,
        looks_behind: bool,
        in_place: int,
        filter: tuple[Any, ...] | None,
        in_place_filter: tuple[Any, ...] | None,
        spare_iterations: int,
        vectors: bool,
        /,
    ) -> None: ...

@final
class Literals:
    steps: int
    def __init__(
        self,
        literals: tuple[bytes, ...],
        members: Sequence[Sequence[Sequence[int]]] | None,
        is_bytes: bool,
        folds: bool,
        shifts: tuple[Sequence[int], Sequence[int]] | None,
        vectors: bool,
        /,
    ) -> None: ...
    def candidates(self, text: Any, seconds: float | None, /) -> dict[int, int]: ...
    def places(
        self, text: Any, start: int, stop: int, seconds: float | None, /
    ) -> list[tuple[int, int]]: ...
    def line_ends(self, block: Any, edges: bytes, seconds: float | None, /) -> list[int]:
        """Return the index of the line feed of each line that holds a literal.

        The entries in `edges` of the bytes on both sides of it must not be zero.
        """

class Searcher:
    _steps: int
    _callbacks: Any
    _verbatim: bool
    def _line_ends(self, block: Any, /) -> list[int]:
        """Return the index of the line feed of each line that holds a match, which crosses none."""
    def __init__(
        self,
        callbacks: object,
        match_type: type,
        names: dict[str, tuple[int, ...]],
        closing_order: tuple[int, ...],
        is_bytes: bool,
        sticky: bool,
        retries_empty: bool,
        verbatim: bool,
        mimics_re: bool,
        timeout: float,
        /,
    ) -> None: ...
