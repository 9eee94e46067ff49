"""A pattern that has been read. It is parsed once, and this is passed to whatever needs it."""

from __future__ import annotations

from typing import Any

from ecmare.api.arguments import Arguments
from ecmare.core.form import Core
from ecmare.core.lower import for_posix, lower
from ecmare.support.errors import DialectWarning, warn
from ecmare.support.interface import ECMA, Semantics
from ecmare.support.limits import Deadline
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
        pattern, flags, _, syntax, _, parser, timeout, _ = arguments
        with Deadline(timeout):
            tree = parse(pattern, flags, syntax, parser)
        for departure in () if quiet else tree.departures:
            warn(DialectWarning(departure))
        return Parsed(arguments, tree)

    def core(self, semantics: Semantics) -> Core:
        """Return the core form, which is lowered once for both semantics."""
        core = self._cores.get(semantics)
        if core is None:
            core = lower(self.tree) if semantics is ECMA else for_posix(self.core(ECMA))
            self._cores[semantics] = core
        return core

    def but(self, **changes: Any) -> Parsed:
        """Return the same pattern, to be run with another semantics, engine or timeout."""
        other = Parsed(self.arguments._replace(**changes), self.tree)
        other._cores = self._cores
        return other
