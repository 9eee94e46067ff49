"""The way in: choosing a parser, and adding advice to its errors."""

from __future__ import annotations

from ecmare.support.errors import PatternError, UnsupportedError
from ecmare.syntax.ecma.parser import BooleanParser, EcmaParser
from ecmare.syntax.tree import Tree

SYNTAXES = ("ecma", "ere", "boolean")
PARSERS = ("native", "regexp-tree")


def parse(pattern: str, flags: str = "", syntax: str = "ecma", parser: str = "native") -> Tree:
    """Parse `pattern` under `flags`, which are canonical."""
    if parser == "regexp-tree":
        if syntax != "ecma":
            raise UnsupportedError(
                f'regexp-tree cannot read syntax="{syntax}"; parser="native" can'
            )
        from ecmare.syntax.ecma.regexp_tree import parse_with_regexp_tree

        return parse_with_regexp_tree(parse(pattern, flags))
    if syntax == "ere":
        from ecmare.syntax.posix.ere import EreParser

        return EreParser(pattern, flags).parse()
    grammar = BooleanParser if syntax == "boolean" else EcmaParser
    try:
        return grammar(pattern, flags).parse()
    except PatternError as error:
        from ecmare.syntax.ecma.hints import hint_for

        error.hint = hint_for(error, flags, grammar)
        raise
