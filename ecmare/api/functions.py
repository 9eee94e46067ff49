"""`compile`, its cache, and the module functions in the shape of `re`'s."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, TypeVar, Unpack, overload

from ecmare.api.arguments import Options, checked_arguments, checked_str_or_bytes
from ecmare.api.engines import build
from ecmare.api.objects import BytesReplacement, Match, Pattern, Replacement
from ecmare.api.parsed import Parsed
from ecmare.support.buffers import AnyText, Buffer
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
    pattern: AnyText | Pattern[AnyText],
    flags: Flags = "",
    *,
    semantics: str = "ecma",
    syntax: str = "ecma",
    engine: str = "auto",
    parser: str = "native",
    timeout: float | None = None,
) -> Pattern[AnyText]:
    """Compile a pattern. One in bytes searches any buffer, a byte to a character.

    `flags` is JavaScript's letters, or `re.I`, `re.M` and `re.S` combined. `semantics` is "ecma" or
    "posix". `syntax` is "ecma", "ere" or "boolean". `engine` is "auto", "spec", "derivative",
    "antimirov", "llmatch" or "vm"; all give the same answers. `parser` is "native" or "regexp-tree".
    `timeout` is the seconds allowed for compiling, and then for each call.
    """
    # Equal `str` and bytes hash alike, and to compare them can give a `BytesWarning`.
    key = pattern, flags, semantics, syntax, engine, parser, timeout, type(pattern)
    try:
        known: Pattern[AnyText] = _cache[key]
        return known
    except (KeyError, TypeError):
        pass
    if isinstance(pattern, Pattern):
        if flags or key[2:-1] != ("ecma", "ecma", "auto", "native", None):
            raise Error("a compiled pattern takes no flags or options; compile its .pattern again")
        return pattern
    compiled: Pattern[Any] = build(checked_str_or_bytes(pattern, *key[1:-1]))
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


def is_valid(pattern: str | bytes, flags: Flags = "", *, syntax: str = "ecma") -> bool:
    """Tell whether a pattern and its flags are valid in a syntax. Past a limit, raise `LimitError`."""
    try:
        Parsed.read(checked_str_or_bytes(pattern, flags, syntax=syntax))
    except PatternError:
        return False
    return True


def escape(text: AnyText, *, syntax: str = "ecma") -> AnyText:
    """Return a pattern that matches exactly `text`. For "ecma" this is `RegExp.escape`."""
    arguments = checked_arguments("", syntax=syntax)._replace(is_bytes=isinstance(text, bytes))
    characters = arguments.characters_of("the text", text)[:]
    escaped: AnyText = arguments.as_given(arguments.dialect.escape(characters))
    return escaped


@overload
def search(
    pattern: str | Pattern[str], string: str, flags: Flags = "", **options: Unpack[Options]
) -> Match[str] | None: ...
@overload
def search(
    pattern: bytes | Pattern[bytes], string: Buffer, flags: Flags = "", **options: Unpack[Options]
) -> Match[bytes] | None: ...
def search(pattern: Any, string: Any, flags: Flags = "", **options: Unpack[Options]) -> Any:
    """Return the leftmost match in `string`."""
    return compile(pattern, flags, **options).search(string)


@overload
def match(
    pattern: str | Pattern[str], string: str, flags: Flags = "", **options: Unpack[Options]
) -> Match[str] | None: ...
@overload
def match(
    pattern: bytes | Pattern[bytes], string: Buffer, flags: Flags = "", **options: Unpack[Options]
) -> Match[bytes] | None: ...
def match(pattern: Any, string: Any, flags: Flags = "", **options: Unpack[Options]) -> Any:
    """Return the match at the start of `string`."""
    return compile(pattern, flags, **options).match(string)


@overload
def fullmatch(
    pattern: str | Pattern[str], string: str, flags: Flags = "", **options: Unpack[Options]
) -> Match[str] | None: ...
@overload
def fullmatch(
    pattern: bytes | Pattern[bytes], string: Buffer, flags: Flags = "", **options: Unpack[Options]
) -> Match[bytes] | None: ...
def fullmatch(pattern: Any, string: Any, flags: Flags = "", **options: Unpack[Options]) -> Any:
    """Return the best match of the whole of `string`."""
    return compile(pattern, flags, **options).fullmatch(string)


@overload
def finditer(
    pattern: str | Pattern[str], string: str, flags: Flags = "", **options: Unpack[Options]
) -> Iterator[Match[str]]: ...
@overload
def finditer(
    pattern: bytes | Pattern[bytes], string: Buffer, flags: Flags = "", **options: Unpack[Options]
) -> Iterator[Match[bytes]]: ...
def finditer(pattern: Any, string: Any, flags: Flags = "", **options: Unpack[Options]) -> Any:
    """Yield each match in `string`."""
    return compile(pattern, flags, **options).finditer(string)


@overload
def findall(
    pattern: str | Pattern[str], string: str, flags: Flags = "", **options: Unpack[Options]
) -> list[Any]: ...
@overload
def findall(
    pattern: bytes | Pattern[bytes], string: Buffer, flags: Flags = "", **options: Unpack[Options]
) -> list[Any]: ...
def findall(pattern: Any, string: Any, flags: Flags = "", **options: Unpack[Options]) -> Any:
    """Return the text of each match, or of its one group, or a tuple of its groups."""
    return compile(pattern, flags, **options).findall(string)


@overload
def sub(
    pattern: str | Pattern[str],
    repl: Replacement,
    string: str,
    count: int = 0,
    flags: Flags = "",
    **options: Unpack[Options],
) -> str: ...
@overload
def sub(
    pattern: bytes | Pattern[bytes],
    repl: BytesReplacement,
    string: Buffer,
    count: int = 0,
    flags: Flags = "",
    **options: Unpack[Options],
) -> bytes: ...
def sub(
    pattern: Any,
    repl: Any,
    string: Any,
    count: int = 0,
    flags: Flags = "",
    **options: Unpack[Options],
) -> Any:
    """Replace each match, or the first `count`, by a template or by what a function returns."""
    return compile(pattern, flags, **options).sub(repl, string, count)


@overload
def subn(
    pattern: str | Pattern[str],
    repl: Replacement,
    string: str,
    count: int = 0,
    flags: Flags = "",
    **options: Unpack[Options],
) -> tuple[str, int]: ...
@overload
def subn(
    pattern: bytes | Pattern[bytes],
    repl: BytesReplacement,
    string: Buffer,
    count: int = 0,
    flags: Flags = "",
    **options: Unpack[Options],
) -> tuple[bytes, int]: ...
def subn(
    pattern: Any,
    repl: Any,
    string: Any,
    count: int = 0,
    flags: Flags = "",
    **options: Unpack[Options],
) -> Any:
    """Return what `sub` does, and the number of replacements."""
    return compile(pattern, flags, **options).subn(repl, string, count)


@overload
def split(
    pattern: str | Pattern[str],
    string: str,
    maxsplit: int = 0,
    flags: Flags = "",
    **options: Unpack[Options],
) -> list[str | Any]: ...
@overload
def split(
    pattern: bytes | Pattern[bytes],
    string: Buffer,
    maxsplit: int = 0,
    flags: Flags = "",
    **options: Unpack[Options],
) -> list[bytes | Any]: ...
def split(
    pattern: Any, string: Any, maxsplit: int = 0, flags: Flags = "", **options: Unpack[Options]
) -> Any:
    """Return JavaScript's pieces, with the groups of each separator between them."""
    return compile(pattern, flags, **options).split(string, maxsplit)


for _function in (
    *(compile, purge, is_valid, escape),
    *(search, match, fullmatch, finditer, findall, sub, subn, split),
):
    _function.__module__ = "ecmare"  # Pickles name it.
