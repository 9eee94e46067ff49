"""From `re`'s arguments to a pattern, with `re`'s errors and warnings on the way."""

from __future__ import annotations

import re
from functools import cache

from ecmare.api import compiling
from ecmare.api.arguments import Arguments
from ecmare.api.engines import warn_of_absence
from ecmare.core.form import Core
from ecmare.core.lower import is_sure_to_lower, lower, under
from ecmare.core.rules import PERL_RULES
from ecmare.kernel import HAS_KERNEL
from ecmare.re import stdlib
from ecmare.re.objects import HandedOver, Pattern
from ecmare.support.errors import Error, MatchTimeout, PatternError
from ecmare.support.interface import PYTHON
from ecmare.support.limits import checked_timeout, in_time
from ecmare.support.typing import Any
from ecmare.syntax.dialects import dialect_of
from ecmare.syntax.flags import ASCII, LETTERS, UNICODE
from ecmare.syntax.perl.groups import NO_LOCALE
from ecmare.syntax.tree import Tree

_cache, _re_purge = compiling.CACHE, re.purge
_DIALECTS = {is_bytes: dialect_of("python").variant(PYTHON, is_bytes) for is_bytes in (False, True)}
_BITS = {letter: bit for bit, letter in LETTERS.items()}
_DEBUG, _ONLY_RES = int(re.DEBUG), int(re.LOCALE | re.DEBUG)
_LETTERED = sum(LETTERS)
_MOST_FLAGS = 2**31 - 1


class Defaults:
    #: For a pattern that is given none. `install` sets it.
    timeout: float | None = None


def compiled(pattern: Any, flags: Any, timeout: float | None = None) -> Any:
    """Do as `re._compile` does. It too is called directly by the functions that users call."""
    in_re = None
    if type(pattern) is not str and isinstance(pattern, re.Pattern):
        if flags:
            raise ValueError("cannot process flags argument with a compiled pattern")
        if type(pattern) is not re.Pattern and timeout is None:
            return pattern
        if pattern.pattern is None:  # It is a part of an `re.Scanner`, and has no source.
            return pattern
        in_re = pattern if type(pattern) is re.Pattern else None
        pattern, flags = pattern.pattern, pattern.flags
    key = pattern, flags, timeout, type(pattern)
    if (made := _cache.get(key)) is not None:
        return made
    is_typed = isinstance(pattern, (str, bytes)) and isinstance(flags, int)
    if in_re is None and (not is_typed or flags & stdlib.TEMPLATE):
        in_re = stdlib.compile_with_cache(pattern, flags)  # It raises or warns.
    made = _attempt(pattern, int(flags), checked_timeout(timeout) or Defaults.timeout)
    if type(made) is not Pattern or made._is_doubtful:
        in_re = in_re or stdlib.compile(pattern, int(flags))
        made = _settled(made, in_re)
    if not made.flags & (_DEBUG | stdlib.TEMPLATE):
        compiling.remember(key, made)
    return made


def _attempt(source: str | bytes, flags: int, timeout: float | None) -> Pattern | Error | None:
    """Return the pattern; or why there is none; or None if its flags are for `re` to deal with."""
    is_bytes = isinstance(source, bytes)
    is_ascii = is_bytes or flags & ASCII
    if flags & _ONLY_RES or not 0 <= flags <= _MOST_FLAGS or (is_ascii and flags & UNICODE):
        return None
    text = str(source, "latin-1") if isinstance(source, bytes) else str.__str__(source)
    letters = _letters(flags & _LETTERED | ASCII * is_bytes)
    if not HAS_KERNEL:
        warn_of_absence()
    try:
        tree, form = in_time(timeout, _read, text, letters, is_bytes)
    except MatchTimeout:
        raise
    except Error as refusal:
        return refusal
    for letter in tree.inline_flags:
        flags |= _BITS[letter]
    flags |= 0 if is_bytes or flags & ASCII else UNICODE
    arguments = Arguments(text, letters, PYTHON, "python", "auto", "native", timeout, is_bytes)
    made = Pattern(source, flags, arguments, tree.groups, form)
    if tree.is_doubtful:
        made._is_doubtful = True
    return made


@cache
def _letters(flags: int) -> str:
    return "".join([letter for bit, letter in LETTERS.items() if flags & bit])


def _read(text: str, letters: str, is_bytes: bool) -> tuple[Tree, Tree | Core]:
    """Return a pattern's tree, and what to run: the same, if lowering it can wait."""
    tree = _DIALECTS[is_bytes].read(text, letters)
    return tree, tree if HAS_KERNEL and is_sure_to_lower(tree) else under(PERL_RULES, lower(tree))


def _settled(made: Pattern | Error | None, in_re: re.Pattern[Any]) -> Pattern | HandedOver:
    """Return the pattern to use, now that `re` has taken it and given any warning."""
    if isinstance(made, Pattern):
        made._in_re = in_re
        return made
    if made is None or (isinstance(made, PatternError) and made.msg == NO_LOCALE):
        return HandedOver(in_re)
    raise made


def purge() -> None:
    """Empty the caches of compiled patterns."""
    _cache.clear()
    _re_purge()
