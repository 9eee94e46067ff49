"""The term algebra that all the derivative engines share.

Terms are built only by the functions at the end of this module, which simplify and intern them.
So equal terms are one object, and a term lives only as long as some pattern or automaton needs it.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import partial
from itertools import count
from operator import attrgetter
from typing import Any, TypeVar
from weakref import ref

from ecmare.core.form import UNBOUNDED
from ecmare.support import limits
from ecmare.unicode.charset import CODE_POINTS, NONE, CharSet

_serials = count()


class Term:
    """A regular expression. It matches the empty text `always`, `never`, or else at some locations."""

    __slots__ = ("__weakref__", "always", "forked", "never", "serial")
    __match_args__: tuple[str, ...] = ()

    def __init__(self, *, always: bool, never: bool, forked: bool = False) -> None:
        self.always, self.never, self.forked = always, never, forked
        self.serial = next(_serials)

    @property
    def parts(self) -> Sequence[Term]:
        return ()


class Mark(Term):
    """The empty text, with a note for whoever follows the match. ε is the mark with no note."""

    __slots__ = __match_args__ = ("note",)

    def __init__(self, note: Hashable) -> None:
        self.note = note
        super().__init__(always=True, never=False)


class Chars(Term):
    """One character of a set. ⊥ is the empty set."""

    __slots__ = __match_args__ = ("set",)

    def __init__(self, characters: CharSet) -> None:
        self.set = characters
        super().__init__(always=False, never=True)


class Concat(Term):
    __slots__ = __match_args__ = ("head", "tail")

    def __init__(self, head: Term, tail: Term) -> None:
        self.head, self.tail = head, tail
        always, never = head.always and tail.always, head.never or tail.never
        super().__init__(always=always, never=never, forked=head.forked)

    @property
    def parts(self) -> Sequence[Term]:
        return self.head, self.tail


class Union(Term):
    __slots__ = __match_args__ = ("terms",)

    def __init__(self, terms: tuple[Term, ...]) -> None:
        self.terms = terms
        always, never = any(t.always for t in terms), all(t.never for t in terms)
        super().__init__(always=always, never=never, forked=isinstance(self, Fork))

    @property
    def parts(self) -> Sequence[Term]:
        return self.terms


class Fork(Union):
    """A union that deriving has made: each branch stands for matches with their own past."""

    __slots__ = ()


class Intersection(Term):
    __slots__ = __match_args__ = ("terms",)

    def __init__(self, terms: tuple[Term, ...]) -> None:
        self.terms = terms
        super().__init__(always=all(t.always for t in terms), never=any(t.never for t in terms))

    @property
    def parts(self) -> Sequence[Term]:
        return self.terms


class _Unary(Term):
    __slots__ = ("body",)

    body: Term

    @property
    def parts(self) -> Sequence[Term]:
        return (self.body,)


class Complement(_Unary):
    __slots__ = ()
    __match_args__ = ("body",)

    def __init__(self, body: Term) -> None:
        self.body = body
        super().__init__(always=body.never, never=body.always)


class Repeat(_Unary):
    """Counts stay counters: nothing is unrolled."""

    __slots__ = ("greedy", "max", "min")
    __match_args__ = ("body",)

    def __init__(self, body: Term, least: int, most: int, greedy: bool) -> None:
        self.body, self.min, self.max, self.greedy = body, least, most, greedy
        super().__init__(always=least == 0 or body.always, never=least > 0 and body.never)

    def lowered(self, *, satisfied: bool = False) -> Term:
        """Return what is left after one iteration, with no minimum if that is `satisfied`."""
        most = self.max if self.max == UNBOUNDED else self.max - 1
        return repeat(self.body, 0 if satisfied else max(self.min - 1, 0), most, self.greedy)


class Look(_Unary):
    """A lookaround. Anchors are lookarounds too: `$` is `(?!⊤)`."""

    __slots__ = ("ahead", "negated")
    __match_args__ = ("body", "ahead", "negated")

    def __init__(self, body: Term, ahead: bool, negated: bool) -> None:
        self.body, self.ahead, self.negated = body, ahead, negated
        super().__init__(always=False, never=False)


T = TypeVar("T", bound=Term)
_interned: dict[tuple[Any, ...], ref[Any]] = {}


def _intern(kind: type[T], *fields: Any, identity: tuple[Any, ...] = ()) -> T:
    """No Python code may run as a term dies, since a Ctrl-C that arrived there would be lost.

    That rules out a `WeakValueDictionary`, and fields whose hash is written in Python: those
    are stood for by an `identity` of built-in values.
    """
    key = (kind, *(identity or fields))
    known = _interned.get(key)
    term: T | None = known() if known else None
    if term is None:
        build: Callable[..., T] = kind
        term = build(*fields)
        _interned[key] = ref(term, partial(_interned.pop, key))
    return term


def mark(note: Hashable) -> Term:
    values = [getattr(note, name) for name in getattr(note, "__slots__", ())] or [note]
    return _intern(Mark, note, identity=(type(note), *values))


def chars(characters: CharSet) -> Term:
    return _intern(Chars, characters, identity=(characters.bounds,))


EMPTY = mark(None)
NOTHING = chars(NONE)
ANY = chars(CODE_POINTS)
ANYTHING: Term = _intern(Repeat, ANY, 0, UNBOUNDED, True)


def concat(head: Term, tail: Term) -> Term:
    """`head·tail`. A head that is itself a sequence stays whole, since POSIX gives it its longest."""
    if head is NOTHING or tail is NOTHING:
        return NOTHING
    return tail if head is EMPTY else head if tail is EMPTY else _intern(Concat, head, tail)


def sequence(terms: Sequence[Term]) -> Term:
    result = EMPTY
    for term in limits.timed(terms[::-1]):
        result = concat(term, result)
    return result


def members(term: Term) -> Sequence[Term]:
    """Return the terms of which `term` is the union."""
    return term.terms if type(term) is Union else () if term is NOTHING else (term,)


def ordered_union(terms: Iterable[Term]) -> Term:
    """A union modulo associativity, deduplication and idempotence. The leftmost copy stays."""
    return _several(
        Union, tuple(dict.fromkeys(m for term in terms for m in members(term))), NOTHING
    )


def union(terms: Iterable[Term]) -> Term:
    """A union modulo commutativity too, for when only the language matters."""
    distinct = {member for term in terms for member in members(term)}
    return ANYTHING if ANYTHING in distinct else _several(Union, _sorted(distinct), NOTHING)


def fork(terms: Iterable[Term]) -> Term:
    branches = (
        b for t in terms if t is not NOTHING for b in (t.terms if type(t) is Fork else (t,))
    )
    return _several(Fork, tuple(branches), NOTHING)


def followed(term: Term, tail: Term) -> Term:
    """`term·tail`, distributed over a union so that equal continuations meet and merge."""
    return union([concat(member, tail) for member in members(term)])


def intersection(terms: Iterable[Term]) -> Term:
    distinct = {
        t for term in terms for t in (term.terms if type(term) is Intersection else (term,))
    }
    if NOTHING in distinct:
        return NOTHING
    return _several(Intersection, _sorted(distinct - {ANYTHING}), ANYTHING)


def complement(body: Term) -> Term:
    if isinstance(body, Complement):
        return body.body
    return (
        NOTHING if body is ANYTHING else ANYTHING if body is NOTHING else _intern(Complement, body)
    )


def repeat(body: Term, least: int = 0, most: int = UNBOUNDED, greedy: bool = True) -> Term:
    if most == 0 or body is EMPTY or (body is NOTHING and least == 0):
        return EMPTY
    return (
        body
        if least == most == 1 or body is NOTHING
        else _intern(Repeat, body, least, most, greedy)
    )


def look(body: Term, ahead: bool, negated: bool = False) -> Look:
    return _intern(Look, body, ahead, negated)


def _several(kind: type[Term], terms: tuple[Term, ...], unit: Term) -> Term:
    return _intern(kind, terms) if len(terms) > 1 else terms[0] if terms else unit


def _sorted(terms: set[Term]) -> tuple[Term, ...]:
    return tuple(sorted(terms, key=attrgetter("serial")))


def subterms(root: Term) -> Iterator[Term]:
    """Yield each distinct term at or below `root`."""
    seen, pending = {root}, [root]
    while pending:
        limits.check_deadline()
        term = pending.pop()
        yield term
        fresh = [part for part in dict.fromkeys(term.parts) if part not in seen]
        seen.update(fresh)
        pending += fresh
