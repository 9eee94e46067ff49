"""Spelling a set in a dialect, under some flags.

Each way of writing one is read back by the dialect's own parser. So nothing here needs to know what
`\\w`, `.` or the flag `i` mean there.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from ecmare.analysis.deciding.outlines import outline
from ecmare.core import form
from ecmare.core.form import TEXT_END, Expr
from ecmare.core.lower import lower
from ecmare.core.rewrites import merge_sets
from ecmare.support.errors import PatternError, UnsupportedError
from ecmare.support.limits import check_deadline
from ecmare.syntax.dialect import Dialect
from ecmare.unicode.charset import (
    ASCII,
    CODE_POINTS,
    CODE_UNITS,
    LINE_FEED,
    NONE,
    SURROGATES,
    CharSet,
)

#: Under the flag `i`, a set of up to this many characters is spelt with one case of each letter.
_SMALL = 2000
#: A named class may stand in for a set if they differ in at most one character in this many.
_NEAR = 20
#: A spelling is nearly right if it is right on these, and wrong on this few others.
_COMMON, _FEW = CharSet.between(0x20, 0x7E) | CharSet.of("\t\n\r"), 32


class Spelt(NamedTuple):
    text: str
    is_exact: bool = True


@lru_cache(maxsize=4096)
def readings(dialect: Dialect, flags: str, text: str) -> Sequence[Expr]:
    """Return what a text means to each reader of a dialect, or nothing if one refuses it."""
    try:
        return [lower(each.read(text, own)).root for each, own in dialect.readers(flags)]
    except (PatternError, UnsupportedError):
        return []


@lru_cache(maxsize=4096)
def read(dialect: Dialect, flags: str, text: str) -> Expr | None:
    """Return what a text means, if all the readers of a dialect agree."""
    if not (found := readings(dialect, flags, text)):
        return None
    first, *others = found
    if not all(outline(each) == outline(first) for each in others):
        return None
    return TEXT_END if outline(first) == outline(TEXT_END) else first


@lru_cache(maxsize=1024)
def spell_set(dialect: Dialect, flags: str, wanted: CharSet, written: str) -> Spelt | None:
    """Spell a set, as it was `written` if that is right here too."""
    return _Speller(dialect, flags, familiar=written).set(wanted, written)


def spell_set_nearly(dialect: Dialect, flags: str, wanted: CharSet, written: str) -> str | None:
    """Return a short spelling that is wrong only on rare characters, if there is one."""
    speller = _Speller(dialect, flags, familiar=written)
    for text in (written, *dialect.printer().sets):
        if (found := speller.set_of(text)) and found & _COMMON == wanted & _COMMON:
            odd = (found - wanted) | (wanted - found)
            if len(odd) <= _FEW or (text == written and len(odd) * _NEAR < len(wanted)):
                return text
    return None


class _Speller:
    def __init__(self, dialect: Dialect, flags: str, familiar: str) -> None:
        self._dialect, self._printer, self._flags = dialect, dialect.printer(familiar), flags
        is_by_unit = dialect.is_javascript and {*flags}.isdisjoint("uv")
        self._everything = CODE_UNITS if is_by_unit else CODE_POINTS

    def set_of(self, text: str) -> CharSet | None:
        check_deadline()
        expr = read(self._dialect, self._flags, text)
        expr = merge_sets(expr.body) if type(expr) is form.Capture else expr
        return expr.set if type(expr) is form.Chars else None

    def _runs_well(self, text: str) -> bool:
        return self._printer.objection(text, self._flags) is None

    def set(self, wanted: CharSet, written: str) -> Spelt | None:
        printer = self._printer
        if len(wanted) == 1:
            own = [one := printer.character(wanted.bounds[0]), f"[{one}]"]
        elif len(written) == 1 and ord(written) in wanted:
            own = [printer.character(ord(written)), written]
        else:
            own = [written, printer.tidied(written)] if written.startswith("[") else []
        own = [written] * (printer.keeps_spelling and written.startswith(("\\", "["))) + own
        for text in (*own, *printer.sets):
            if self.set_of(text) == wanted and self._runs_well(text):
                return Spelt(text)
        exact = [text for text in {*own, *self._brackets(wanted)} if self.set_of(text) == wanted]
        best = min(exact, key=lambda t: (not self._runs_well(t), len(t), t), default=None)
        if best is not None and (printer.can.escapes or self._runs_well(best)):
            return Spelt(best)
        near = next(self._approximations(wanted), None)
        return Spelt(near, False) if near else None if best is None else Spelt(best)

    def _brackets(self, wanted: CharSet) -> Iterator[str]:
        for negated, listed in ((False, wanted), (True, self._everything - wanted)):
            for names, rest in (([], listed), self._with_classes(listed)):
                yield from self._abridged(names, rest, negated)

    def _classes(self) -> Iterator[tuple[str, CharSet]]:
        return ((name, self.set_of(f"[{name}]") or NONE) for name in self._printer.classes)

    def _with_classes(self, listed: CharSet) -> tuple[list[str], CharSet]:
        """Return the classes that shorten a list of characters, and what they leave of it."""
        names, rest = [], listed
        usable = (pair for pair in self._classes() if self._runs_well(f"[{pair[0]}]"))
        for name, members in sorted(usable, key=lambda pair: -len(pair[1])):
            is_shorter = len((rest - members).bounds) < len(rest.bounds)
            if members <= listed and len(rest & members) > 2 and is_shorter:
                names.append(name)
                rest -= members
        return names, rest

    def _abridged(self, names: Sequence[str], members: CharSet, negated: bool) -> Iterator[str]:
        """Yield a class that leaves out the characters which the flags imply, and then a full one."""

        def spelt(listed: CharSet) -> str | None:
            check_deadline()
            if len(listed) == 1 and not (names or negated):
                return self._printer.character(listed.bounds[0])
            return self._printer.bracket(names, listed, negated)

        fewest = members - LINE_FEED if negated and "m" in self._flags else members
        if "i" in self._flags and len(members) < _SMALL:
            letters = set(map(chr, members))
            fewest -= CharSet.of(
                "".join(c for c in letters if c.upper().lower()[0] in letters - {c})
            )
        if fewest != members and (found := self.set_of(spelt(fewest) or "")) is not None:
            lacking = members & found if negated else members - found
            yield from filter(None, [spelt(fewest | lacking)])
        yield from filter(None, [spelt(members)])

    def _approximations(self, wanted: CharSet) -> Iterator[str]:
        """Yield what is right on ASCII and nearly right beyond, for a dialect with no escapes."""
        if self._printer.can.escapes:
            return
        for negated, listed in ((False, wanted), (True, self._everything - wanted)):
            beyond = listed - ASCII - SURROGATES
            choices: list[tuple[Sequence[str], CharSet]] = [
                ([name], (listed & ASCII) - members)
                for name, members in self._classes()
                if len((beyond - members) | (members - listed)) * _NEAR < len(beyond)
            ]
            for names, rest in choices + [([], listed)] * (not listed.isdisjoint(SURROGATES)):
                for text in filter(self._runs_well, self._abridged(names, rest, negated)):
                    if (self.set_of(text) or NONE) & ASCII == wanted & ASCII:
                        yield text
