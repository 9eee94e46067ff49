"""The regex algebra that all the derivative engines share.

Regexes are built only by the functions at the end of this module, which simplify and intern them.
So equal regexes are one object, and a regex lives only as long as some pattern or automaton needs it.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import count
from operator import attrgetter

from ecmare.core.form import UNBOUNDED
from ecmare.support import limits
from ecmare.support.interning import intern
from ecmare.support.walks import preorder
from ecmare.unicode.charset import CODE_POINTS, NONE, CharSet

_serials = count()
_shortest = attrgetter("shortest")


class Regex:
    """A regular expression. It matches the empty text `always`, `never`, or else at some locations.

    It matches no text of fewer characters than `shortest`. It is `forked` if it starts with a `Fork`.
    """

    __slots__ = ("__weakref__", "always", "forked", "never", "serial", "shortest")
    __match_args__: tuple[str, ...] = ()

    def __init__(self, shortest: int, *, always: bool, never: bool, forked: bool = False) -> None:
        self.shortest, self.always, self.never, self.forked = shortest, always, never, forked
        self.serial = next(_serials)

    @property
    def parts(self) -> Sequence[Regex]:
        return ()


class Tag(Regex):
    """The empty text, with a note for whoever follows the match. ε is the tag with no note."""

    __slots__ = __match_args__ = ("note",)

    def __init__(self, note: Hashable) -> None:
        self.note = note
        super().__init__(0, always=True, never=False)


class Chars(Regex):
    """One character of a set. ⊥ is the empty set."""

    __slots__ = __match_args__ = ("set",)

    def __init__(self, characters: CharSet) -> None:
        self.set = characters
        super().__init__(1, always=False, never=True)


class Concat(Regex):
    __slots__ = __match_args__ = ("head", "tail")

    def __init__(self, head: Regex, tail: Regex) -> None:
        self.head, self.tail = head, tail
        always, never = head.always and tail.always, head.never or tail.never
        shortest = head.shortest + tail.shortest
        super().__init__(shortest, always=always, never=never, forked=head.forked)

    @property
    def parts(self) -> Sequence[Regex]:
        return self.head, self.tail


class Union(Regex):
    __slots__ = __match_args__ = ("items",)

    def __init__(self, items: tuple[Regex, ...]) -> None:
        self.items = items
        always, never = any(t.always for t in items), all(t.never for t in items)
        shortest = min(map(_shortest, items))
        super().__init__(shortest, always=always, never=never, forked=isinstance(self, Fork))

    @property
    def parts(self) -> Sequence[Regex]:
        return self.items


class Fork(Union):
    """A union made by deriving, and not written in the pattern. Each branch is a separate thread."""

    __slots__ = ()


class Intersection(Regex):
    __slots__ = __match_args__ = ("items",)

    def __init__(self, items: tuple[Regex, ...]) -> None:
        self.items = items
        always, never = all(t.always for t in items), any(t.never for t in items)
        super().__init__(max(map(_shortest, items)), always=always, never=never)

    @property
    def parts(self) -> Sequence[Regex]:
        return self.items


class _Unary(Regex):
    __slots__ = ("body",)

    body: Regex

    @property
    def parts(self) -> Sequence[Regex]:
        return (self.body,)


class Complement(_Unary):
    __slots__ = ()
    __match_args__ = ("body",)

    def __init__(self, body: Regex) -> None:
        self.body = body
        super().__init__(0, always=body.never, never=body.always)


class Repeat(_Unary):
    """Counts stay counters: nothing is unrolled. Only ordered derivatives read the last two fields."""

    __slots__ = ("greedy", "max", "min", "takes_empty")
    __match_args__ = ("body",)

    def __init__(self, body: Regex, least: int, most: int, greedy: bool, takes_empty: bool) -> None:
        self.body, self.min, self.max, self.greedy = body, least, most, greedy
        self.takes_empty = takes_empty
        always, never = least == 0 or body.always, least > 0 and body.never
        super().__init__(least * body.shortest, always=always, never=never)

    def lowered(self, *, satisfied: bool = False) -> Regex:
        """Return what is left after one iteration, with no minimum if that is `satisfied`."""
        most = self.max if self.max == UNBOUNDED else self.max - 1
        least = 0 if satisfied else max(self.min - 1, 0)
        return repeat(self.body, least, most, self.greedy, self.takes_empty)


class Look(_Unary):
    """A lookaround. Anchors are lookarounds too: `$` is `(?!⊤)`."""

    __slots__ = ("ahead", "negated")
    __match_args__ = ("body", "ahead", "negated")

    def __init__(self, body: Regex, ahead: bool, negated: bool) -> None:
        self.body, self.ahead, self.negated = body, ahead, negated
        super().__init__(0, always=False, never=False)


def tag(note: Hashable) -> Regex:
    values = [getattr(note, name) for name in getattr(note, "__slots__", ())] or [note]
    return intern(Tag, note, identity=(type(note), *values))


def chars(characters: CharSet) -> Regex:
    return intern(Chars, characters, identity=(characters.bounds,))


EMPTY = tag(None)
NOTHING = chars(NONE)
ANY = chars(CODE_POINTS)
ANYTHING: Regex = intern(Repeat, ANY, 0, UNBOUNDED, True, False)


def concat(head: Regex, tail: Regex) -> Regex:
    """`head·tail`. A head that is itself a sequence stays whole, since POSIX gives it its longest."""
    if head is NOTHING or tail is NOTHING:
        return NOTHING
    return tail if head is EMPTY else head if tail is EMPTY else intern(Concat, head, tail)


def sequence(items: Sequence[Regex]) -> Regex:
    result = EMPTY
    for regex in limits.timed(items[::-1]):
        result = concat(regex, result)
    return result


def members(regex: Regex) -> Sequence[Regex]:
    """Return the regexes of which `regex` is the union."""
    return regex.items if type(regex) is Union else () if regex is NOTHING else (regex,)


def ordered_union(items: Iterable[Regex]) -> Regex:
    """A union modulo associativity, deduplication and idempotence. The leftmost copy stays."""
    distinct = dict.fromkeys(member for regex in items for member in members(regex))
    return _several(Union, tuple(distinct), NOTHING)


def union(items: Iterable[Regex]) -> Regex:
    """A union modulo commutativity too, for when only the language matters."""
    distinct = {member for regex in items for member in members(regex)}
    return ANYTHING if ANYTHING in distinct else _several(Union, _sorted(distinct), NOTHING)


def fork(items: Iterable[Regex]) -> Regex:
    return _several(Fork, tuple([t for t in _flattened(Fork, items) if t is not NOTHING]), NOTHING)


def followed(regex: Regex, tail: Regex) -> Regex:
    """`regex·tail`, distributed over a union so that equal continuations meet and merge."""
    return union([concat(member, tail) for member in members(regex)])


def intersection(items: Iterable[Regex]) -> Regex:
    distinct = set(_flattened(Intersection, items))
    if NOTHING in distinct:
        return NOTHING
    return _several(Intersection, _sorted(distinct - {ANYTHING}), ANYTHING)


def complement(body: Regex) -> Regex:
    if isinstance(body, Complement):
        return body.body
    if body is ANYTHING:
        return NOTHING
    return ANYTHING if body is NOTHING else intern(Complement, body)


def repeat(
    body: Regex,
    least: int = 0,
    most: int = UNBOUNDED,
    greedy: bool = True,
    takes_empty: bool = False,
) -> Regex:
    if most == 0 or body is EMPTY or (body is NOTHING and least == 0):
        return EMPTY
    is_body = least == most == 1 or body is NOTHING
    return body if is_body else intern(Repeat, body, least, most, greedy, takes_empty)


def look(body: Regex, ahead: bool, negated: bool = False) -> Look:
    return intern(Look, body, ahead, negated)


def _flattened(kind: type[Regex], items: Iterable[Regex]) -> list[Regex]:
    return [t for regex in items for t in (regex.parts if type(regex) is kind else (regex,))]


def _several(kind: type[Regex], items: tuple[Regex, ...], unit: Regex) -> Regex:
    return intern(kind, items) if len(items) > 1 else items[0] if items else unit


def _sorted(items: set[Regex]) -> tuple[Regex, ...]:
    return tuple(sorted(items, key=attrgetter("serial")))


def subregexes(*roots: Regex) -> Iterator[Regex]:
    """Yield each distinct regex at or below each root in turn."""

    def unseen_parts(regex: Regex) -> list[Regex]:
        fresh = [part for part in dict.fromkeys(regex.parts) if part not in seen]
        seen.update(fresh)
        return fresh

    for root in roots:
        seen = {root}
        yield from preorder(root, unseen_parts)
