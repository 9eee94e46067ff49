"""`Pattern`. The kernel's patterns subclass it, and replace the methods that search."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, partial
from operator import index
from types import GenericAlias, MappingProxyType
from typing import TYPE_CHECKING, Any, Self

from ecmare.api.arguments import Arguments, checked_text
from ecmare.api.matches import Match
from ecmare.api.python_pattern import MatchLoop
from ecmare.api.re_templates import Template, parse_template
from ecmare.core.lower import lower
from ecmare.support.display import shortened
from ecmare.support.interface import Anchoring, Engine
from ecmare.support.limits import Deadline
from ecmare.syntax.parse import parse
from ecmare.syntax.tree import Groups
from ecmare.unicode import utf16

if TYPE_CHECKING:
    from ecmare.core.values import Value
    from ecmare.derivative.engine import DerivativeEngine

Replacement = str | Callable[[Match], str]
_END = sys.maxsize


class Pattern:
    """A compiled pattern, in the shape of `re.Pattern`. `ecmare.compile` makes one.

    It is immutable and safe to share between threads. It compares, hashes and pickles by the
    arguments that it was compiled with.
    """

    __module__ = "ecmare"

    def __class_getitem__(cls, item: object) -> GenericAlias:
        """So that an annotation ported from `re`, `Pattern[str]`, can be evaluated."""
        return GenericAlias(cls, item)

    def __init__(self, arguments: Arguments, groups: Groups, linear: bool, engine: Engine) -> None:
        self._describe(arguments, groups, linear)
        self._engine = engine

    def _describe(self, arguments: Arguments, groups: Groups, linear: bool) -> None:
        self._arguments, self._groups, self._linear = arguments, groups, linear
        self._templates: dict[str, Template] = {}

    @property
    def pattern(self) -> str:
        return self._arguments.pattern

    @property
    def flags(self) -> str:
        """JavaScript's letters, in alphabetical order."""
        return self._arguments.flags

    @property
    def semantics(self) -> str:
        return self._arguments.semantics

    @property
    def syntax(self) -> str:
        return self._arguments.syntax

    @property
    def engine(self) -> str:
        return self._arguments.engine

    @property
    def timeout(self) -> float | None:
        return self._arguments.timeout

    @property
    def groups(self) -> int:
        return self._groups.count

    @property
    def groupindex(self) -> Mapping[str, int]:
        """The number of each named group; for a shared name, that of its first group."""
        return MappingProxyType({name: numbers[0] for name, numbers in self._groups.names.items()})

    @property
    def linear(self) -> bool:
        """Whether a search, or a whole iteration, takes time linear in the text."""
        return self._linear

    def search(self, string: str, pos: int = 0, endpos: int = _END) -> Match | None:
        """Return the leftmost match at or after `pos`. With the `y` flag it must start there."""
        return next(self.finditer(string, pos, endpos), None)

    def match(self, string: str, pos: int = 0, endpos: int = _END) -> Match | None:
        """Return the match that starts at `pos`."""
        return next(self._loop(string, pos, endpos).matches(Anchoring.START), None)

    def fullmatch(self, string: str, pos: int = 0, endpos: int = _END) -> Match | None:
        """Return the best match that starts at `pos` and ends at `endpos`."""
        return next(self._loop(string, pos, endpos).matches(Anchoring.FULL), None)

    def finditer(self, string: str, pos: int = 0, endpos: int = _END) -> Iterator[Match]:
        """Yield each match in turn. After an empty one, the search moves on one character."""
        return self._loop(string, pos, endpos).matches(self._anchoring)

    def findall(self, string: str, pos: int = 0, endpos: int = _END) -> list[Any]:
        """Return the text of each match, or of its one group, or a tuple of its groups."""
        with Deadline(self.timeout):
            matches = self.finditer(string, pos, endpos)
            return [m.groups("") if self.groups > 1 else m[self.groups] or "" for m in matches]

    def sub(self, repl: Replacement, string: str, count: int = 0) -> str:
        """Replace each match, or the first `count`, by a template or by what a function returns."""
        return self.subn(repl, string, count)[0]

    def subn(self, repl: Replacement, string: str, count: int = 0) -> tuple[str, int]:
        """Return what `sub` does, and the number of replacements."""
        if not callable(repl):
            self._template(repl)
        replace = repl if callable(repl) else partial(Match.expand, template=repl)
        with Deadline(self.timeout):
            return self._loop(string, 0, _END).substitute(replace, index(count), self._anchoring)

    def split(self, string: str, maxsplit: int = 0) -> list[str | Any]:
        """Return JavaScript's pieces, with the groups of each separator between them."""
        with Deadline(self.timeout):
            return self._loop(string, 0, _END).split(index(maxsplit))

    def parse_tree(self, text: str) -> Value | None:
        """Return the POSIX value of a full match of `text`, whatever this pattern's semantics."""
        from ecmare.derivative.parsing import posix_value

        view = utf16.View(checked_text("the text", text), self._unicode)
        with Deadline(self.timeout):
            return posix_value(self._value_engine, view.characters)

    @cached_property
    def _value_engine(self) -> DerivativeEngine:
        from ecmare.derivative.engine import DerivativeEngine

        return DerivativeEngine(lower(parse(self.pattern, self.flags, self.syntax), posix=True))

    @cached_property
    def _name_of_group(self) -> dict[int, str]:
        return {number: name for name, numbers in self._groups.names.items() for number in numbers}

    @property
    def _unicode(self) -> bool:
        return self.syntax == "ere" or "u" in self.flags or "v" in self.flags

    @property
    def _anchoring(self) -> Anchoring:
        return Anchoring.START if "y" in self.flags else Anchoring.SEARCH

    def _loop(self, string: str, pos: int, endpos: int) -> MatchLoop:
        with Deadline(self.timeout):
            return MatchLoop(self, self._engine, string, pos, endpos)

    def _template(self, source: str) -> Template:
        template = self._templates.get(checked_text("a template", source))
        if template is None:
            if len(self._templates) >= 32:
                self._templates.clear()
            template = self._templates[source] = parse_template(source, self._groups)
        return template

    def __eq__(self, other: object) -> bool:
        return self._arguments == other._arguments if isinstance(other, Pattern) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._arguments)

    def __repr__(self) -> str:
        words = [repr(shortened(self.pattern, 200)), *([repr(self.flags)] if self.flags else [])]
        options = self._arguments.options().items()
        words += [
            f"{key}={value!r}" for key, value in options if value != Arguments._field_defaults[key]
        ]
        return f"ecmare.compile({', '.join(words)})"

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle is a call of `ecmare.compile`, so every later release can open it."""
        compile_ = sys.modules["ecmare"].compile
        return partial(compile_, **self._arguments.options()), (self.pattern, self.flags)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, _: object) -> Self:
        return self
