"""All that `ecmare.re` uses of `re`'s private names. They are the same from Python 3.11 to 3.14.

`re` is asked to word errors and warnings. It gives a warning a fixed number of frames above its own
parser, so each of these must be called from as deep as `re` would call it, for the user's line to
be named.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from ecmare.support.typing import Any

module: Any = re

#: Compiles with no cache. It is to be called two frames below the user's.
compile: Callable[[Any, Any], re.Pattern[Any]] = module._compiler.compile
#: What `re`'s own functions call, before `install` replaces it.
compile_with_cache: Callable[[Any, Any], re.Pattern[Any]] = module._compile
#: `re.TEMPLATE`, which Python 3.13 removes.
TEMPLATE = int(getattr(re, "TEMPLATE", 0))


def check_template(template: object, pattern: object) -> None:
    module._parser.parse_template(template, pattern)


def wrong_piece(index: int, piece: object, is_bytes: bool) -> TypeError:
    """Return the error with which `re` fails to join the pieces of a result."""
    expected = "a bytes-like object" if is_bytes else "str instance"
    return TypeError(f"sequence item {index}: expected {expected}, {type(piece).__name__} found")
