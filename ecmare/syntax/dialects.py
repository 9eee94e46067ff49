"""Finding a `Dialect` by its name, and parsing with our own parser or with regexp-tree."""

from __future__ import annotations

from collections.abc import Callable

from ecmare.support.errors import UnsupportedError
from ecmare.support.importing import imports_once
from ecmare.syntax.dialect import Dialect
from ecmare.syntax.ecma.dialect import Boolean, Ecma
from ecmare.syntax.tree import Tree

SYNTAXES = ("ecma", "ere", "boolean", "bre", "python", "re2", "rust", "pcre")
#: The syntaxes that other tools read, and among which a pattern can be translated.
DIALECTS = ("ecma", "python", "ere", "bre", "re2", "rust", "pcre")
PARSERS = ("native", "regexp-tree")


@imports_once
def dialect_of(syntax: str) -> Dialect:
    if syntax == "python":
        from ecmare.syntax.perl.dialect import PYTHON_SYNTAX

        return PYTHON_SYNTAX
    if syntax in ("re2", "rust", "pcre"):
        from ecmare.syntax.engines.dialect import ENGINES

        return ENGINES[syntax]
    if syntax in ("ere", "bre"):
        from ecmare.syntax.posix.dialect import Bre, Ere

        return Ere() if syntax == "ere" else Bre()
    return {"ecma": Ecma, "boolean": Boolean}[syntax]()


def parse(
    pattern: str, flags: str = "", syntax: str | Dialect = "ecma", parser: str = "native"
) -> Tree:
    """Parse `pattern` under `flags`, which are canonical."""
    dialect = dialect_of(syntax) if isinstance(syntax, str) else syntax
    if parser != "native" and not dialect.is_javascript:
        problem = f'regexp-tree cannot read syntax="{dialect.name}"'
        raise UnsupportedError(f'{problem}; parser="native" can')
    dialect.check_flags(flags)
    native = dialect.read(pattern, flags)
    return native if parser == "native" else _regexp_tree()(native)


@imports_once
def _regexp_tree() -> Callable[[Tree], Tree]:
    from ecmare.syntax.ecma.regexp_tree import parse_with_regexp_tree

    return parse_with_regexp_tree
