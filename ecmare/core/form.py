"""The core form: a pattern with its flags applied, its classes computed and its groups numbered.

The derivative engines and the VM start from here. Each expression works out its measures as it is built,
so asking for one never walks the tree.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import attrgetter
from typing import TYPE_CHECKING

from ecmare.support.errors import UnsupportedError
from ecmare.support.interface import POSIX, Semantics
from ecmare.support.record import record
from ecmare.unicode.charset import CODE_POINTS, CharSet

if TYPE_CHECKING:
    from ecmare.unicode.case import Folding

#: Longer than any text. As a count or a length, it means that there is no bound.
UNBOUNDED = 1 << 61
_HUGE = UNBOUNDED // 2

# Bits of `Expr.features`.
GROUP = 1
BACKREFERENCE = 2  # Or an atomic group, which also needs a backtracker with no memo.
LOOKAROUND = 4  # One that reads more than the adjacent character.
LOOKBEHIND = 8  # Likewise.
BOOLEAN = 16
LAZY = 32
ATOMIC = 64


class Expr:
    """A pattern. It matches from `shortest` to `longest` characters, and holds `groups`."""

    __slots__ = ("features", "groups", "longest", "shortest", "size")

    shortest: int
    longest: int
    features: int
    groups: range
    size: int

    def _measure(
        self, shortest: int, longest: int, parts: Sequence[Expr], features: int = 0
    ) -> None:
        groups, size = _NO_GROUPS, 1
        for part in parts:
            size += part.size
            if part.features:
                features |= part.features
                if more := part.groups:
                    groups = (
                        range(min(groups.start, more.start), max(groups.stop, more.stop))
                        if groups
                        else more
                    )
        self.shortest = shortest if shortest < UNBOUNDED else UNBOUNDED
        self.longest = longest if longest < UNBOUNDED else UNBOUNDED
        self.features, self.groups, self.size = features, groups, size

    @property
    def parts(self) -> Sequence[Expr]:
        return ()

    def with_parts(self, parts: Sequence[Expr]) -> Expr:
        """Return an expression like this one, with other parts."""
        return self

    def unshared(self) -> Expr:
        """Return an equal expression that is not this very one."""
        twin = object.__new__(type(self))
        for name in (n for kind in type(self).__mro__ for n in vars(kind).get("__slots__", ())):
            setattr(twin, name, getattr(self, name))
        return twin


_NO_GROUPS = range(0)
_shortest, _longest = attrgetter("shortest"), attrgetter("longest")


class Chars(Expr):
    """One character of a set."""

    __slots__ = ("set",)

    def __init__(self, characters: CharSet) -> None:
        self.set = characters
        self.shortest = self.longest = self.size = 1
        self.features, self.groups = 0, _NO_GROUPS


class Peek(Expr):
    """Whether the adjacent character is in a set. `^` and `$` are negated peeks."""

    __slots__ = ("ahead", "negated", "set")

    def __init__(self, characters: CharSet, ahead: bool, negated: bool) -> None:
        self.set, self.ahead, self.negated = characters, ahead, negated
        self._measure(0, 0, ())


class Boundary(Expr):
    """Whether exactly one of the two adjacent characters is in a set."""

    __slots__ = ("negated", "set")

    def __init__(self, characters: CharSet, negated: bool) -> None:
        self.set, self.negated = characters, negated
        self._measure(0, 0, ())


class Backreference(Expr):
    """The text of whichever of some groups took part. They share a name, so at most one did.

    If none did, it matches the empty text, unless it is `strict`.
    """

    __slots__ = ("folding", "numbers", "strict")

    def __init__(self, numbers: CharSet, folding: Folding | None, strict: bool = False) -> None:
        self.numbers, self.folding, self.strict = numbers, folding, strict
        self._measure(0, UNBOUNDED, (), BACKREFERENCE)


class _List(Expr):
    __slots__ = ("items",)

    def __init__(self, items: Sequence[Expr]) -> None:
        self.items = items

    @property
    def parts(self) -> Sequence[Expr]:
        return self.items

    def with_parts(self, parts: Sequence[Expr]) -> Expr:
        return type(self)(parts)


class Seq(_List):
    __slots__ = ()

    def __init__(self, items: Sequence[Expr]) -> None:
        self.items = items
        shortest = longest = 0
        for item in items:
            shortest += item.shortest
            longest += item.longest
        self._measure(shortest, longest, items)

    @property
    def is_word(self) -> bool:
        """Whether every item is a `Chars`."""
        return self.size - 1 == self.shortest == len(self.items)

    @staticmethod
    def of_chars(items: Sequence[Chars]) -> Seq:
        """Return `Seq(items)`, without looking at each."""
        made = Seq.__new__(Seq)
        made.items = items
        made.shortest = made.longest = len(items)
        made.features, made.groups, made.size = 0, _NO_GROUPS, len(items) + 1
        return made


class Alt(_List):
    __slots__ = ()

    def __init__(self, items: Sequence[Expr]) -> None:
        self.items = items
        self._measure(min(map(_shortest, items)), max(map(_longest, items)), items)


class And(_List):
    __slots__ = ()

    def __init__(self, items: Sequence[Expr]) -> None:
        self.items = items
        self._measure(max(i.shortest for i in items), min(i.longest for i in items), items, BOOLEAN)


class _Wrapper(Expr):
    __slots__ = ("body",)

    body: Expr

    def _wrap(self, shortest: int, longest: int, features: int) -> None:
        body = self.body
        self.shortest = shortest if shortest < UNBOUNDED else UNBOUNDED
        self.longest = longest if longest < UNBOUNDED else UNBOUNDED
        self.features, self.groups, self.size = features | body.features, body.groups, body.size + 1

    @property
    def parts(self) -> Sequence[Expr]:
        return (self.body,)


class Not(_Wrapper):
    """Any span that the body does not match."""

    __slots__ = ()

    def __init__(self, body: Expr) -> None:
        self.body = body
        self._wrap(0, UNBOUNDED, BOOLEAN)

    def with_parts(self, parts: Sequence[Expr]) -> Expr:
        return Not(parts[0])


class Repeat(_Wrapper):
    __slots__ = ("greedy", "max", "min")

    def __init__(self, body: Expr, least: int, most: int, greedy: bool = True) -> None:
        self.body, self.min, self.max, self.greedy = body, least, most, greedy
        self._wrap(body.shortest * least, body.longest * most, 0 if greedy else LAZY)

    def with_parts(self, parts: Sequence[Expr]) -> Expr:
        return Repeat(parts[0], self.min, self.max, self.greedy)


class Capture(_Wrapper):
    __slots__ = ("group",)

    def __init__(self, group: int, body: Expr) -> None:
        self.group, self.body = group, body
        self.shortest, self.longest = body.shortest, body.longest
        self.features, self.size = body.features | GROUP, body.size + 1
        self.groups = range(group, body.groups.stop or group + 1)

    def with_parts(self, parts: Sequence[Expr]) -> Expr:
        return Capture(self.group, parts[0])


class Look(_Wrapper):
    __slots__ = ("ahead", "negated")

    def __init__(self, body: Expr, ahead: bool, negated: bool) -> None:
        self.body, self.ahead, self.negated = body, ahead, negated
        self._wrap(0, 0, LOOKAROUND if ahead else LOOKAROUND | LOOKBEHIND)

    def with_parts(self, parts: Sequence[Expr]) -> Expr:
        return look(parts[0], self.ahead, self.negated)


class Atomic(_Wrapper):
    """The first match of the body, and no other."""

    __slots__ = ()

    def __init__(self, body: Expr) -> None:
        self.body = body
        self._wrap(body.shortest, body.longest, ATOMIC | BACKREFERENCE)

    def with_parts(self, parts: Sequence[Expr]) -> Expr:
        return Atomic(parts[0])


EMPTY = Seq(())
TEXT_START, TEXT_END = (Peek(CODE_POINTS, ahead, negated=True) for ahead in (False, True))
ANY_TEXT = Repeat(Chars(CODE_POINTS), 0, UNBOUNDED)


def seq(items: Sequence[Expr]) -> Expr:
    return items[0] if len(items) == 1 else Seq(items)


def alt(items: Sequence[Expr]) -> Expr:
    return items[0] if len(items) == 1 else Alt(items)


def look(body: Expr, ahead: bool, negated: bool) -> Expr:
    return Peek(body.set, ahead, negated) if isinstance(body, Chars) else Look(body, ahead, negated)


def repeat(body: Expr, least: int, most: int | None, greedy: bool = True) -> Repeat:
    """Build a repeat from counts of any size. Past every text's length, only their gap matters."""
    if least < _HUGE and (most is None or most < _HUGE):
        return Repeat(body, least, UNBOUNDED if most is None else most, greedy)
    capped = min(least, _HUGE)
    bounded = most is not None and most - least < _HUGE
    return Repeat(
        body, capped, capped + most - least if most is not None and bounded else UNBOUNDED, greedy
    )


@record
class Core:
    """A whole pattern in core form."""

    root: Expr
    group_count: int
    semantics: Semantics
    #: Whether a character is a code point, and not a UTF-16 code unit.
    unicode: bool
    #: Whether it can matter to a match how the text spells its astral characters.
    sees_surrogates: bool

    @property
    def posix(self) -> bool:
        return self.semantics is POSIX

    def without_references(self, doing: str) -> Core:
        """Return the pattern as it is, but refuse it for some job if it has a backreference."""
        if self.root.features & BACKREFERENCE:
            raise UnsupportedError(f"{self.obstacle} cannot be {doing}; only matching can run it")
        return self

    @property
    def obstacle(self) -> str:
        """What an error calls the feature `BACKREFERENCE`."""
        return "an atomic group" if self.root.features & ATOMIC else "a backreference"

    def with_root(self, root: Expr) -> Core:
        return Core(root, self.group_count, self.semantics, self.unicode, self.sees_surrogates)
