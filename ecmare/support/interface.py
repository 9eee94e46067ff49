"""The words that all the layers share."""

from __future__ import annotations

from enum import Enum

from ecmare.support.typing import Final, TypeVar

T = TypeVar("T")
Span = tuple[int, int]


class Semantics(Enum):
    """How one match is chosen among the ways in which a pattern matches."""

    ECMA = "ecma"
    POSIX = "posix"
    PYTHON = "python"

    __hash__ = object.__hash__  # `Enum`'s own is written in Python.


ECMA: Final = Semantics.ECMA
POSIX: Final = Semantics.POSIX
PYTHON: Final = Semantics.PYTHON
#: What a sentence calls each.
TITLES = {ECMA: "JavaScript", POSIX: "POSIX", PYTHON: "Python"}


def public(function: T) -> T:
    """Have pickles name a function as `ecmare.NAME`, which stays wherever the code moves."""
    function.__module__ = "ecmare"
    return function
