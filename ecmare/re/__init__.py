"""`re`, without catastrophic backtracking: `import ecmare.re as re`.

It has the names of the running interpreter's `re`, and gives their results, warnings and errors.
`compile` and the functions also take a `timeout`, and `install` puts a whole process on it.
"""

import re as _re
from re import (
    ASCII,
    DEBUG,
    DOTALL,
    IGNORECASE,
    LOCALE,
    MULTILINE,
    NOFLAG,
    UNICODE,
    VERBOSE,
    A,
    I,
    L,
    M,
    RegexFlag,
    S,
    U,
    X,
    error,
    escape,
)

from ecmare.re.compiling import compiled as _compile
from ecmare.re.compiling import purge
from ecmare.re.functions import (
    compile,
    findall,
    finditer,
    fullmatch,
    match,
    search,
    split,
    sub,
    subn,
)
from ecmare.re.installing import install, uninstall
from ecmare.re.objects import Match, Pattern
from ecmare.re.scanner import Scanner

if hasattr(_re, "template"):  # Python 3.13 removes it.
    from ecmare.re.functions import template

__all__ = list(_re.__all__)


def __getattr__(name: str) -> object:
    """Give `re`'s other names, which vary with the version: `PatternError`, `T`, `_parser`."""
    if name.startswith("__") and name != "__version__":
        raise AttributeError(f"module 'ecmare.re' has no attribute {name!r}")
    return getattr(_re, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *dir(_re)})
