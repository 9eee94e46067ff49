"""`re`'s module functions, each with a `timeout` too."""

from __future__ import annotations

import sys
from collections.abc import Callable

from ecmare.re import stdlib
from ecmare.re.compiling import compiled
from ecmare.support.errors import warn
from ecmare.support.typing import Any, TypeVar

T = TypeVar("T")


class _Absent(int):
    """The zero that stands for an argument that was not given."""


_ABSENT = _Absent()


def _public(function: T) -> T:
    function.__module__ = "ecmare.re"
    return function


def _signed(parameters: str) -> Callable[[T], T]:
    """Show the signature that a function has in effect, though it gathers arguments in `more`."""

    def decorate(function: Any) -> Any:
        function.__text_signature__ = f"({parameters}=0, flags=0, *, timeout=None)"
        return _public(function)

    return decorate


def _positional(
    function: str, needed: int, limit_name: str, more: tuple[int, ...], limit: int, flags: int
) -> tuple[int, int]:
    """Return the limit and the flags, where they came by position. Python 3.13 warns of that."""
    for name, given in list(zip((limit_name, "flags"), (limit, flags), strict=True))[: len(more)]:
        if given is not _ABSENT:
            raise TypeError(f"{function}() got multiple values for argument {name!r}")
    if len(more) > 2:
        takes = f"takes from {needed} to {needed + 2} positional arguments"
        raise TypeError(f"{function}() {takes} but {needed + len(more)} were given")
    if sys.version_info >= (3, 13):
        problem = f"{limit_name!r} is passed as positional argument"
        warn(DeprecationWarning(problem))
    return more[0], more[1] if len(more) > 1 else flags


@_public
def compile(pattern: Any, flags: int = 0, *, timeout: float | None = None) -> Any:
    """Compile a pattern. `timeout` is the seconds allowed for that, and then for each call."""
    return compiled(pattern, flags, timeout)


@_public
def search(pattern: Any, string: Any, flags: int = 0, *, timeout: float | None = None) -> Any:
    """Return the leftmost match in `string`, or None."""
    return compiled(pattern, flags, timeout).search(string)


@_public
def match(pattern: Any, string: Any, flags: int = 0, *, timeout: float | None = None) -> Any:
    """Return the match at the start of `string`, or None."""
    return compiled(pattern, flags, timeout).match(string)


@_public
def fullmatch(pattern: Any, string: Any, flags: int = 0, *, timeout: float | None = None) -> Any:
    """Return the match of the whole of `string`, or None."""
    return compiled(pattern, flags, timeout).fullmatch(string)


@_public
def findall(pattern: Any, string: Any, flags: int = 0, *, timeout: float | None = None) -> Any:
    """Return the text of each match, or of its one group, or a tuple of its groups."""
    return compiled(pattern, flags, timeout).findall(string)


@_public
def finditer(pattern: Any, string: Any, flags: int = 0, *, timeout: float | None = None) -> Any:
    """Return an iterator over the matches in `string`."""
    return compiled(pattern, flags, timeout).finditer(string)


@_signed("pattern, repl, string, count")
def sub(
    pattern: Any,
    repl: Any,
    string: Any,
    *more: int,
    count: int = _ABSENT,
    flags: int = _ABSENT,
    timeout: float | None = None,
) -> Any:
    """Replace each match, or the first `count`, by a template or by what a function returns."""
    if more:
        count, flags = _positional("sub", 3, "count", more, count, flags)
    return compiled(pattern, flags, timeout).sub(repl, string, count)


@_signed("pattern, repl, string, count")
def subn(
    pattern: Any,
    repl: Any,
    string: Any,
    *more: int,
    count: int = _ABSENT,
    flags: int = _ABSENT,
    timeout: float | None = None,
) -> Any:
    """Return the result of `sub`, and the number of replacements."""
    if more:
        count, flags = _positional("subn", 3, "count", more, count, flags)
    return compiled(pattern, flags, timeout).subn(repl, string, count)


@_signed("pattern, string, maxsplit")
def split(
    pattern: Any,
    string: Any,
    *more: int,
    maxsplit: int = _ABSENT,
    flags: int = _ABSENT,
    timeout: float | None = None,
) -> Any:
    """Split `string` at each match. The groups of each come between the pieces."""
    if more:
        maxsplit, flags = _positional("split", 2, "maxsplit", more, maxsplit, flags)
    return compiled(pattern, flags, timeout).split(string, maxsplit)


@_public
def template(pattern: Any, flags: int = 0) -> Any:
    """Do as the deprecated `re.template` does."""
    return compiled(stdlib.module.template(pattern, flags), 0)
