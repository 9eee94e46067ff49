"""`translate`: read, write, and then prove that what was written finds the same match."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

from ecmare.analysis.answers import PROOF, Answer
from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.deciding.outlines import outline
from ecmare.analysis.deciding.rivals import SEARCHES_BY, Rivals
from ecmare.analysis.generating.generator import probes
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.translate.lookarounds import without_lookarounds
from ecmare.analysis.translate.repairs import repaired
from ecmare.analysis.translate.spelling import read
from ecmare.analysis.translate.writer import Written
from ecmare.analysis.translate.writing import write
from ecmare.api.arguments import Arguments, checked_arguments, one_of
from ecmare.api.compiling import Flags
from ecmare.api.parsed import Parsed
from ecmare.core import form
from ecmare.support import limits
from ecmare.support.errors import Error, PatternError, UnsupportedError
from ecmare.support.interface import POSIX, public
from ecmare.syntax import tree
from ecmare.syntax.common import common_to
from ecmare.syntax.dialect import Dialect
from ecmare.syntax.dialects import DIALECTS, dialect_of, parse

DialectName = Literal["ecma", "python", "ere", "bre", "re2", "rust", "pcre"] | str
#: A search with a backreference can be exponential, so the texts that are tried on one are short.
_LONGEST_TRIED = 16
#: A shorter translation must save this many characters. Its witness gets this share of the budget.
_WORTH_SHOWING, _FOR_A_SHORTER = 10, 0.1
_TOO_LARGE = "No pattern of a reasonable size was found that accepts the same texts without it."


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
    """A translation, with the two patterns that its answer is about.

    Of several targets, the second pattern is in the first for which there is no proof, if there is one.
    """

    translation: Translation
    rivals: Rivals


@public
def translate(
    pattern: str,
    flags: Flags = "",
    *,
    source: DialectName = "ecma",
    target: DialectName | Sequence[DialectName],
    groups: bool = False,
    by: Literal["test", "search", "groups"] | str | None = None,
    timeout: float | None = None,
) -> Translation:
    """Write a pattern in another dialect, or in one spelling that is right in several.

    The dialects are "ecma", "python", "ere", "bre", "re2", "rust" and "pcre". The answer is about whether a
    search succeeds, by "test"; about the span of its match, by "search", which is the default; or about
    the groups too, by "groups" or with `groups`.
    """
    own = dialect_of(one_of("source", source, DIALECTS))
    arguments = checked_arguments(pattern, flags, own.native.value, source, timeout=timeout)
    other, by = target_named(target), compared_by(by, groups)
    with limits.Deadline(timeout):
        return port(Parsed.read(arguments, quiet=True), other, by, Effort()).translation


def target_named(target: str | Sequence[str]) -> Dialect:
    names = [target] if isinstance(target, str) else list(target)
    if not names:
        raise Error("target must name at least one dialect")
    return common_to(tuple(one_of("target", name, DIALECTS) for name in names))


def compared_by(by: str | None, groups: bool) -> str:
    if groups and by not in (None, "groups"):
        raise Error(f"to compare the groups is to compare by groups, and not by {by}")
    return "groups" if groups else "search" if by is None else one_of("by", by, SEARCHES_BY)


def port(
    parsed: Parsed, target: Dialect, by: str, effort: Effort, *, as_meant: bool = False
) -> Port:
    """`as_meant`, a pattern without `u` is taken to read whole characters."""
    source = portable(parsed.arguments, parsed)
    if parsed.arguments.syntax == target.name and _is_right_everywhere(parsed.arguments, target):
        arguments, numbers = parsed.arguments, {number: number for number in source.groups}
        written = _with_flags(target, arguments.pattern, arguments.flags)
        return Port(Translation(*written, numbers, PROOF), Rivals.by(source, source, by))
    target = target.portable if parsed.arguments.syntax == target.name else target
    meant = source.by_code_point()
    check = partial(_checked, meant if as_meant else source, target=target, by=by, effort=effort)
    best: Port | UnsupportedError | None = None
    for variant in _variants(meant, target, by, effort):
        try:
            written_out = write(variant, target)
        except UnsupportedError as refusal:
            best = best or refusal
            continue
        made = check((variant is meant and _as_it_stands(meant, target)) or written_out)
        if made.translation.answer.witness is None or not made.rivals.have_automata:
            return made
        # Where the flag u is lacking, even the best translation has a witness.
        if (
            meant.lowered is not source.lowered
            and not as_meant
            and _is_faithful(meant, made, effort)
        ):
            return made
        best = made
    if isinstance(best, Port):
        return best
    assert best is not None
    has_lookaround = tree.Lookaround in map(type, tree.walk(parsed.tree.root))
    if has_lookaround and target.native is not POSIX and not target.printer().can.lookarounds:
        advice = 'If it only matters whether a search succeeds, by="test" may remove it.'
        raise UnsupportedError(f"{best}\n{_TOO_LARGE if by == 'test' else advice}")
    raise best


def _variants(meant: Analysed, target: Dialect, by: str, effort: Effort) -> Iterator[Analysed]:
    """Yield the pattern, and then rewrites of it that the target may be able to follow."""
    yield meant
    if meant.root.features & form.NEEDS_BACKTRACKING:
        return
    starts = [meant]
    if not target.printer().can.lookarounds and (by == "test" or target.native is not POSIX):
        starts += without_lookarounds(meant, by_test=False)
        yield from without_lookarounds(meant, by_test=by == "test")
    natives = dict.fromkeys(each.native for each in target.members if by != "test")
    for native in (each for each in natives if each is not meant.semantics):
        with suppress(UnsupportedError):
            write(starts[-1], target)
            yield from filter(None, [repaired(starts[-1], native, by == "groups", effort)])


def _is_faithful(meant: Analysed, made: Port, effort: Effort) -> bool:
    rivals = made.rivals.like(meant, made.rivals.b)
    return not rivals.differ_on(made.translation.answer.witness or "") and (
        rivals.answer(effort).witness is None
    )


def _is_right_everywhere(arguments: Arguments, dialect: Dialect) -> bool:
    return read(dialect, arguments.flags, arguments.pattern) is not None


def _as_it_stands(meant: Analysed, target: Dialect) -> Written | None:
    """Return the user's own text, if it plainly means the same in the target."""
    printer, arguments = target.printer(), meant.parsed.arguments
    inline = set(arguments.flags) - set("dguv")
    # Some engines' packages apply `re`'s rules to inline flags, so those are always written afresh.
    has_inline = not arguments.dialect.is_javascript and "(?" in arguments.pattern.replace(
        "(?:", ""
    )
    if not printer.keeps_spelling or has_inline or inline - set(printer.optional_flags):
        return None
    flags = "".join(sorted([*inline, *printer.fixed_flags]))
    found = read(target, flags, arguments.pattern)
    if found is None or printer.objection(arguments.pattern, flags):
        return None
    if outline(found, meant.groups) != outline(meant.root, meant.groups):
        return None
    return Written(*printer.with_flags(arguments.pattern, flags), {n: n for n in meant.groups})


