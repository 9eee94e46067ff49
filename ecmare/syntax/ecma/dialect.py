"""`syntax="ecma"` and `syntax="boolean"`. What only errors and tools need is loaded on demand."""

from __future__ import annotations

from ecmare.support.errors import PatternError
from ecmare.support.interface import POSIX
from ecmare.syntax.dialect import Dialect
from ecmare.syntax.ecma.parser import BooleanParser, EcmaParser
from ecmare.syntax.tree import Tree


class Ecma(Dialect):
    name = "ecma"
    is_javascript = True
    parser = EcmaParser

    def read(self, pattern: str, flags: str) -> Tree:
        try:
            return self.parser(pattern, flags).parse()
        except PatternError as error:
            from ecmare.syntax.ecma.hints import hint_for

            error.hint = hint_for(error, flags, self.parser)
            raise

    def escape(self, text: str) -> str:
        """`&` and `~` are escaped by number, so this serves the Boolean syntax too."""
        from ecmare.syntax.ecma.escaping import escape

        return escape(text)

    def surprises(self, parsed: Tree) -> list[str]:
        from ecmare.syntax.ecma.hints import surprises

        return surprises(parsed)


class Boolean(Ecma):
    name = "boolean"
    semantics = (POSIX,)  # JavaScript gives no order to the ways in which & and ~ match.
    is_javascript = False
    parser = BooleanParser
