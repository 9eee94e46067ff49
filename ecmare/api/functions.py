"""The module functions that search, in the shape of `re`'s."""

from __future__ import annotations

from collections.abc import Iterator

from ecmare.api.arguments import Options
from ecmare.api.compiling import Flags, PatternLike, compile
from ecmare.api.objects import BytesReplacement, Match, Replacement
from ecmare.support.buffers import Buffer
from ecmare.support.interface import public
from ecmare.support.typing import Any, Unpack, overload


@overload
def search(
    pattern: PatternLike[str], string: str, flags: Flags = "", **options: Unpack[Options]
) -> Match[str] | None: ...
@overload
def search(
    pattern: PatternLike[bytes], string: Buffer, flags: Flags = "", **options: Unpack[Options]
) -> Match[bytes] | None: ...
@public
def search(pattern: Any, string: Any, flags: Flags = "", **options: Unpack[Options]) -> Any:
    """Return the leftmost match in `string`."""
    return compile(pattern, flags, **options).search(string)


@overload
def match(
    pattern: PatternLike[str], string: str, flags: Flags = "", **options: Unpack[Options]
) -> Match[str] | None: ...
@overload
def match(
    pattern: PatternLike[bytes], string: Buffer, flags: Flags = "", **options: Unpack[Options]
) -> Match[bytes] | None: ...
@public
def match(pattern: Any, string: Any, flags: Flags = "", **options: Unpack[Options]) -> Any:
    """Return the match at the start of `string`."""
    return compile(pattern, flags, **options).match(string)


@overload
def fullmatch(
    pattern: PatternLike[str], string: str, flags: Flags = "", **options: Unpack[Options]
) -> Match[str] | None: ...
@overload
def fullmatch(
    pattern: PatternLike[bytes], string: Buffer, flags: Flags = "", **options: Unpack[Options]
) -> Match[bytes] | None: ...
@public
def fullmatch(pattern: Any, string: Any, flags: Flags = "", **options: Unpack[Options]) -> Any:
    """Return the best match of the whole of `string`."""
    return compile(pattern, flags, **options).fullmatch(string)


@overload
def finditer(
    pattern: PatternLike[str], string: str, flags: Flags = "", **options: Unpack[Options]
) -> Iterator[Match[str]]: ...
@overload
def finditer(
    pattern: PatternLike[bytes], string: Buffer, flags: Flags = "", **options: Unpack[Options]
) -> Iterator[Match[bytes]]: ...
@public
def finditer(pattern: Any, string: Any, flags: Flags = "", **options: Unpack[Options]) -> Any:
    """Yield each match in `string`."""
    return compile(pattern, flags, **options).finditer(string)


@overload
def findall(
    pattern: PatternLike[str], string: str, flags: Flags = "", **options: Unpack[Options]
) -> list[Any]: ...
@overload
def findall(
    pattern: PatternLike[bytes], string: Buffer, flags: Flags = "", **options: Unpack[Options]
) -> list[Any]: ...
@public
def findall(pattern: Any, string: Any, flags: Flags = "", **options: Unpack[Options]) -> Any:
    """Return the text of each match, or of its one group, or a tuple of its groups."""
    return compile(pattern, flags, **options).findall(string)


@overload
def sub(
    pattern: PatternLike[str],
    repl: Replacement,
    string: str,
    count: int = 0,
    flags: Flags = "",
    **options: Unpack[Options],
) -> str: ...
@overload
def sub(
    pattern: PatternLike[bytes],
    repl: BytesReplacement,
    string: Buffer,
    count: int = 0,
    flags: Flags = "",
    **options: Unpack[Options],
) -> bytes: ...
@public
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
    pattern: PatternLike[str],
    repl: Replacement,
    string: str,
    count: int = 0,
    flags: Flags = "",
    **options: Unpack[Options],
) -> tuple[str, int]: ...
@overload
def subn(
    pattern: PatternLike[bytes],
    repl: BytesReplacement,
    string: Buffer,
    count: int = 0,
    flags: Flags = "",
    **options: Unpack[Options],
) -> tuple[bytes, int]: ...
@public
def subn(
    pattern: Any,
    repl: Any,
    string: Any,
    count: int = 0,
    flags: Flags = "",
    **options: Unpack[Options],
) -> Any:
    """Return the result of `sub`, and the number of replacements."""
    return compile(pattern, flags, **options).subn(repl, string, count)


@overload
def split(
    pattern: PatternLike[str],
    string: str,
    maxsplit: int = 0,
    flags: Flags = "",
    **options: Unpack[Options],
) -> list[str | Any]: ...
@overload
def split(
    pattern: PatternLike[bytes],
    string: Buffer,
    maxsplit: int = 0,
    flags: Flags = "",
    **options: Unpack[Options],
) -> list[bytes | Any]: ...
@public
def split(
    pattern: Any, string: Any, maxsplit: int = 0, flags: Flags = "", **options: Unpack[Options]
) -> Any:
    """Split `string` as JavaScript does. The groups of each separator come between the pieces."""
    return compile(pattern, flags, **options).split(string, maxsplit)
