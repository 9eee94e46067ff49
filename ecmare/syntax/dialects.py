"""The way in: each `Dialect` by its name, and parsing with either parser."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

from ecmare.support.errors import UnsupportedError
from ecmare.support.loading import OnDemand
from ecmare.syntax.dialect import Dialect
from ecmare.syntax.ecma.dialect import Boolean, Ecma
from ecmare.syntax.tree import Tree

if TYPE_CHECKING:
    from ecmare.syntax.ecma import regexp_tree
    from ecmare.syntax.perl import dialect as python
    from ecmare.syntax.posix import dialect as posix
else:
    regexp_tree = OnDemand("ecmare.syntax.ecma.regexp_tree")
    posix = OnDemand("ecmare.syntax.posix.dialect")
    python = OnDemand("ecmare.syntax.perl.dialect")

SYNTAXES: dict[str, Callable[[], Dialect]] = {
    "ecma": Ecma,
    "ere": lambda: posix.Ere(),
    "boolean": Boolean,
    "bre": lambda: posix.Bre(),
    "python": lambda: python.Python(),
}
#: The syntaxes that other tools read, and among which a pattern can be translated.
DIALECTS = ("ecma", "python", "ere", "bre")
PARSERS = ("native", "regexp-tree")


@cache
def dialect_of(syntax: str) -> Dialect:
    return SYNTAXES[syntax]()


def parse(pattern: str, flags: str = "", syntax: str = "ecma", parser: str = "native") -> Tree:
    """Parse `pattern` under `flags`, which are canonical."""
    dialect = dialect_of(syntax)
    if parser != "native" and not dialect.is_javascript:
        raise UnsupportedError(f'regexp-tree cannot read syntax="{syntax}"; parser="native" can')
    dialect.check_flags(flags)
    native = dialect.read(pattern, flags)
    if parser == "native":
        return native
    return regexp_tree.parse_with_regexp_tree(native)
