"""Patterns as they are written on a command line or in a list."""

from __future__ import annotations

from ecmare.api.arguments import Arguments
from ecmare.api.parsed import Parsed
from ecmare.cli.messages import complain, in_options
from ecmare.support.errors import PatternError
from ecmare.syntax.ecma.literals import split_literal


def pattern_and_flags(written: str, flags: str, is_literal: bool) -> tuple[str, str]:
    if not is_literal:
        return written, flags
    pattern, own = split_literal(written)
    return pattern, own + "".join(flag for flag in flags if flag not in own)


def read_and_warn(arguments: Arguments, where: str = "", *, for_grep: bool = False) -> Parsed:
    """Parse a pattern, and warn of what is valid here but means something else elsewhere."""
    dialect = arguments.dialect
    try:
        if for_grep:  # It has checked the flags, and set the deadline.
            parsed = Parsed(arguments, dialect.read_as_grep(arguments.pattern, arguments.flags))
        else:
            parsed = Parsed.read(arguments)
    except PatternError as error:
        error.hint = in_options(error.hint, for_grep)
        raise
    for warning in dialect.surprises(parsed.tree):
        complain(f"{where}warning: {in_options(warning, for_grep)}")
    return parsed
