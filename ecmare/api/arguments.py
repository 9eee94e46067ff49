"""The arguments of `compile`, checked and in canonical form. They are a pattern's identity."""

# The annotations here are evaluated: `typing` would compile postponed ones, which slows the import.
from collections.abc import Collection
from typing import NamedTuple, TypedDict

from ecmare.support.errors import Error
from ecmare.support.interface import ECMA, POSIX, Semantics
from ecmare.support.limits import checked_timeout
from ecmare.syntax.dialect import Dialect
from ecmare.syntax.dialects import PARSERS, SYNTAXES, dialect_of
from ecmare.syntax.flags import canonical_flags

SEMANTICS = {"ecma": ECMA, "posix": POSIX, "ecmascript": ECMA, "javascript": ECMA, "js": ECMA}
ENGINES = ("auto", "spec", "derivative", "antimirov", "vm", "llmatch")


class Options(TypedDict, total=False):
    """The keywords of `compile`."""

    semantics: str
    syntax: str
    engine: str
    parser: str
    timeout: float | None


class Arguments(NamedTuple):
    pattern: str
    flags: str = ""
    semantics: Semantics = ECMA
    syntax: str = "ecma"
    engine: str = "auto"
    parser: str = "native"
    timeout: float | None = None

    @property
    def dialect(self) -> Dialect:
        return dialect_of(self.syntax)

    def options(self) -> Options:
        return Options(
            semantics=self.semantics.value,
            syntax=self.syntax,
            engine=self.engine,
            parser=self.parser,
            timeout=self.timeout,
        )


def checked_arguments(
    pattern: str,
    flags: str | int = "",
    semantics: str = "ecma",
    syntax: str = "ecma",
    engine: str = "auto",
    parser: str = "native",
    timeout: float | None = None,
) -> Arguments:
    return Arguments(
        checked_text("the pattern", pattern),
        canonical_flags(flags),
        SEMANTICS[_one_of("semantics", semantics, SEMANTICS)],
        _one_of("syntax", syntax, SYNTAXES),
        _one_of("engine", engine, ENGINES),
        _one_of("parser", parser, PARSERS),
        checked_timeout(timeout),
    )


def checked_text(what: str, value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{what} must be a str, not {type(value).__name__}")
    return value


def _one_of(name: str, value: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        checked_text(name, value)
        raise Error(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value
