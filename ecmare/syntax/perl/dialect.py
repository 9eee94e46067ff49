"""`syntax="python"`, and the PCRE that `grep -P` reads."""

from __future__ import annotations

from collections.abc import Sequence

from ecmare.support.importing import imports_once
from ecmare.support.interface import PYTHON, Semantics
from ecmare.support.typing import TYPE_CHECKING
from ecmare.syntax.dialect import Dialect
from ecmare.syntax.flags import PYTHONS
from ecmare.syntax.perl import grammars
from ecmare.syntax.perl.departures import with_departures
from ecmare.syntax.perl.grammars import Grammar
from ecmare.syntax.perl.parser import PerlParser
from ecmare.syntax.tree import Set, Tree, walk

if TYPE_CHECKING:
    from ecmare.syntax.printer import Printer

#: The flags that tell `/a/gi` from a path.
_OF_A_LITERAL = ("g", "i", "gi", "gm", "gu", "ig", "im", "gim")
_ESCAPES = {ord(each): "\\" + each for each in "()[]{}?*+-|^$\\.&~# \t\n\r\v\f"}


class Python(Dialect):
    name, title = "python", "Python"
    has_atomic_groups = True
    native = PYTHON
    flag_letters = PYTHONS

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar

    def variant(self, semantics: Semantics, is_bytes: bool = False) -> Dialect:
        return _VARIANTS[semantics is PYTHON, is_bytes]

    @property
    def portable(self) -> Dialect:
        return _PORTABLE

    def readers(self, flags: str) -> Sequence[tuple[Dialect, str]]:
        return [
            (each, flags) for each in (_RELEASES if self in (PYTHON_SYNTAX, _PORTABLE) else [self])
        ]

    def flags_for_bytes(self, flags: str) -> str:
        return flags if "a" in flags else f"a{flags}"

    def read(self, pattern: str, flags: str) -> Tree:
        parser = PerlParser(pattern, flags, self.grammar)
        return parser.parse() if self.grammar.runs_natively else with_departures(parser)

    def escape(self, text: str) -> str:
        """Escape just what `re.escape` does."""
        return text.translate(_ESCAPES)

    def printer(self, familiar: str = "") -> Printer:
        return _printer(self is PYTHON_SYNTAX)(familiar)

    def foreign_spellings(self, parsed: Tree) -> list[str]:
        source, found = parsed.source, []
        for node in (each for each in walk(parsed.root) if type(each) is Set):
            name, closes, _ = source[node.start + 1 : node.end].partition("[:")[2].partition(":]")
            if closes and name.isalpha():
                found.append(
                    f"[:{name}:] in a class is just those characters here. It is POSIX's spelling"
                )
        body, _, flags = source.rpartition("/")
        if (body.startswith("/^") and body.endswith("$")) or (
            body[:1] == "/" and flags in _OF_A_LITERAL
        ):
            found.append(
                "the slashes of a JavaScript literal match themselves here. Leave them out"
            )
        return found

    def is_plain(self, pattern: str, flags: str) -> bool:
        return not {*flags} & {*"ix"} and super().is_plain(pattern, flags)


@imports_once
def _printer(for_every_release: bool) -> type[Printer]:
    from ecmare.syntax.perl.printer import PortablePrinter, PythonPrinter

    return PortablePrinter if for_every_release else PythonPrinter


PYTHON_SYNTAX = Python(grammars.PYTHON)
#: By whether it runs under Python's semantics, and whether it is of bytes.
_VARIANTS = {
    (False, False): PYTHON_SYNTAX,
    (False, True): Python(grammars.for_bytes(grammars.PYTHON)),
    (True, False): Python(grammars.RUNNING_RE),
    (True, True): Python(grammars.for_bytes(grammars.RUNNING_RE)),
}
_PORTABLE = Python(grammars.PORTABLE_RE)
_RELEASES = list(map(Python, grammars.EACH_RE))
#: What `grep -P` reads. It is not a value of `syntax=`, and has Python's flags and escaping.
GREP_PCRE = Python(grammars.GREP_PCRE)
