"""`syntax="python"`, and the PCRE that `grep -P` reads."""

from __future__ import annotations

from ecmare.syntax.dialect import Dialect
from ecmare.syntax.flags import PYTHONS
from ecmare.syntax.perl.parser import PythonParser
from ecmare.syntax.perl.pcre import PcreParser
from ecmare.syntax.perl.printer import PythonPrinter
from ecmare.syntax.tree import Tree

_ESCAPES = {ord(each): "\\" + each for each in "()[]{}?*+-|^$\\.&~# \t\n\r\v\f"}


class Python(Dialect):
    name, title = "python", "Python"
    has_atomic_groups = takes_empty_iterations = True
    flag_letters = PYTHONS
    parser = PythonParser

    def flags_for_bytes(self, flags: str) -> str:
        return flags if "a" in flags else f"a{flags}"

    def read(self, pattern: str, flags: str) -> Tree:
        return self.parser(pattern, flags).parse()

    def escape(self, text: str) -> str:
        """As `re.escape` does."""
        return text.translate(_ESCAPES)

    def printer(self, familiar: str = "") -> PythonPrinter:
        return PythonPrinter(familiar)

    def is_plain(self, pattern: str, flags: str) -> bool:
        return not {*flags} & {*"ix"} and super().is_plain(pattern, flags)


class Pcre(Python):
    """It is not a value of `syntax=`, and borrows Python's flags and escaping."""

    parser = PcreParser
