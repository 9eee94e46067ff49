"""Several dialects as one target, for a spelling that is right in them all."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from ecmare.support.errors import PatternError, UnsupportedError
from ecmare.support.interface import POSIX
from ecmare.syntax.dialect import Dialect
from ecmare.syntax.dialects import dialect_of
from ecmare.syntax.printer import Capabilities, EscapingPrinter, Printer
from ecmare.syntax.tree import Tree
from ecmare.unicode.charset import SURROGATES


@cache
def common_to(names: tuple[str, ...]) -> Dialect:
    members = list(map(dialect_of, dict.fromkeys(names)))
    if len(members) > 1 and (odd := [each for each in members if each.native is POSIX]):
        raise UnsupportedError(
            f"{odd[0].title} shares too little with the others; port to it alone"
        )
    return members[0] if len(members) == 1 else Common(members)


class Common(Dialect):
    """It is only written, and never read. Its one flag is the `u` that JavaScript gets."""

    def __init__(self, members: Sequence[Dialect]) -> None:
        self._members = members
        self.name = ",".join(each.name for each in members)
        *others, last = (each.title for each in members)
        self.title = f"one pattern for {', '.join(others)} and {last}"
        self.is_javascript = any(each.is_javascript for each in members)
        self.native = members[0].native

    @property
    def members(self) -> Sequence[Dialect]:
        return self._members

    def readers(self, flags: str) -> Sequence[tuple[Dialect, str]]:
        return [one for each in self._members for one in each.readers("u" * each.is_javascript)]

    def read(self, pattern: str, flags: str) -> Tree:
        raise NotImplementedError

    def escape(self, text: str) -> str:
        raise NotImplementedError

    def printer(self, familiar: str = "") -> Printer:
        return _CommonPrinter(self, familiar)


class _CommonPrinter(EscapingPrinter):
    """It offers every member's spellings. The writer uses only those that all read alike."""

    optional_flags = ""
    keeps_spelling = True

    def __init__(self, common: Common, familiar: str) -> None:
        super().__init__(familiar)
        self._common, self.fixed_flags = common, "u" * common.is_javascript
        printers = (each.printer() for each in common.members)
        self._printers = own = [each for each in printers if isinstance(each, EscapingPrinter)]
        self.sets = list(dict.fromkeys(text for each in own for text in each.sets))
        self.classes = list(dict.fromkeys(text for each in own for text in each.classes))
        self.assertions = [*dict.fromkeys(t for each in own for t in each.assertions), r"$(?!\n)"]
        self.special_in_class = frozenset().union(*(each.special_in_class for each in own))
        self.controls = min((each.controls for each in own), key=len)
        self.escapes = [e for e in own[0].escapes if all(e in each.escapes for each in own)]
        self.can = Capabilities.common_to([each.can for each in own], most_reference=9)

    def numbered(self, point: int) -> str:
        fitting = (e for e in self.escapes if ":04x" not in e or point <= 0xFFFF)
        escape = None if point in SURROGATES else next(fitting, None)
        return escape.format(point) if escape else chr(point)

    def objection(self, text: str, flags: str) -> str | None:
        return next(filter(None, (each.objection(text, "") for each in self._printers)), None)

    def named_opener(self, name: str) -> str | None:
        if not all(each.named_opener(name) for each in self._printers):
            return None
        return next(filter(self._is_known, [f"(?P<{name}>", f"(?<{name}>"]), None)

    def _is_known(self, opener: str) -> bool:
        try:
            return all(each.read(f"{opener})", flags) for each, flags in self._common.readers(""))
        except PatternError:
            return False
