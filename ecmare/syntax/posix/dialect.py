"""`syntax="ere"` and `syntax="bre"`."""

from __future__ import annotations

from collections.abc import Iterator

from ecmare.support.errors import PatternError
from ecmare.support.interface import POSIX
from ecmare.syntax import tree
from ecmare.syntax.dialect import Dialect
from ecmare.syntax.posix import hints
from ecmare.syntax.posix.bre import BreParser
from ecmare.syntax.posix.ere import EreParser
from ecmare.syntax.posix.printer import BrePrinter, ErePrinter


def _escapes(characters: str) -> dict[int, str]:
    return {ord(character): "\\" + character for character in characters}


class Ere(Dialect):
    name, title, native = "ere", "ERE", POSIX
    parser, printer_class = EreParser, ErePrinter
    escapes = _escapes("^$\\.*+?()[{|")

    def check_flags(self, flags: str) -> None:
        name = self.title
        for pos, letter in enumerate(flags):
            if letter in "suv":
                hint = (
                    f"{name} always reads code points, and its dot takes a newline unless m is set"
                )
                raise PatternError(f"{name} has no flag {letter}", flags, pos, hint=hint)

    def read(self, pattern: str, flags: str) -> tree.Tree:
        return self.parser(pattern, flags).parse()

    def read_as_grep(self, pattern: str, flags: str) -> tree.Tree:
        return self.parser(pattern, flags, lenient=True).parse()

    def escape(self, text: str) -> str:
        return text.translate(self.escapes)

    def printer(self, familiar: str = "") -> ErePrinter:
        return self.printer_class(familiar)

    def surprises_at(self, node: tree.Node, parsed: tree.Tree) -> Iterator[str]:
        return hints.surprises(node, parsed.source)

    def mistakes(self, parsed: tree.Tree) -> list[str]:
        return hints.mistakes(parsed)


class Bre(Ere):
    name, title = "bre", "BRE"
    parser, printer_class = BreParser, BrePrinter
    escapes = _escapes("^$\\.*[")