def shorter(made: Port, target: Dialect, by: str) -> Port | None:
    """Return a translation that is much shorter than an exact one, and wrong only on rare characters."""
    meant, effort = made.rivals.a.by_code_point(), Effort()
    effort.leave(_FOR_A_SHORTER)
    with suppress(UnsupportedError):
        written, exact = write(meant, target, loosely=True), made.translation.pattern
        is_worth_it = len(written.pattern) + _WORTH_SHOWING <= len(exact)
        if is_worth_it and write(meant, target).pattern == exact:  # So nothing else was mended.
            return _checked(meant, written, target, by, effort)
    return None


def portable(arguments: Arguments, known: Parsed | None = None) -> Analysed:
    """Read a pattern, unless it is `known` already, with ecmare's Unicode in place of an interpreter's.

    Two engines seldom have the same version. To translate `\\w` by listing the letters that one of them
    lacks would serve nobody.
    """
    dialect = arguments.dialect.portable
    if known is None or dialect is not arguments.dialect:
        known = Parsed(arguments, parse(arguments.pattern, arguments.flags, dialect))
    return Analysed(known)


def _with_flags(dialect: Dialect, pattern: str, flags: str) -> tuple[str, str]:
    """`d`, `g` and `y` are about the calls, so they never go into a pattern."""
    inline = "".join(flag for flag in flags if flag not in "dgy")
    pattern, kept = dialect.printer().with_flags(pattern, inline)
    return pattern, "".join(sorted(kept + "".join(set(flags) - set(inline))))


def decided(rivals: Rivals, effort: Effort) -> Answer:
    """With no automaton there is no proof, but a few texts may still show a difference."""
    if rivals.have_automata:
        return rivals.answer(effort)
    texts = [text for text in probes(rivals.a, rivals.b) if len(text) <= _LONGEST_TRIED]
    return Answer(next(filter(rivals.differ_on, texts), None), False)


def read_back(pattern: str, flags: str, member: Dialect, target: Dialect) -> Analysed:
    """Read a translation as one of its targets does. Among several, the flags are JavaScript's alone."""
    own = flags * (member is target or member.is_javascript)
    try:
        return portable(Arguments(pattern, own, member.native, member.name))
    except PatternError as error:
        raise UnsupportedError(f"{member.title} would refuse the translation: {error}") from None


def _checked(source: Analysed, written: Written, target: Dialect, by: str, effort: Effort) -> Port:
    """Read back what was written, as each target would, and compare that with the source."""
    old = source.parsed.arguments
    calls = [flag for flag in old.flags if flag in "dg" and target.is_javascript]
    flags = "".join(sorted([*written.flags, *calls * (len(target.members) == 1)]))
    ports = []
    for member in target.members:
        result = read_back(written.pattern, flags, member, target)
        result.groups = list(written.groups.values())
        rivals = Rivals.by(source, result, by)
        answer = decided(rivals, effort)
        ports.append(Port(Translation(written.pattern, flags, written.groups, answer), rivals))
        if answer.witness is not None:
            return ports[-1]
    return next((each for each in ports if each.translation.answer != PROOF), ports[0])
