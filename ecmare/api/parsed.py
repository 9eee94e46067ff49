"""A pattern that has been read. This is passed around, so that it need not be parsed again."""

from __future__ import annotations

from ecmare.api.arguments import Arguments
from ecmare.core.form import Core
from ecmare.core.lower import lower, under
from ecmare.core.rules import RULES_OF
from ecmare.support.errors import DialectWarning, warn
from ecmare.support.interface import ECMA, Semantics
from ecmare.support.limits import in_time
from ecmare.support.typing import Any
from ecmare.syntax.dialects import parse
from ecmare.syntax.tree import Tree


class Parsed:
    __slots__ = ("_cores", "arguments", "tree")

    def __init__(self, arguments: Arguments, tree: Tree) -> None:
        self.arguments, self.tree = arguments, tree
        self._cores: dict[Semantics, Core] = {}

    @staticmethod
    def read(arguments: Arguments, *, quiet: bool = False) -> Parsed:
        """Parse a pattern, and unless `quiet`, warn where its own engine could answer otherwise."""
        pattern, flags, _, _, _, parser, timeout, _ = arguments
        tree = in_time(timeout, parse, pattern, flags, arguments.dialect, parser)
        for departure in () if quiet else tree.departures:
            warn(DialectWarning(departure))
        return Parsed(arguments, tree)

    def core(self, semantics: Semantics) -> Core:
        """Return the core form, with the rules of a semantics. The tree is lowered only once."""
        if semantics not in self._cores:
            written = lower(self.tree) if semantics is ECMA else self.core(ECMA)
            self._cores[semantics] = under(RULES_OF[semantics], written)
        return self._cores[semantics]

    def but(self, **changes: Any) -> Parsed:
        """Return the same pattern, to be run with another semantics, engine or timeout."""
        arguments = self.arguments._replace(**changes)
        if arguments.dialect is not self.arguments.dialect:
            return Parsed.read(arguments, quiet=True)
        other = Parsed(arguments, self.tree)
        other._cores = self._cores
        return other
