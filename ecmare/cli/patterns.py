"""Patterns as they are written on a command line or in a list."""

from __future__ import annotations

from ecmare.api.arguments import Arguments
from ecmare.api.parsed import Parsed
from ecmare.cli.messages import complain, in_options
from ecmare.support.display import shortened
from ecmare.support.errors import PatternError
from ecmare.syntax.dialect import Dialect
from ecmare.syntax.ecma.literals import split_literal
from ecmare.syntax.flags import canonical_flags


def pattern_and_flags(written: str, flags: str, is_literal: bool) -> tuple[str, str]:
    if not is_literal:
        return written, flags
    pattern, own = split_literal(written)
    return pattern, own + "".join(flag for flag in flags if flag not in own)


def hint_at_literal(written: str, where: str, *, needs_flags: bool) -> None:
    """Warn of a pattern written like `/a/i`. grep passes `needs_flags`, as `/usr/` may be a path."""
    try:
        pattern, flags = split_literal(written)
        canonical_flags(flags)
    except PatternError:
        return
    if flags or not needs_flags:
        meant = f"the pattern `{shortened(pattern)}`" + f" with the flags `{flags}`" * bool(flags)
        problem = f"the slashes of {shortened(written)} match themselves"
        complain(f"{where}warning: {problem}; for {meant}, use --literal")


def read_and_warn(arguments: Arguments, where: str = "", for_grep: Dialect | None = None) -> Parsed:
    """Parse a pattern, and warn of what is valid here but means something else elsewhere.

    grep passes its dialect as `for_grep`, and checks the flags and sets the deadline itself.
    """
    try:
        if for_grep:
            parsed = Parsed(arguments, for_grep.read_as_grep(arguments.pattern, arguments.flags))
        else:
            parsed = Parsed.read(arguments, quiet=True)
    except PatternError as error:
        error.hint = in_options(error.hint, bool(for_grep))
        raise
    surprises = [in_options(s, bool(for_grep)) for s in arguments.dialect.surprises(parsed.tree)]
    for warning in (*parsed.tree.departures, *surprises):
        complain(f"{where}warning: {warning}")
    return parsed
