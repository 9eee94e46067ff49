"""Reading grep's patterns, and joining them so that few searches serve for many."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import groupby
from typing import TypeVar

from ecmare.api.arguments import Arguments, checked_arguments
from ecmare.api.parsed import Parsed
from ecmare.cli.grep.settings import Settings
from ecmare.cli.messages import CommandError
from ecmare.cli.patterns import pattern_and_flags, read_and_warn
from ecmare.support.errors import PatternError
from ecmare.syntax import combining
from ecmare.syntax.dialects import dialect_of

T = TypeVar("T")

#: Patterns are joined up to this length, which keeps them within the limit on groups.
_BATCH_LENGTH = 100_000


def read_patterns(settings: Settings) -> Iterator[Parsed]:
    return (_delimited(parsed, settings) for parsed in _joined(settings))


def _joined(settings: Settings) -> Iterator[Parsed]:
    """Yield the patterns, with neighbours joined into alternations wherever that keeps their meaning."""
    if settings.fixed:  # A string needs no check of its own, so many are parsed as one.
        strings = (_arguments(settings, *each) for each in settings.patterns)
        for some in _batches(strings, lambda each: each.flags, lambda each: each):
            yield Parsed.read(some[0]._replace(pattern="|".join(each.pattern for each in some)))
        return
    patterns = (
        _checked(_arguments(settings, where, text), where) for where, text in settings.patterns
    )
    for batch in _batches(patterns, _kind, lambda parsed: parsed.arguments):
        yield Parsed(batch[0].arguments, combining.alternation([each.tree for each in batch]))


@contextmanager
def _reported_at(where: str) -> Iterator[None]:
    try:
        yield
    except PatternError as error:
        raise CommandError(f"{where}{error}") from error


def _arguments(settings: Settings, where: str, written: str) -> Arguments:
    with _reported_at(where):
        pattern, flags = pattern_and_flags(written, settings.flags, settings.literal)
        syntax = settings.syntax
        if settings.fixed:
            syntax, flags = "ecma", "u" + "i" * ("i" in flags)
            pattern = dialect_of(syntax).escape(pattern)
        flags = flags.replace("y", "") + "i" * (settings.ignore_case and "i" not in flags)
        return checked_arguments(
            pattern, flags, settings.semantics, syntax, settings.engine, timeout=settings.timeout
        )


def _checked(arguments: Arguments, where: str) -> Parsed:
    with _reported_at(where):
        parsed = read_and_warn(arguments, where)
    if mistakes := arguments.dialect.mistakes(parsed.tree):
        raise CommandError(mistakes[0])
    return parsed


def _kind(parsed: Parsed) -> object:
    """A pattern that refers to a group stands alone, since joining would change the group's number."""
    refers = parsed.tree.groups.count and combining.has_backreference(parsed.tree)
    return object() if refers else parsed.arguments.flags


def _batches(
    items: Iterable[T], kind: Callable[[T], object], arguments_of: Callable[[T], Arguments]
) -> Iterator[list[T]]:
    for _, alike in groupby(items, kind):
        batch: list[T] = []
        size = 0
        for item in alike:
            length = len(arguments_of(item).pattern)
            if batch and size + length > _BATCH_LENGTH:
                yield batch
                batch, size = [], 0
            batch.append(item)
            size += 1 + length
        yield batch


def _delimited(parsed: Parsed, settings: Settings) -> Parsed:
    """Apply -x or -w."""
    if not (settings.whole_lines or settings.whole_words):
        return parsed
    delimit = combining.whole_text if settings.whole_lines else combining.whole_word
    return Parsed(parsed.arguments, delimit(parsed.tree))
