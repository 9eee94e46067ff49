"""Spelling a set or an assertion in a dialect, under some flags.

Each way of writing one is read back by the dialect's own parser. So nothing here needs to know what
`\\w`, `$` or the flag `i` mean there.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from ecmare.analysis import assertions
from ecmare.analysis.assertions import Context
from ecmare.analysis.outlines import is_last_line_end
from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.lower import lower
from ecmare.core.rewrites import merge_sets
from ecmare.support.errors import PatternError, UnsupportedError
from ecmare.syntax.dialect import Dialect
from ecmare.unicode.charset import ASCII, CODE_POINTS, EDGE, NONE, SURROGATES, CharSet

#: An assertion that is right on these is the nearest that a dialect has.
_EVERYDAY = CharSet.between(0x20, 0x7E) | CharSet.of("\t\n") | CharSet.single(EDGE)
_LINE_FEED = CharSet.of("\n")
#: A set of up to this many characters is shortened by what the flag `i` adds.
_SMALL = 2000
#: A class is near enough to a set that it lacks, or exceeds, by up to one part in this many.
_NEAR = 20


class Spelt(NamedTuple):
    text: str
    is_exact: bool = True


@lru_cache(maxsize=4096)
def _read(dialect: Dialect, flags: str, text: str) -> Expr | None:
    try:
        return lower(dialect.read(text, flags)).root
    except (PatternError, UnsupportedError):
        return None


@lru_cache(maxsize=1024)
def spell_set(dialect: Dialect, flags: str, wanted: CharSet, written: str) -> Spelt | None:
    """Spell a set, as it was `written` if that is right here too."""
    return Speller(dialect, flags, familiar=written).set(wanted, written)


class Speller:
    def __init__(self, dialect: Dialect, flags: str, familiar: str = "") -> None:
        self._dialect, self._printer, self._flags = dialect, dialect.printer(familiar), flags

    def _set_of(self, text: str) -> CharSet | None:
        expr = _read(self._dialect, self._flags, text)
        expr = merge_sets(expr.body) if type(expr) is form.Capture else expr
        return expr.set if type(expr) is form.Chars else None

    def set(self, wanted: CharSet, written: str) -> Spelt | None:
        printer = self._printer
        if len(wanted) == 1:
            own = [printer.character(wanted.bounds[0])]
        elif len(written) == 1 and ord(written) in wanted:
            own = [printer.character(ord(written)), written]
        else:
            own = [written] if written.startswith("[") else []
        for text in (*own, *printer.sets):
            if self._set_of(text) == wanted and printer.runs_well(text):
                return Spelt(text)
        exact = [text for text in {*own, *self._brackets(wanted)} if self._set_of(text) == wanted]
        best = min(exact, key=lambda t: (not printer.runs_well(t), len(t), t), default=None)
        if best is not None and (printer.is_perl_like or printer.runs_well(best)):
            return Spelt(best)
        near = next(self._approximations(wanted), None)
        return Spelt(near, False) if near else None if best is None else Spelt(best)

    def _brackets(self, wanted: CharSet) -> Iterator[str]:
        for negated, listed in ((False, wanted), (True, CODE_POINTS - wanted)):
            for names, rest in (([], listed), self._with_classes(listed)):
                yield from self._abridged(names, rest, negated)

    def _classes(self) -> Iterator[tuple[str, CharSet]]:
        return ((name, self._set_of(f"[{name}]") or NONE) for name in self._printer.classes)

    def _with_classes(self, listed: CharSet) -> tuple[list[str], CharSet]:
        """Return the classes that shorten a list of characters, and what they leave of it."""
        names, rest = [], listed
        for name, members in sorted(self._classes(), key=lambda pair: -len(pair[1])):
            if (
                members <= listed
                and len(rest & members) > 2
                and len((rest - members).bounds) < len(rest.bounds)
            ):
                names.append(name)
                rest -= members
        return names, rest

    def _abridged(self, names: Sequence[str], members: CharSet, negated: bool) -> Iterator[str]:
        """Yield a bracket without what the flags add, as far as reading it back tells, and a full one."""

        def spelt(listed: CharSet) -> str | None:
            if len(listed) == 1 and not (names or negated):
                return self._printer.character(listed.bounds[0])
            return self._printer.bracket(names, listed, negated)

        fewest = members - _LINE_FEED if negated and "m" in self._flags else members
        if "i" in self._flags and len(members) < _SMALL:
            letters = set(map(chr, members))
            fewest -= CharSet.of(
                "".join(c for c in letters if c.upper().lower()[0] in letters - {c})
            )
        if fewest != members and (found := self._set_of(spelt(fewest) or "")) is not None:
            lacking = members & found if negated else members - found
            yield from filter(None, [spelt(fewest | lacking)])
        yield from filter(None, [spelt(members)])

    def _approximations(self, wanted: CharSet) -> Iterator[str]:
        """Yield what is right on ASCII and nearly right beyond, for a dialect with no escapes."""
        if self._printer.is_perl_like:
            return
        for negated, listed in ((False, wanted), (True, CODE_POINTS - wanted)):
            beyond = listed - ASCII - SURROGATES
            choices: list[tuple[Sequence[str], CharSet]] = [
                ([name], (listed & ASCII) - members)
                for name, members in self._classes()
                if len((beyond - members) | (members - listed)) * _NEAR < len(beyond)
            ]
            for names, rest in choices + [([], listed)] * (not listed.isdisjoint(SURROGATES)):
                for text in filter(self._printer.runs_well, self._abridged(names, rest, negated)):
                    if (self._set_of(text) or NONE) & ASCII == wanted & ASCII:
                        yield text

    def _anchors(self) -> Iterator[tuple[str, Expr]]:
        for text in self._printer.assertions:
            expr = _read(self._dialect, self._flags, text)
            assert expr is not None
            yield text, expr

    def last_line_end(self) -> str | None:
        return next((text for text, expr in self._anchors() if is_last_line_end(expr)), None)

    def assertion(
        self, wanted: Expr, context: Context, among: Container[str] | None = None
    ) -> str | None:
        """Return an anchor that holds just where a simple assertion does, within its context."""
        for text, expr in self._anchors():
            is_eligible = (among is None or text in among) and assertions.is_simple(expr)
            if is_eligible and assertions.condition(expr, context) == assertions.condition(
                wanted, context
            ):
                return text
        return None

    def nearest_assertion(self, wanted: Expr, context: Context) -> str | None:
        """Return an anchor that is right at least between everyday characters."""
        before, after = (each & _EVERYDAY or each for each in context)
        return self.assertion(wanted, Context(before, after))
