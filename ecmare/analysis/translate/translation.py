"""`translate`: read, write, and then prove that what was written finds the same match."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

from ecmare.analysis.answers import PROOF, Answer
from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.deciding.outlines import outline
from ecmare.analysis.deciding.rivals import Rivals
from ecmare.analysis.generating.generator import probes
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.translate.repairs import repaired
from ecmare.analysis.translate.writer import Written
from ecmare.analysis.translate.writing import write
from ecmare.api.arguments import Arguments, checked_arguments, one_of
from ecmare.api.compiling import Flags
from ecmare.api.parsed import Parsed
from ecmare.support import limits
from ecmare.support.interface import public
from ecmare.syntax.dialect import Dialect
from ecmare.syntax.dialects import DIALECTS, dialect_of, parse

DialectName = Literal["ecma", "python", "ere", "bre"] | str
#: A search with a backreference can be exponential, so the texts that are tried on one are short.
_LONGEST_TRIED = 16


@dataclass(frozen=True)
class Translation:
    """A pattern for another dialect, and whether it finds the same match as the original."""

    __module__ = "ecmare"

    pattern: str
    #: Letters. A pattern for Python carries its own, and has none here.
    flags: str
    #: The new number of each old group.
    groups: dict[int, int]
    #: A shortest text on which the two differ, or a proof of none.
    answer: Answer


class Port(NamedTuple):
    """A translation, with the two patterns that its answer is about."""

    translation: Translation
    rivals: Rivals


@public
def translate(
    pattern: str,
    flags: Flags = "",
    *,
    source: DialectName = "ecma",
    target: DialectName,
    groups: bool = False,
    timeout: float | None = None,
) -> Translation:
    """Write a pattern in another dialect: "ecma", "python", "ere" or "bre".

    The answer is about the span of the first match; with `groups`, about its groups too.
    """
    own, other = (
        dialect_of(one_of(*pair, DIALECTS)) for pair in (("source", source), ("target", target))
    )
    arguments = checked_arguments(pattern, flags, own.native.value, source, timeout=timeout)
    with limits.Deadline(timeout):
        return port(Parsed.read(arguments, quiet=True), other, groups, Effort()).translation


def port(parsed: Parsed, target: Dialect, groups: bool, effort: Effort) -> Port:
    source = portable(parsed.arguments, parsed)
    if parsed.arguments.syntax == target.name:
        arguments, numbers = parsed.arguments, {number: number for number in source.groups}
        written = _with_flags(target, arguments.pattern, arguments.flags)
        return Port(Translation(*written, numbers, PROOF), Rivals(source, source, groups))
    meant = source.by_code_point()
    plain = _checked(source, write(meant, target), target, groups, effort)
    can_repair = plain.rivals.have_automata and source.semantics is not target.native
    if plain.translation.answer.witness is None or not can_repair:
        return plain
    better = repaired(meant, target.native, groups, effort)
    return _checked(source, write(better, target), target, groups, effort) if better else plain


def portable(arguments: Arguments, read: Parsed | None = None) -> Analysed:
    """Read a pattern, unless it is `read` already, with ecmare's Unicode in place of an interpreter's.

    Two engines seldom have the same version. To translate `\\w` by listing the letters that one of them
    lacks would serve nobody.
    """
    dialect = arguments.dialect.portable
    if read is None or dialect is not arguments.dialect:
        read = Parsed(arguments, parse(arguments.pattern, arguments.flags, dialect))
    return Analysed(read)


def rests_on_unicode_version(side: Analysed) -> bool:
    """Tell whether the running interpreter lacks some character that a side of a `Port` relies on."""
    arguments = side.parsed.arguments
    if arguments.dialect.portable is arguments.dialect:
        return False
    return outline(side.root) != outline(Analysed(Parsed.read(arguments)).root)


def _with_flags(dialect: Dialect, pattern: str, flags: str) -> tuple[str, str]:
    """`d`, `g` and `y` are about the calls, so they never go into a pattern."""
    inline = "".join(flag for flag in flags if flag not in "dgy")
    pattern, kept = dialect.printer().with_flags(pattern, inline)
    return pattern, "".join(sorted(kept + "".join(set(flags) - set(inline))))


def _tried(rivals: Rivals) -> Answer:
    """With no automaton there is no proof, but a few texts may still show a difference."""
    texts = [text for text in probes(rivals.a, rivals.b) if len(text) <= _LONGEST_TRIED]
    return Answer(next(filter(rivals.differ_on, texts), None), False)


def _checked(
    source: Analysed, written: Written, target: Dialect, groups: bool, effort: Effort
) -> Port:
    """Read back what was written, as the target would, and compare that with the source."""
    old = source.parsed.arguments
    calls = [flag for flag in old.flags if flag in "dg" and target.is_javascript]
    flags = "".join(sorted([*written.flags, *calls]))
    arguments = old._replace(
        pattern=written.pattern, flags=flags, syntax=target.name, semantics=target.native
    )
    result = portable(arguments)
    result.groups = list(written.groups.values())
    rivals = Rivals(source, result, groups)
    answer = rivals.answer(effort) if rivals.have_automata else _tried(rivals)
    return Port(Translation(written.pattern, flags, written.groups, answer), rivals)
