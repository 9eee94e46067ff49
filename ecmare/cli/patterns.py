"""Patterns as they are written on a command line or in a list."""

from __future__ import annotations

from ecmare.api.arguments import Arguments
from ecmare.cli.main import complain
from ecmare.support.limits import Deadline
from ecmare.syntax.ecma.hints import surprises
from ecmare.syntax.ecma.literals import split_literal
from ecmare.syntax.parse import parse


def pattern_and_flags(written: str, flags: str, is_literal: bool) -> tuple[str, str]:
    if not is_literal:
        return written, flags
    pattern, own = split_literal(written)
    return pattern, own + "".join(flag for flag in flags if flag not in own)


def warn_of_surprises(arguments: Arguments, where: str = "") -> None:
    """Check a pattern, and warn of what is valid JavaScript but means something else elsewhere."""
    with Deadline(arguments.timeout):
        parsed = parse(arguments.pattern, arguments.flags, arguments.syntax)
    for warning in surprises(parsed) if arguments.syntax != "ere" else ():
        complain(f"{where}warning: {warning}")
