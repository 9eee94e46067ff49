"""`PatternSet`: many patterns at once. One pass over a text tells which are worth running."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from ecmare.api.arguments import (
    Arguments,
    Options,
    arguments_of_re,
    checked_arguments,
    checked_str_or_bytes,
)
from ecmare.api.compiling import Flags, PatternLike
from ecmare.api.engines import build, build_parsed, check_combination, is_sure_to_build
from ecmare.api.objects import Immutable, Match, Pattern
from ecmare.api.parsed import Parsed
from ecmare.api.validating import PydanticHooks
from ecmare.sets.alternation import Alternation
from ecmare.sets.members import Members
from ecmare.sets.required import LiteralFinder
from ecmare.sets.shortlist import Shortlist
from ecmare.support.buffers import AnyText, Buffer, Latin1
from ecmare.support.errors import Error, PatternError
from ecmare.support.interface import ECMA
from ecmare.support.limits import countdown, in_time
from ecmare.support.searching import Anchoring
from ecmare.support.typing import Any, Generic, Self, Unpack, overload

#: In a text this short, working out where a member should start costs more than it saves.
_SHORT = 1024


class PatternSet(PydanticHooks, Immutable, Sequence[Pattern[AnyText]], Generic[AnyText]):
    """An immutable sequence of patterns that are searched for together.

    An item is a pattern, which gets `flags`; a pair of a pattern and its own flags; or a `Pattern`,
    which stays as it is. The keywords are `compile`'s. `timeout` bounds the compiling of each item,
    and then each whole call, or each step of an iterator.
    """

    __module__ = "ecmare"

    @overload
    def __init__(
        self: PatternSet[str],
        patterns: Iterable[PatternLike[str] | tuple[str, Flags]],
        flags: Flags = "",
        **options: Unpack[Options],
    ) -> None: ...
    @overload
    def __init__(
        self: PatternSet[bytes],
        patterns: Iterable[PatternLike[bytes] | tuple[bytes, Flags]],
        flags: Flags = "",
        **options: Unpack[Options],
    ) -> None: ...
    def __init__(
        self, patterns: Iterable[Any], flags: Flags = "", **options: Unpack[Options]
    ) -> None:
        if isinstance(patterns, str | bytes | Pattern):
            raise TypeError("a set takes a list of patterns, not one pattern")
        for name in options.keys() - Options.__annotations__.keys():
            raise TypeError(f"PatternSet() got an unexpected keyword argument {name!r}")
        arguments = checked_arguments("", flags, **options)
        check_combination(arguments)
        items, finder, required = list[Arguments](), LiteralFinder(), []
        members = Members(0, lambda index: build(items[index], quiet=True))
        for index, item in enumerate(patterns):
            try:
                items.append(own := _arguments_of(item, arguments, options))
                if own.is_bytes != items[0].is_bytes:
                    raise TypeError("str and bytes patterns cannot be mixed")
                is_compiled = isinstance(item, Pattern) and own is item._arguments
                parsed = Parsed.read(own, quiet=is_compiled)
                required.append(in_time(own.timeout, finder.of_tree, parsed.tree))
                if is_compiled:
                    members.compiled[index] = item
                elif not is_sure_to_build(parsed):
                    members.compiled[index] = build_parsed(parsed)
            except (Error, TypeError) as error:
                _name_item(error, index)
                raise
        members.count, self._items, self._options = len(items), tuple(items), arguments.options()
        semantics = {each.semantics for each in items}
        shared = arguments._replace(
            semantics=semantics.pop() if len(semantics) == 1 else ECMA,
            is_bytes=any(each.is_bytes for each in items),
        )
        self._load(members, Shortlist(required, shared.is_bytes, finder.is_wide), shared)

    @classmethod
    def _of(cls, members: Members, shortlist: Shortlist, arguments: Arguments) -> Self:
        """Build a set for grep, which compiles the members itself. It can search, but not be pickled."""
        made = cls.__new__(cls)
        made._load(members, shortlist, arguments)
        return made

    def _load(self, members: Members, shortlist: Shortlist, arguments: Arguments) -> None:
        self._members, self._shortlist, self._arguments = members, shortlist, arguments

    @property
    def timeout(self) -> float | None:
        return self._arguments.timeout

    @property
    def linear(self) -> bool:
        """Whether a call, or a whole iteration, takes time linear in the text."""
        return all(member.linear for member in self)

    @overload
    def matching(self: PatternSet[str], text: str) -> list[int]: ...
    @overload
    def matching(self: PatternSet[bytes], text: Buffer) -> list[int]: ...
    def matching(self, text: Any) -> list[int]:
        """Return the sorted indexes of the patterns that `search` would find."""
        return [index for index, _ in self._found(text, False)]

    @overload
    def first(self: PatternSet[str], text: str) -> tuple[int, Match[str]] | None: ...
    @overload
    def first(self: PatternSet[bytes], text: Buffer) -> tuple[int, Match[bytes]] | None: ...
    def first(self, text: Any) -> Any:
        """Return the lowest index of a pattern that `search` would find, and that match."""
        found = self._found(text, True)
        return found[0] if found else None

    @overload
    def finditer(self: PatternSet[str], text: str) -> Iterator[tuple[int, Match[str]]]: ...
    @overload
    def finditer(self: PatternSet[bytes], text: Buffer) -> Iterator[tuple[int, Match[bytes]]]: ...
    def finditer(self, text: Any) -> Any:
        """Yield each match of the patterns' alternation, after the index of its pattern.

        The leftmost match wins, then the longest if every pattern is POSIX's, then the lowest index.
        If every pattern is Python's, an empty match may be followed by a longer one, as in `re`.
        """
        if not self:
            return iter(self._found(text, False))
        characters = self._arguments.characters_of("the text", text)
        alternation = Alternation(self._members, self._shortlist, self._arguments, text, characters)
        return alternation.matches()

    def _found(self, text: Any, only_first: bool) -> list[tuple[int, Match[Any]]]:
        members, timeout = self._members, self._arguments.timeout
        found: list[tuple[int, Match[Any]]] = []
        if not members.count:
            if not isinstance(text, str):  # An empty set takes a buffer too, and nothing else.
                Latin1(text)
            return found
        # Holding a buffer stops it from being resized, so that every member sees the same length.
        held = text if type(text) is str else self._arguments.characters_of("the text", text)
        is_plain, seconds_left = timeout is None and len(held) < _SHORT, countdown(timeout)
        candidates = self._shortlist.scanner.candidates(text, timeout)
        for index in candidates:
            member = members.compiled.get(index) or members.get(index, seconds_left())
            if is_plain:
                match = member.search(text)
            else:
                is_sticky = "y" in member._arguments.flags
                start = 0 if is_sticky else self._shortlist.earliest(index, candidates)
                anchoring = Anchoring.START if is_sticky else Anchoring.SEARCH
                match = member._cursor(text)._find(start, anchoring, seconds_left())
            if match:
                found.append((index, match))
                if only_first:
                    break
        return found

    def __len__(self) -> int:
        return self._members.count

    @overload
    def __getitem__(self, index: int) -> Pattern[AnyText]: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Pattern[AnyText]]: ...
    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return tuple(map(self._members.get, range(len(self))[index]))
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"the set has no item {index}")
        return self._members.get(operator.index(index) % len(self))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PatternSet):
            return NotImplemented
        return (self._items, self.timeout) == (other._items, other.timeout)

    def __hash__(self) -> int:
        return hash((self._items, self.timeout))

    def __repr__(self) -> str:
        return f"<ecmare.PatternSet of {len(self):,} pattern{'s' * (len(self) != 1)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle is a call of the class, so every later release can open it."""
        options = self._options
        items = [
            (each.as_given(each.pattern), each.flags) if each.options() == options else self[index]
            for index, each in enumerate(self._items)
        ]
        return partial(type(self), **options), (items,)


def _arguments_of(item: Any, shared: Arguments, options: Options) -> Arguments:
    if not isinstance(item, str) and (own := arguments_of_re(item, options)):
        return own
    if isinstance(item, Pattern):
        return item._arguments
    pattern, flags = item, shared.flags
    if isinstance(item, tuple | list) and len(item) == 2:
        pattern, flags = item
    if not isinstance(pattern, str | bytes):
        expected = "a pattern, a (pattern, flags) pair or a compiled one"
        raise TypeError(f"expected {expected}, not {type(pattern).__name__}")
    if isinstance(pattern, bytes):
        return checked_str_or_bytes(pattern, flags, **shared.options())
    return Arguments(pattern, shared.dialect.canonical_flags(flags), *shared[2:])


def _name_item(error: Exception, index: int) -> None:
    if isinstance(error, PatternError):
        error.msg += f" in item {index}"
    else:
        error.args = (f"item {index}: {error}",)
