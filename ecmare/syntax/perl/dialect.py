"""`syntax="python"`, and the PCRE that `grep -P` reads."""

from __future__ import annotations

from ecmare.syntax.dialect import Dialect
from ecmare.syntax.flags import PYTHONS
from ecmare.syntax.perl.departures import with_departures
from ecmare.syntax.perl.grammars import GREP_PCRE, PYTHON
from ecmare.syntax.perl.parser import PerlParser
from ecmare.syntax.perl.printer import PythonPrinter
from ecmare.syntax.tree import Tree

_ESCAPES = {ord(each): "\\" + each for each in "()[]{}?*+-|^$\\.&~# \t\n\r\v\f"}


class Python(Dialect):
    name, title = "python", "Python"
    has_atomic_groups = has_perl_rules = True
    flag_letters = PYTHONS
    grammar = PYTHON

    def flags_for_bytes(self, flags: str) -> str:
        return flags if "a" in flags else f"a{flags}"

    def read(self, pattern: str, flags: str) -> Tree:
        return with_departures(PerlParser(pattern, flags, self.grammar))

    def escape(self, text: str) -> str:
        """Escape just what `re.escape` does."""
        return text.translate(_ESCAPES)

    def printer(self, familiar: str = "") -> PythonPrinter:
        return PythonPrinter(familiar)

    def is_plain(self, pattern: str, flags: str) -> bool:
        return not {*flags} & {*"ix"} and super().is_plain(pattern, flags)


class Pcre(Python):
    """What `grep -P` reads. It is not a value of `syntax=`, and has Python's flags and escaping."""

    grammar = GREP_PCRE
