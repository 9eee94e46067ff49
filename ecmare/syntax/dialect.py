"""What the rest of ecmare may ask of a syntax. No other code tests a syntax's name."""

from __future__ import annotations

from abc import ABC, abstractmethod

from ecmare.support.interface import ECMA, POSIX, Semantics
from ecmare.syntax.tree import Tree

_SPECIAL = frozenset("\\^$.*+?()[]{}|&~")


class Dialect(ABC):
    #: The value of `syntax=`.
    name: str
    #: The semantics that can run it, the command's default first.
    semantics: tuple[Semantics, ...] = (ECMA, POSIX)
    #: Whether JavaScript itself reads it, so that V8 and regexp-tree can.
    is_javascript = False

    def check_flags(self, flags: str) -> None:  # noqa: B027 - most take them all
        """Raise `PatternError` for a letter of JavaScript's that means nothing here."""

    @abstractmethod
    def read(self, pattern: str, flags: str) -> Tree:
        """Parse a pattern under canonical flags that `check_flags` allows."""

    @abstractmethod
    def escape(self, text: str) -> str:
        """Return a pattern that matches exactly `text`."""

    def is_plain(self, pattern: str) -> bool:
        """Tell quickly whether a pattern is sure to match just its own text."""
        return _SPECIAL.isdisjoint(pattern)

    def surprises(self, parsed: Tree) -> list[str]:
        """Return a warning for each valid form that another dialect would read differently."""
        return []

    def mistakes(self, parsed: Tree) -> list[str]:
        """Describe each form that is valid, but that nobody means and the usual tools refuse."""
        return []
