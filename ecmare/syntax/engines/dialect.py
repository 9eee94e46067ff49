"""`syntax="re2"`, `"rust"` and `"pcre"`."""

from __future__ import annotations

from ecmare.support.errors import UnsupportedError
from ecmare.support.interface import ECMA, POSIX, PYTHON, Semantics
from ecmare.support.record import changed
from ecmare.syntax.dialect import Dialect
from ecmare.syntax.engines import grammars, printers
from ecmare.syntax.perl.departures import with_departures
from ecmare.syntax.perl.grammars import Grammar
from ecmare.syntax.perl.parser import PerlParser
from ecmare.syntax.printer import Printer
from ecmare.syntax.tree import Tree

_ESCAPES = {ord(each): "\\" + each for each in "()[]{}?*+-|^$\\.&~# \t\n\r\v\f"}


class Engine(Dialect):
    """Its patterns run under Python's semantics, which are PCRE's and the nearest to an automaton's."""

    semantics = PYTHON, ECMA, POSIX
    native = default = PYTHON
    has_own_unicode = copies_counts = True

    def __init__(self, name: str, grammar: Grammar, printer: type[Printer]) -> None:
        self.name, self.title, self._printer = name, grammar.engine, printer
        self._grammar = grammar
        self.flag_letters = "dgimsuy" + "x" * ("x" in grammar.flag_letters)
        self.is_automaton = "(?=" in grammar.lacks
        self.has_atomic_groups = not self.is_automaton
        self.matches_inside_characters, self.factors_alternatives = name == "re2", name == "rust"
        self._by_other_rules = self
        if grammar.runs_natively:
            self._by_other_rules = Engine(name, changed(grammar, runs_natively=False), printer)

    def variant(self, semantics: Semantics, is_bytes: bool = False) -> Dialect:
        if is_bytes:
            raise UnsupportedError(f'syntax="{self.name}" is for a str, and not for bytes')
        return self if semantics is PYTHON else self._by_other_rules

    def read(self, pattern: str, flags: str) -> Tree:
        parser = PerlParser(pattern, flags, self._grammar)
        for pos, character in enumerate("" if pattern.isascii() else parser.source):
            if "\ud800" <= character <= "\udfff":
                raise parser.error("a lone surrogate has no UTF-8", pos, pos + 1)
        return parser.parse() if self._grammar.runs_natively else with_departures(parser)

    def escape(self, text: str) -> str:
        return text.translate(_ESCAPES)

    def printer(self, familiar: str = "") -> Printer:
        return self._printer(familiar)

    def is_plain(self, pattern: str, flags: str) -> bool:
        return not {*flags} & {*"ix"} and super().is_plain(pattern, flags)


ENGINES = {
    name: Engine(name, changed(grammar, runs_natively=True), printer)
    for name, grammar, printer in (
        ("re2", grammars.RE2, printers.Re2Printer),
        ("rust", grammars.RUST, printers.RustPrinter),
        ("pcre", grammars.PCRE, printers.PcrePrinter),
    )
}
