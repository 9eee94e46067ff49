"""`compile` and its cache, and the other functions that take a pattern but no text."""

from __future__ import annotations

from collections.abc import Callable

from ecmare.api.arguments import (
    Arguments,
    EngineName,
    Options,
    SemanticsName,
    SyntaxName,
    arguments_of_re,
    checked_arguments,
    checked_str_or_bytes,
)
from ecmare.api.engines import build
from ecmare.api.objects import Pattern
from ecmare.api.parsed import Parsed
from ecmare.support.buffers import AnyText
from ecmare.support.errors import Error, PatternError
from ecmare.support.interface import public
from ecmare.support.typing import TYPE_CHECKING, Any, TypeAlias, TypeVar
from ecmare.unicode import utf16

if TYPE_CHECKING:
    import re

T = TypeVar("T")
Flags = str | int
PatternLike: TypeAlias = "AnyText | Pattern[AnyText] | re.Pattern[AnyText]"

_MOST_CACHED = 512
#: Caching a pattern longer than `_LONG` empties the cache, if its patterns pass `_MOST_CHARACTERS`.
_LONG = 1_000
_MOST_CHARACTERS = 2_000_000
#: What has been made from each pattern. A key starts with the pattern's text.
CACHE: dict[tuple[Any, ...], Any] = {}


@public
def compile(
    pattern: PatternLike[AnyText],
    flags: Flags = "",
    *,
    semantics: SemanticsName | None = None,
    syntax: SyntaxName = "ecma",
    engine: EngineName = "auto",
    parser: str = "native",
    timeout: float | None = None,
) -> Pattern[AnyText]:
    """Compile a pattern. A bytes pattern searches any buffer, and reads each byte as a character.

    An `re.Pattern` is read with its own flags, with `syntax="python"`, and by default under
    Python's semantics.

    `flags` is JavaScript's letters, or `I`, `M` and `S` combined; in Python's syntax, any of `re`'s.
    `semantics` is "ecma" (the default), "posix" or "python". `syntax` is "ecma", "ere", "bre", "python"
    or "boolean". `engine` is "auto", "spec", "derivative", "antimirov", "llmatch" or "vm"; all give the
    same answers.
    `parser` is "native" or "regexp-tree". `timeout` is the seconds allowed for compiling, and then
    for each call.
    """
    # The type is in the key because "a" and b"a" hash alike, and comparing them can warn.
    key = pattern, flags, semantics, syntax, engine, parser, timeout, type(pattern)
    try:
        known: Pattern[AnyText] | None = CACHE.get(key)
    except TypeError:  # The checks below say which argument is of the wrong type.
        known = None
    if known is not None:
        return known
    if isinstance(pattern, (str, bytes)):
        compiled: Pattern[Any] = build(checked_str_or_bytes(pattern, *key[1:-1]))
        remember(key, compiled)
        return compiled
    options = Options(
        semantics=semantics, syntax=syntax, engine=engine, parser=parser, timeout=timeout
    )
    own = arguments_of_re(pattern, options)
    if own is None and isinstance(pattern, Pattern):
        _check_unchanged(pattern, flags, options)
        return pattern
    if own is None:
        raise TypeError(f"the pattern must be a str or bytes, not {type(pattern).__name__}")
    if flags:
        raise Error("a compiled pattern takes no flags; compile its .pattern again")
    source: AnyText = own.as_given(own.pattern)
    return compile(source, own.flags, **own.options())


def _check_unchanged(pattern: Pattern[Any], flags: Flags, options: Options) -> None:
    """Allow with a compiled pattern only the options that are the defaults, or its own."""
    given, own = checked_arguments("", "", **options), pattern._arguments
    triples = zip(given[2:-1], own[2:-1], Arguments("")[2:-1], strict=True)
    if flags or any(value not in allowed for value, *allowed in triples):
        raise Error("a compiled pattern takes no flags or options; compile its .pattern again")


def cached(key: tuple[Any, ...], make: Callable[[], T]) -> T:
    """Return `make()`, kept in `compile`'s cache under `key`, which starts with a pattern's text."""
    made: T | None = CACHE.get(key)
    if made is None:
        remember(key, made := make())
    return made


def remember(key: tuple[Any, ...], made: object) -> None:
    if len(key[0]) > _LONG and sum([len(each[0]) for each in list(CACHE)]) > _MOST_CHARACTERS:
        CACHE.clear()
    if len(CACHE) >= _MOST_CACHED:
        for oldest in list(CACHE)[: _MOST_CACHED // 4]:
            CACHE.pop(oldest, None)
    CACHE[key] = made


@public
def purge() -> None:
    """Empty the cache of compiled patterns, and the cache of transcoded texts."""
    CACHE.clear()
    utf16.forget_views()


@public
def is_valid(
    pattern: str | bytes,
    flags: Flags = "",
    *,
    syntax: SyntaxName = "ecma",
    timeout: float | None = None,
) -> bool:
    """Tell whether a pattern and its flags are valid in a syntax. Past a limit, raise `LimitError`."""
    try:
        Parsed.read(
            checked_str_or_bytes(pattern, flags, syntax=syntax, timeout=timeout), quiet=True
        )
    except PatternError:
        return False
    return True


@public
def escape(text: AnyText, *, syntax: SyntaxName = "ecma") -> AnyText:
    """Return a pattern that matches exactly `text`. For "ecma" this is `RegExp.escape`."""
    if not isinstance(text, str | bytes):
        raise TypeError(f"the text must be a str or bytes, not {type(text).__name__}")
    arguments = checked_str_or_bytes(text, syntax=syntax)
    escaped: AnyText = arguments.as_given(arguments.dialect.escape(arguments.pattern))
    return escaped
