"""`compile`, its cache, and the module functions in the shape of `re`'s."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, TypeVar, Unpack

from ecmare.api.arguments import Options, checked_arguments, checked_text
from ecmare.api.engines import build
from ecmare.api.objects import Match, Pattern, Replacement
from ecmare.api.parsed import Parsed
from ecmare.support.errors import Error, PatternError
from ecmare.unicode import utf16

T = TypeVar("T")
Flags = str | int

_MOST_CACHED = 512
#: A pattern this long counts towards a second limit, on the total length of such patterns.
_LONG = 1_000
_MOST_CHARACTERS = 2_000_000
#: What has been made from each pattern. A key starts with the pattern's text.
_cache: dict[tuple[Any, ...], Any] = {}


def compile(
    pattern: str | Pattern,
    flags: Flags = "",
    *,
    semantics: str = "ecma",
    syntax: str = "ecma",
    engine: str = "auto",
    parser: str = "native",
    timeout: float | None = None,
) -> Pattern:
    """Compile a pattern.

    `flags` is JavaScript's letters, or `re.I`, `re.M` and `re.S` combined. `semantics` is "ecma" or
    "posix". `syntax` is "ecma", "ere" or "boolean". `engine` is "auto", "spec", "derivative",
    "antimirov", "llmatch" or "vm"; all give the same answers. `parser` is "native" or "regexp-tree".
    `timeout` is the seconds allowed for compiling, and then for each call.
    """
    key = pattern, flags, semantics, syntax, engine, parser, timeout
    try:
        known: Pattern = _cache[key]
        return known
    except (KeyError, TypeError):
        pass
    if isinstance(pattern, Pattern):
        if flags or key[2:] != ("ecma", "ecma", "auto", "native", None):
            raise Error("a compiled pattern takes no flags or options; compile its .pattern again")
        return pattern
    compiled = build(checked_arguments(pattern, flags, semantics, syntax, engine, parser, timeout))
    _remember(key, compiled)
    return compiled


def cached(key: tuple[Any, ...], make: Callable[[], T]) -> T:
    """Return what `make` builds from a pattern, keeping it within the bounds of the same cache."""
    made: T | None = _cache.get(key)
    if made is None:
        _remember(key, made := make())
    return made


def _remember(key: tuple[Any, ...], made: object) -> None:
    others = list(_cache) if len(key[0]) > _LONG else ()
    if sum([len(other[0]) for other in others]) > _MOST_CHARACTERS:
        _cache.clear()
    if len(_cache) >= _MOST_CACHED:
        for oldest in list(_cache)[: _MOST_CACHED // 4]:
            _cache.pop(oldest, None)
    _cache[key] = made


def purge() -> None:
    """Empty the cache of compiled patterns, and that of the texts which Python's engines keep."""
    _cache.clear()
    utf16.forget_views()


def is_valid(pattern: str, flags: Flags = "", *, syntax: str = "ecma") -> bool:
    """Tell whether a pattern and its flags are valid in a syntax. Past a limit, raise `LimitError`."""
    try:
        Parsed.read(checked_arguments(pattern, flags, syntax=syntax))
    except PatternError:
        return False
    return True


def escape(text: str, *, syntax: str = "ecma") -> str:
    """Return a pattern that matches exactly `text`. For "ecma" this is `RegExp.escape`."""
    return checked_arguments("", syntax=syntax).dialect.escape(checked_text("the text", text))


def search(
    pattern: str | Pattern, string: str, flags: Flags = "", **options: Unpack[Options]
) -> Match | None:
    """Return the leftmost match in `string`."""
    return compile(pattern, flags, **options).search(string)


def match(
    pattern: str | Pattern, string: str, flags: Flags = "", **options: Unpack[Options]
) -> Match | None:
    """Return the match at the start of `string`."""
    return compile(pattern, flags, **options).match(string)


def fullmatch(
    pattern: str | Pattern, string: str, flags: Flags = "", **options: Unpack[Options]
) -> Match | None:
    """Return the best match of the whole of `string`."""
    return compile(pattern, flags, **options).fullmatch(string)


def finditer(
    pattern: str | Pattern, string: str, flags: Flags = "", **options: Unpack[Options]
) -> Iterator[Match]:
    """Yield each match in `string`."""
    return compile(pattern, flags, **options).finditer(string)


def findall(
    pattern: str | Pattern, string: str, flags: Flags = "", **options: Unpack[Options]
) -> list[Any]:
    """Return the text of each match, or of its one group, or a tuple of its groups."""
    return compile(pattern, flags, **options).findall(string)


def sub(
    pattern: str | Pattern,
    repl: Replacement,
    string: str,
    count: int = 0,
    flags: Flags = "",
    **options: Unpack[Options],
) -> str:
    """Replace each match, or the first `count`, by a template or by what a function returns."""
    return compile(pattern, flags, **options).sub(repl, string, count)


def subn(
    pattern: str | Pattern,
    repl: Replacement,
    string: str,
    count: int = 0,
    flags: Flags = "",
    **options: Unpack[Options],
) -> tuple[str, int]:
    """Return what `sub` does, and the number of replacements."""
    return compile(pattern, flags, **options).subn(repl, string, count)


def split(
    pattern: str | Pattern,
    string: str,
    maxsplit: int = 0,
    flags: Flags = "",
    **options: Unpack[Options],
) -> list[str | Any]:
    """Return JavaScript's pieces, with the groups of each separator between them."""
    return compile(pattern, flags, **options).split(string, maxsplit)


for _function in (
    *(compile, purge, is_valid, escape),
    *(search, match, fullmatch, finditer, findall, sub, subn, split),
):
    _function.__module__ = "ecmare"  # Pickles name it.
