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
            return module.compile(pattern)
        # By default the package sets UCP, and ALT_BSUX, which gives `\x` and `\u` other meanings.
        unwanted = module._cy.CompileOption.UCP | _ALT_BSUX
        code = module._cy.compile(pattern, 0, unwanted)
        return module.Pattern(code, pattern, 0, False, None)
    except BaseException as error:
        if not _is_a_refusal(module, error):
            raise
        return str(error)


def _is_a_refusal(module: Any, error: BaseException) -> bool:
    """rurex can panic as it words an error about a pattern beyond ASCII."""
    return isinstance(error, module.error) or type(error).__name__ == "PanicException"


def is_valid(dialect: str, pattern: str) -> bool:
    if dialect != "rust":
        return not isinstance(compiled(dialect, pattern), str)
    try:  # The package applies some of `re`'s rules to a lone pattern, but not to a set's members.
        return _module(dialect).compile_set([pattern]) is not None
    except BaseException as error:
        if not _is_a_refusal(_module(dialect), error):
            raise
        return False


def spans(pattern: Any, text: str, groups: int) -> list[tuple[int, int] | None]:
    """Return the span of the first match and of each group, in characters; or an empty list.

    Rust forgets a last group that is repeated `{0}` times, so there may be fewer than `groups`.
    """
    match = pattern.search(text)
    found = [match.span(number) for number in range(pattern.groups + 1)] if match else []
    lacking = [None] * (groups + 1 - len(found)) if found else []
    return [span if span[0] >= 0 else None for span in found] + lacking
