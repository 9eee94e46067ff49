# A `Pattern` passes for one of `re`'s at run time, and here it is derived from that class to match.
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from re import ASCII as ASCII
from re import DEBUG as DEBUG
from re import DOTALL as DOTALL
from re import IGNORECASE as IGNORECASE
from re import LOCALE as LOCALE
from re import MULTILINE as MULTILINE
from re import NOFLAG as NOFLAG
from re import UNICODE as UNICODE
from re import VERBOSE as VERBOSE
from re import A as A
from re import I as I
from re import L as L
from re import M as M
from re import Match as Match
from re import RegexFlag as RegexFlag
from re import S as S
from re import U as U
from re import X as X
from re import error as error
from re import escape as escape
from re import purge as purge
from typing import Any, AnyStr, TypeAlias, overload, type_check_only

from _typeshed import ReadableBuffer

if sys.version_info >= (3, 13):
    from re import PatternError as PatternError
else:
    from re import TEMPLATE as TEMPLATE
    from re import T as T
    from re import template as template

_Flags: TypeAlias = int | RegexFlag

@type_check_only
class _PatternScanner:
    @property
    def pattern(self) -> Pattern[Any]: ...
    def match(self) -> Match[Any] | None: ...
    def search(self) -> Match[Any] | None: ...

class Pattern(re.Pattern[AnyStr]):  # type: ignore[misc]
    @property
    def linear(self) -> bool: ...
    @property
    def timeout(self) -> float | None: ...
    def scanner(
        self, string: str | ReadableBuffer, pos: int = 0, endpos: int = ...
    ) -> _PatternScanner: ...

class Scanner:
    lexicon: Sequence[tuple[Any, Any]]
    scanner: Pattern[Any]
    match: Match[Any]
    def __init__(self, lexicon: Sequence[tuple[Any, Any]], flags: _Flags = 0) -> None: ...
    def scan(self, string: AnyStr) -> tuple[list[Any], AnyStr]: ...

def install(timeout: float | None = None) -> None: ...
def uninstall() -> None: ...
@overload
def compile(
    pattern: AnyStr, flags: _Flags = 0, *, timeout: float | None = None
) -> Pattern[AnyStr]: ...
@overload
def compile(
    pattern: re.Pattern[AnyStr], flags: _Flags = 0, *, timeout: float | None = None
) -> Pattern[AnyStr]: ...
@overload
def search(
    pattern: str | re.Pattern[str], string: str, flags: _Flags = 0, *, timeout: float | None = None
) -> Match[str] | None: ...
@overload
def search(
    pattern: bytes | re.Pattern[bytes],
    string: ReadableBuffer,
    flags: _Flags = 0,
    *,
    timeout: float | None = None,
) -> Match[bytes] | None: ...
@overload
def match(
    pattern: str | re.Pattern[str], string: str, flags: _Flags = 0, *, timeout: float | None = None
) -> Match[str] | None: ...
@overload
def match(
    pattern: bytes | re.Pattern[bytes],
    string: ReadableBuffer,
    flags: _Flags = 0,
    *,
    timeout: float | None = None,
) -> Match[bytes] | None: ...
@overload
def fullmatch(
    pattern: str | re.Pattern[str], string: str, flags: _Flags = 0, *, timeout: float | None = None
) -> Match[str] | None: ...
@overload
def fullmatch(
    pattern: bytes | re.Pattern[bytes],
    string: ReadableBuffer,
    flags: _Flags = 0,
    *,
    timeout: float | None = None,
) -> Match[bytes] | None: ...
@overload
def findall(
    pattern: str | re.Pattern[str], string: str, flags: _Flags = 0, *, timeout: float | None = None
) -> list[Any]: ...
@overload
def findall(
    pattern: bytes | re.Pattern[bytes],
    string: ReadableBuffer,
    flags: _Flags = 0,
    *,
    timeout: float | None = None,
) -> list[Any]: ...
@overload
def finditer(
    pattern: str | re.Pattern[str], string: str, flags: _Flags = 0, *, timeout: float | None = None
) -> Iterator[Match[str]]: ...
@overload
def finditer(
    pattern: bytes | re.Pattern[bytes],
    string: ReadableBuffer,
    flags: _Flags = 0,
    *,
    timeout: float | None = None,
) -> Iterator[Match[bytes]]: ...
@overload
def split(
    pattern: str | re.Pattern[str],
    string: str,
    maxsplit: int = 0,
    flags: _Flags = 0,
    *,
    timeout: float | None = None,
) -> list[str | Any]: ...
@overload
def split(
    pattern: bytes | re.Pattern[bytes],
    string: ReadableBuffer,
    maxsplit: int = 0,
    flags: _Flags = 0,
    *,
    timeout: float | None = None,
) -> list[bytes | Any]: ...
@overload
def sub(
    pattern: str | re.Pattern[str],
    repl: str | Callable[[Match[str]], str],
    string: str,
    count: int = 0,
    flags: _Flags = 0,
    *,
    timeout: float | None = None,
) -> str: ...
@overload
def sub(
    pattern: bytes | re.Pattern[bytes],
    repl: ReadableBuffer | Callable[[Match[bytes]], ReadableBuffer],
    string: ReadableBuffer,
    count: int = 0,
    flags: _Flags = 0,
    *,
    timeout: float | None = None,
) -> bytes: ...
@overload
def subn(
    pattern: str | re.Pattern[str],
    repl: str | Callable[[Match[str]], str],
    string: str,
    count: int = 0,
    flags: _Flags = 0,
    *,
    timeout: float | None = None,
) -> tuple[str, int]: ...
@overload
def subn(
    pattern: bytes | re.Pattern[bytes],
    repl: ReadableBuffer | Callable[[Match[bytes]], ReadableBuffer],
    string: ReadableBuffer,
    count: int = 0,
    flags: _Flags = 0,
    *,
    timeout: float | None = None,
) -> tuple[bytes, int]: ...
