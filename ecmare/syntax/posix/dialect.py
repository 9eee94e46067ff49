"""`syntax="ere"`."""

from __future__ import annotations

from ecmare.support.errors import PatternError
from ecmare.syntax import tree
from ecmare.syntax.dialect import Dialect
from ecmare.syntax.posix.ere import EreParser

_ESCAPES = {ord(character): "\\" + character for character in "^$\\.*+?()[{|"}


class Ere(Dialect):
    name = "ere"

    def check_flags(self, flags: str) -> None:
        for pos, letter in enumerate(flags):
            if letter in "suv":
                hint = "ERE always reads code points, and its dot takes a newline unless m is set"
                raise PatternError(f"ERE has no flag {letter}", flags, pos, hint=hint)

    def read(self, pattern: str, flags: str) -> tree.Tree:
        return EreParser(pattern, flags).parse()

    def escape(self, text: str) -> str:
        return text.translate(_ESCAPES)

    def mistakes(self, parsed: tree.Tree) -> list[str]:
        """POSIX reads `[:space:]` as six characters. Nobody means that, so GNU grep refuses it."""
        nodes = tree.walk(parsed.root) if ":]" in parsed.source else ()
        classes = (node.written for node in nodes if isinstance(node, tree.CharacterClass))
        return [
            f"a named class goes inside brackets: write [{text}], not {text}"
            for text in classes
            if text.startswith("[:") and text.endswith(":]") and text[2:-2].isalpha()
        ]
