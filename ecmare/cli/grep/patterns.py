"""Reading grep's patterns."""

from __future__ import annotations

from ecmare.api.arguments import Arguments, checked_arguments
from ecmare.api.parsed import Parsed
from ecmare.cli.grep.extents import Extent
from ecmare.cli.grep.search import LineSearch
from ecmare.cli.grep.settings import Settings
from ecmare.cli.messages import CommandError
from ecmare.cli.patterns import hint_at_literal, pattern_and_flags, read_and_warn
from ecmare.support.errors import PatternError
from ecmare.support.limits import Deadline


def read_patterns(settings: Settings) -> LineSearch:
    """Parse the patterns, but for the plain strings among them, which cannot be invalid."""
    shared = _arguments(settings, "", settings.flags)
    shared.dialect.check_flags(shared.flags)
    patterns: list[Parsed | str] = []
    is_plain = shared.dialect.is_plain
    extent = (
        Extent.LINE if settings.whole_lines else Extent.WORD if settings.whole_words else Extent.ANY
    )
    with Deadline(settings.timeout):
        for path, lines in settings.patterns:
            for _, line in () if path or settings.literal or settings.fixed else lines:
                hint_at_literal(line, "", needs_flags=True)
            patterns += [
                line
                if not settings.literal and (settings.fixed or is_plain(line, shared.flags))
                else _parsed(settings, line, path and f"{path}:{number}: ")
                for number, line in lines
            ]
        return LineSearch(patterns, shared, extent, settings.terminator, settings.by_byte)


def _arguments(settings: Settings, pattern: str, flags: str) -> Arguments:
    syntax = settings.syntax
    if settings.fixed:
        syntax, flags = "ecma", "u" + "i" * ("i" in flags)
    flags = flags.replace("y", "") + "i" * (settings.ignore_case and "i" not in flags)
    return checked_arguments(
        pattern, flags, settings.semantics, syntax, settings.engine, timeout=settings.timeout
    )


def _parsed(settings: Settings, written: str, where: str) -> Parsed:
    try:
        arguments = _arguments(
            settings, *pattern_and_flags(written, settings.flags, settings.literal)
        )
        if settings.fixed:
            return Parsed.read(
                arguments._replace(pattern=arguments.dialect.escape(arguments.pattern))
            )
        arguments.dialect.check_flags(arguments.flags)
        dialect = arguments.dialect
        if settings.perl:
            from ecmare.syntax.perl.dialect import GREP_PCRE

            dialect = GREP_PCRE
        parsed = read_and_warn(arguments, where, dialect)
    except PatternError as error:
        raise CommandError(f"{where}{error}") from error
    if mistakes := arguments.dialect.mistakes(parsed.tree):
        raise CommandError(mistakes[0])
    return parsed
