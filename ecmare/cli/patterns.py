"""Patterns as they are written on a command line or in a list."""

from __future__ import annotations

from ecmare.api.arguments import Arguments
from ecmare.api.parsed import Parsed
from ecmare.cli.messages import complain
from ecmare.syntax.ecma.literals import split_literal


def pattern_and_flags(written: str, flags: str, is_literal: bool) -> tuple[str, str]:
    if not is_literal:
        return written, flags
    pattern, own = split_literal(written)
    return pattern, own + "".join(flag for flag in flags if flag not in own)


def read_and_warn(arguments: Arguments, where: str = "") -> Parsed:
    """Parse a pattern, and warn of what is valid here but means something else elsewhere."""
    parsed = Parsed.read(arguments)
    for warning in arguments.dialect.surprises(parsed.tree):
        complain(f"{where}warning: {warning}")
    return parsed
