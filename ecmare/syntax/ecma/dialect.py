"""`syntax="ecma"` and `syntax="boolean"`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ecmare.support.errors import PatternError
from ecmare.support.importing import imports_once
from ecmare.support.interface import POSIX, PYTHON
from ecmare.support.typing import TYPE_CHECKING
from ecmare.syntax.dialect import Dialect
from ecmare.syntax.ecma import escaping, hints
from ecmare.syntax.ecma.parser import BooleanParser, EcmaParser
from ecmare.syntax.tree import Node, Tree, walk

if TYPE_CHECKING:
    from ecmare.syntax.printer import Printer


class Ecma(Dialect):
    name, title = "ecma", "JavaScript"
    is_javascript = True
    parser = EcmaParser

    def read(self, pattern: str, flags: str) -> Tree:
        try:
            return self.parser(pattern, flags).parse()
        except PatternError as error:
            error.hint = hints.hint_for(error, flags, self.parser)
            raise

    def readers(self, flags: str) -> Sequence[tuple[Dialect, str]]:
        """What is written for `u` must serve under `v` too, which HTML's `pattern` has."""
        return [(self, each) for each in dict.fromkeys([flags, flags.replace("u", "v")])]

    def escape(self, text: str) -> str:
        """`&` and `~` are escaped by number, so this serves the Boolean syntax too."""
        return escaping.escape(text)

    def printer(self, familiar: str = "") -> Printer:
        return _printer()(familiar)

    def surprises_at(self, node: Node, parsed: Tree) -> Iterator[str]:
        return hints.surprises(node, parsed)

    def foreign_spellings(self, parsed: Tree) -> list[str]:
        nodes = walk(parsed.root)
        return [each for node in nodes for each in hints.foreign_forms(node, parsed.source)]


class Boolean(Ecma):
    name, title, native = "boolean", "the Boolean syntax", POSIX
    semantics = (POSIX, PYTHON)  # Only POSIX can run & and ~, to whose ways there is no order.
    is_javascript = False
    parser = BooleanParser


@imports_once
def _printer() -> type[Printer]:
    from ecmare.syntax.ecma.printer import EcmaPrinter

    return EcmaPrinter
