"""RE2, Rust's regex and PCRE2 themselves, through their packages in the extra `ci`."""

from __future__ import annotations

from functools import cache
from importlib import import_module
from typing import Any

MODULES = {"re2": "re2", "rust": "rurex", "pcre": "pcre2"}
_ALT_BSUX = 2


@cache
def _module(dialect: str) -> Any:
    return import_module(MODULES[dialect])


def compiled(dialect: str, pattern: str) -> Any:
    """Return the engine's pattern, or its message if it refuses."""
    module = _module(dialect)
    try:
        if dialect == "re2":
            options = module.Options()
            options.log_errors = False
            return module.compile(pattern, options)
        if dialect == "rust":
            # The package applies some of `re`'s rules to a pattern, but not to a set's members.
            return module.compile(pattern)
        # By default the package sets UCP, and ALT_BSUX, which gives `\x` and `\u` other meanings.
        unwanted = module._cy.CompileOption.UCP | _ALT_BSUX
        code = module._cy.compile(pattern, 0, unwanted)
        return module.Pattern(code, pattern, 0, False, None)
    except module.error as error:
        return str(error)


def spans(pattern: Any, text: str) -> list[tuple[int, int] | None]:
    """Return the span of the first match and of each group, in characters; or an empty list."""
    match = pattern.search(text)
    found = [match.span(number) for number in range(pattern.groups + 1)] if match else []
    return [span if span[0] >= 0 else None for span in found]
