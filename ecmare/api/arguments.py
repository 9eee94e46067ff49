"""The arguments of `compile`, checked and in canonical form. Patterns are equal if these are."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from ecmare.support.buffers import Characters, Latin1
from ecmare.support.errors import Error, PatternError
from ecmare.support.interface import ECMA, POSIX, PYTHON, Semantics
from ecmare.support.limits import checked_timeout
from ecmare.support.typing import Any, Literal, NamedTuple, TypedDict
from ecmare.syntax.dialect import Dialect
from ecmare.syntax.dialects import PARSERS, SYNTAXES, dialect_of
from ecmare.syntax.flags import UNICODE

SEMANTICS = {"ecma": ECMA, "posix": POSIX, "python": PYTHON}
SEMANTICS |= dict.fromkeys(["ecmascript", "javascript", "js"], ECMA)
ENGINES = ("auto", "spec", "derivative", "antimirov", "vm", "llmatch")

# An editor suggests the literal values, and `| str` lets a type checker pass any other string.
SemanticsName = Literal["ecma", "posix", "python"] | str
SyntaxName = Literal["ecma", "python", "ere", "bre", "boolean", "re2", "rust", "pcre"] | str
EngineName = Literal["auto", "spec", "derivative", "antimirov", "vm", "llmatch"] | str


class Options(TypedDict, total=False):
    """The keywords of `compile`."""

    semantics: SemanticsName | None
    syntax: SyntaxName
    engine: EngineName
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
    #: Whether the pattern was given as bytes, which `pattern` spells in Latin-1.
    is_bytes: bool = False

    @property
    def dialect(self) -> Dialect:
        return dialect_of(self.syntax).variant(self.semantics, self.is_bytes)

    def characters_of(self, what: str, value: object) -> Characters:
        """Check that `value` is a `str`, or a buffer for a bytes pattern. `what` names it in an error."""
        return Latin1(value, what) if self.is_bytes else checked_text(what, value)

    def as_given(self, characters: str) -> Any:
        """Return `characters` as a `str`, or as bytes if the pattern was given in bytes."""
        return characters.encode("latin-1") if self.is_bytes else characters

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
    semantics: str | None = None,
    syntax: str = "ecma",
    engine: str = "auto",
    parser: str = "native",
    timeout: float | None = None,
) -> Arguments:
    return Arguments(
        checked_text("the pattern", pattern),
        (dialect := dialect_of(one_of("syntax", syntax, SYNTAXES))).canonical_flags(flags),
        dialect.default if semantics is None else semantics_named(semantics),
        syntax,
        one_of("engine", engine, ENGINES),
        one_of("parser", parser, PARSERS),
        checked_timeout(timeout),
    )


def semantics_named(name: str) -> Semantics:
    return SEMANTICS[one_of("semantics", name, SEMANTICS)]


def two_semantics(names: Sequence[str]) -> tuple[Semantics, Semantics]:
    pair = () if isinstance(names, str) else tuple(map(semantics_named, names))
    if len(pair) != 2 or pair[0] is pair[1]:
        raise Error(f"between must be two semantics, such as ('ecma', 'python'), not {names!r}")
    return pair[0], pair[1]


def checked_str_or_bytes(pattern: str | bytes, *others: Any, **options: Any) -> Arguments:
    """Do as `checked_arguments` does, for a call that also takes a bytes pattern."""
    if isinstance(pattern, str):
        return checked_arguments(pattern, *others, **options)
    if not isinstance(pattern, bytes):
        raise TypeError(f"the pattern must be a str or bytes, not {type(pattern).__name__}")
    arguments = checked_arguments(str(pattern, "latin-1"), *others, **options)
    for pos, letter in enumerate(arguments.flags):
        if letter in "uv":
            hint = "each byte is one character; to match Unicode, decode the text and use a str"
            problem = f"a bytes pattern cannot have the flag {letter}"
            raise PatternError(problem, arguments.flags, pos, hint=hint)
    flags = arguments.dialect.flags_for_bytes(arguments.flags)
    return arguments._replace(flags=flags, is_bytes=True)


def is_of_re(pattern: object) -> bool:
    """Tell whether `re` or `ecmare.re` compiled a pattern, without importing either."""
    return (pattern.__class__.__module__, pattern.__class__.__name__) == ("re", "Pattern")


def arguments_of_re(pattern: Any, options: Options) -> Arguments | None:
    """Return the arguments equivalent to an `re.Pattern`, or None for any other object."""
    if not is_of_re(pattern):
        return None
    if options.get("syntax", "ecma") not in ("ecma", "python"):
        raise Error('a pattern compiled by re can be read only with syntax="python"')
    own = Options(syntax="python", semantics=options.get("semantics") or "python")
    if options.get("timeout") is None:
        own["timeout"] = getattr(pattern, "timeout", None)
    return checked_str_or_bytes(pattern.pattern, pattern.flags & ~UNICODE, **{**options, **own})


def checked_text(what: str, value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{what} must be a str, not {type(value).__name__}")
    return value


def one_of(name: str, value: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        checked_text(name, value)
        raise Error(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value
