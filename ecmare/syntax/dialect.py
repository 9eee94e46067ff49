"""What the rest of ecmare may ask of a syntax. No other code tests a syntax's name."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

from ecmare.support.errors import PatternError
from ecmare.support.interface import ECMA, POSIX, PYTHON, Semantics
from ecmare.support.typing import TYPE_CHECKING
from ecmare.syntax.flags import JAVASCRIPTS, canonical_flags
from ecmare.syntax.tree import Node, Tree, walk

if TYPE_CHECKING:
    from ecmare.syntax.printer import Printer

_SPECIAL = frozenset("\\^$.*+?()[]{}|&~")


class Dialect(ABC):
    #: The value of `syntax=`.
    name: str
    #: What a sentence calls the dialect.
    title: str
    #: The semantics that can run its patterns. The first is the command's default.
    semantics: tuple[Semantics, ...] = (ECMA, POSIX, PYTHON)
    #: Whether JavaScript itself reads it, so that V8 and regexp-tree can.
    is_javascript = False
    has_atomic_groups = False
    #: The semantics of the dialect's own tools, such as grep for ERE.
    native: Semantics = ECMA
    #: What runs a pattern if the call names no semantics.
    default: Semantics = ECMA
    flag_letters = JAVASCRIPTS
    #: Whether its engine is an automaton, which has a rule of its own for an empty iteration; and
    #: whether that can find an empty match between the bytes of one character.
    is_automaton = matches_inside_characters = False
    #: Whether its engine writes a count out as copies of the body.
    copies_counts = False
    #: Whether it takes a common prefix out of alternatives, even where that changes their order.
    factors_alternatives = False
    #: Whether its engine has tables of Unicode that may be older than ecmare's.
    has_own_unicode = False

    @property
    def analysed_as(self) -> Semantics:
        """The semantics that a question about one of its patterns means, if it names none."""
        return PYTHON if self.native is PYTHON else self.semantics[0]

    def variant(self, semantics: Semantics, is_bytes: bool = False) -> Dialect:
        """Return the dialect as it is read under a semantics, for a `str` or a bytes pattern."""
        return self

    @property
    def portable(self) -> Dialect:
        """The dialect as its own engine reads it, given ecmare's version of Unicode."""
        return self

    @property
    def members(self) -> Sequence[Dialect]:
        """The dialects that it stands for, as the target of a translation."""
        return [self]

    def readers(self, flags: str) -> Sequence[tuple[Dialect, str]]:
        """Return the dialects and flags that must all read alike a pattern which is written for this one."""
        return [(self, flags)]

    def canonical_flags(self, flags: str | int) -> str:
        return canonical_flags(flags, self.flag_letters)

    def flags_for_bytes(self, flags: str) -> str:
        """Return the canonical flags of a bytes pattern, which has neither `u` nor `v`."""
        return flags

    def check_flags(self, flags: str) -> None:  # noqa: B027 - most take them all
        """Raise `PatternError` for a letter of JavaScript's that means nothing here."""

    def takes(self, flag: str) -> bool:
        try:
            self.check_flags(self.canonical_flags(flag))
        except PatternError:
            return False
        return True

    @abstractmethod
    def read(self, pattern: str, flags: str) -> Tree:
        """Parse a pattern under canonical flags that `check_flags` allows."""

    def read_as_grep(self, pattern: str, flags: str) -> Tree:
        """Do as `read` does, but follow GNU grep where the syntax's standard is silent."""
        return self.read(pattern, flags)

    @abstractmethod
    def escape(self, text: str) -> str:
        """Return a pattern that matches exactly `text`."""

    def printer(self, familiar: str = "") -> Printer:
        """Return the dialect's printer. Beyond ASCII, it escapes all but the `familiar` characters."""
        raise NotImplementedError

    def is_plain(self, pattern: str, flags: str) -> bool:
        """Tell quickly whether a pattern is sure to match just its own text."""
        return _SPECIAL.isdisjoint(pattern)

    def surprises(self, parsed: Tree) -> list[str]:
        """Return a warning for each valid form that another dialect would read differently."""
        found = (each for node in walk(parsed.root) for each in self.surprises_at(node, parsed))
        return list(dict.fromkeys(found))

    def surprises_at(self, node: Node, parsed: Tree) -> Iterator[str]:
        return iter(())

    def foreign_spellings(self, parsed: Tree) -> list[str]:
        """Return a warning for each form that is plain text here, and is sure to be another dialect's."""
        return []

    def mistakes(self, parsed: Tree) -> list[str]:
        """Describe each form that is valid, but that nobody means and the usual tools refuse."""
        return []
