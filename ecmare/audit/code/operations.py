"""The operators and methods that are folded. Each refuses a result that would be huge."""

from __future__ import annotations

import ast
import operator
import re
import string
import textwrap
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ecmare.audit.code.values import Computed, Entries, Items
from ecmare.syntax.ecma.escaping import escape

LONGEST = 1_000_000
_WIDE_FIELD = re.compile(r"%[-+ #.]{0,5}(?:\d{4}|\*)|\{[^{}:]{0,40}:[^{}]{0,9}(?:\d{4}|\{)")
_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.BitOr: operator.or_,
    ast.BitAnd: operator.and_,
    ast.Mod: operator.mod,
    ast.Mult: operator.mul,
}
_TEXT_METHODS = {"strip", "lstrip", "rstrip", "lower", "upper", "split", "splitlines", "join"}
_TEXT_METHODS |= {"replace", "encode", "decode", "removeprefix", "removesuffix"}
#: Functions of plain values, and constants, by their full names.
FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{each.__name__: each for each in (chr, ord, str, len, list, tuple, sorted)},
    "re.escape": re.escape,
    "textwrap.dedent": textwrap.dedent,
    "RegExp.escape": escape,
}
CONSTANTS: dict[str, object] = {
    **{f"re.{name}": flag for name, flag in re.RegexFlag.__members__.items()},
    **{f"string.{name}": text for name, text in vars(string).items() if type(text) is str},
}


def checked(compute: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
    """Call a function on plain values. What would fail in the user's program has no value."""
    try:
        result = compute(*arguments, **keywords)
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        raise Computed from None
    if isinstance(result, str | bytes | list | tuple) and len(result) > LONGEST:
        raise Computed
    return (
        Items(result, is_tuple=type(result) is tuple) if type(result) in (list, tuple) else result
    )


def joined_collections(a: Items | Entries, b: object) -> Items | Entries:
    if isinstance(a, Items) and isinstance(b, Items) and len(a.items) + len(b.items) <= LONGEST:
        return Items([*a.items, *b.items], a.whole and b.whole, a.is_tuple)
    if isinstance(a, Entries) and isinstance(b, Entries):
        return Entries({**a.entries, **b.entries}, a.whole and b.whole)
    raise Computed


def binary(op: ast.operator, a: Any, b: Any) -> Any:
    if type(op) not in _OPERATORS:
        raise Computed
    if type(op) is ast.Mod:
        _check_widths(a)
    elif type(op) is ast.Mult and _size(a) * _size(b) > LONGEST:
        raise Computed
    elif type(op) is ast.Add and isinstance(a, re.RegexFlag) and isinstance(b, re.RegexFlag):
        return re.RegexFlag(int(a) + int(b))
    return checked(_OPERATORS[type(op)], a, b)


def formatted(template: str, arguments: Sequence[Any], keywords: Mapping[str, Any]) -> Any:
    _check_widths(template)
    return checked(string.Formatter().vformat, template, arguments, keywords)


def text_method(text: str | bytes, name: str, arguments: Sequence[Any]) -> Any:
    may_grow = name in ("replace", "join") and arguments
    if name not in _TEXT_METHODS or (may_grow and len(text) * _size(arguments[-1]) > 10 * LONGEST):
        raise Computed
    return checked(checked(getattr, text, name), *arguments)


def _size(value: Any) -> int:
    return abs(value) if isinstance(value, int) else int(checked(len, value))


def _check_widths(template: object) -> None:
    if _WIDE_FIELD.search(template if isinstance(template, str) else repr(template)):
        raise Computed
