"""The core form: a pattern with its flags applied, its classes computed and its groups numbered.

Every engine but `spec` starts from here. Each expression works out its measures as it is built,
so asking for one never walks the tree.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import attrgetter

from ecmare.core.rules import JAVASCRIPT_RULES, EmptyIteration, Rules
from ecmare.support.errors import UnsupportedError
from ecmare.support.record import record
from ecmare.support.typing import TYPE_CHECKING
from ecmare.syntax.assertions import AssertionKind, ways_to_hold
from ecmare.unicode.charset import CODE_POINTS, LINE_FEED, CharSet

if TYPE_CHECKING:
    from ecmare.unicode.case import Folding

#: Longer than any text. As a count or a length, it means that there is no bound.
UNBOUNDED = 1 << 61
_HUGE = UNBOUNDED // 2

# The bits of `Expr.features`, each of which says that an expression holds such a part.
GROUP = 1
BACKREFERENCE = 2
LOOKAROUND = 4  # One that reads more than the adjacent character, but for a `LastLineEnd`.
LOOKBEHIND = 8  # Such a lookaround that looks behind.
BOOLEAN = 16
LAZY = 32
ATOMIC = 64
LAST_LINE_END = 128
RULED_REPEAT = 256  # See `Repeat.is_ruled`.
CONDITIONAL = 512
TESTED_SPAN = 1024  # See `Conditional.by_span`.
#: With these, what a path can go on to match depends on its groups.
READS_GROUPS = BACKREFERENCE | CONDITIONAL
#: With these it depends on their very spans, so the memo bounds the time only by a polynomial.
READS_SPANS = BACKREFERENCE | TESTED_SPAN
#: No automaton runs these.
NEEDS_BACKTRACKING = READS_GROUPS | ATOMIC
#: Whether these hold depends on more than the two adjacent characters.
LOOKS_FAR = LOOKAROUND | LAST_LINE_END


class Expr:
    """A node. It matches from `shortest` to `longest` characters, and has `size` nodes in all."""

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
                if (more := part.groups) and groups:
                    groups = range(min(groups.start, more.start), max(groups.stop, more.stop))
                elif more:
                    groups = more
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
        """Return a copy. An analysis tells nodes apart by identity, and lowering shares its leaves."""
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

    def holds(self, before: int, after: int) -> bool:
        """Decide the test between two characters, either of which may be `EDGE`."""
        return ((after if self.ahead else before) in self.set) != self.negated


class Boundary(Expr):
    """A test of both adjacent characters, such as `\\b`. `set` holds the characters of a word."""

    __slots__ = ("kind", "set", "ways")

    def __init__(self, characters: CharSet, kind: AssertionKind = "word-edge") -> None:
        self.set, self.kind = characters, kind
        #: It holds if both peeks of one of these do. No two of them hold together.
        self.ways = peeks_for(kind, characters)
        self._measure(0, 0, ())

    def holds(self, before: int, after: int) -> bool:
        return any(all(peek.holds(before, after) for peek in way) for way in self.ways)

    def as_peeks(self) -> Expr:
        return alt(list(map(Seq, self.ways)))


def peeks_for(kind: AssertionKind, word: CharSet) -> list[list[Peek]]:
    return [[Peek(t.set, t.ahead, t.negated) for t in way] for way in ways_to_hold(kind, word)]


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

    def __init__(self, items: Sequence[Expr], others: Sequence[Expr] | None = None) -> None:
        """Given the items that are not `Chars`, it need not look at the rest."""
        self.items, others = items, items if others is None else others
        shortest = longest = characters = len(items) - len(others)
        for item in others:
            shortest += item.shortest
            longest += item.longest
        self._measure(shortest, longest, others)
        self.size += characters

    @property
    def is_word(self) -> bool:
        """Whether every item is a `Chars`."""
        return self.size - 1 == self.shortest == len(self.items)


class Alt(_List):
    __slots__ = ()

    def __init__(self, items: Sequence[Expr]) -> None:
        self.items = items
        shortest, longest = UNBOUNDED, 0
        for item in items:
            shortest = item.shortest if item.shortest < shortest else shortest
            longest = item.longest if item.longest > longest else longest
        self._measure(shortest, longest, items)


class Conditional(_List):
    """The first item if a group has taken part, or else the second.

    Inside that group, `re` counts it as set only if it has opened again no later than it last ended.
    That is a matter of one bit, unless the group is in a lookaround; the test is then `by_span`.
    """

    __slots__ = ("by_span", "group")

    def __init__(self, group: int, items: Sequence[Expr], by_span: bool) -> None:
        self.group, self.items, self.by_span = group, items, by_span
        features = CONDITIONAL | TESTED_SPAN * by_span
        self._measure(min(map(_shortest, items)), max(map(_longest, items)), items, features)

    def with_parts(self, parts: Sequence[Expr]) -> Expr:
        return Conditional(self.group, parts, self.by_span)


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
    """`rules` say what an empty iteration does, and whether an iteration clears its groups."""

    __slots__ = ("greedy", "max", "min", "rules")

    def __init__(
        self,
        body: Expr,
        least: int,
        most: int,
        greedy: bool = True,
        rules: Rules = JAVASCRIPT_RULES,
    ) -> None:
        self.body, self.min, self.max, self.greedy, self.rules = body, least, most, greedy, rules
        if type(body) is Chars:  # As most are.
            self.shortest, self.longest, self.size = least, most, 2
            self.features, self.groups = 0 if greedy else LAZY, _NO_GROUPS
        else:
            features = (0 if greedy else LAZY) | (RULED_REPEAT if self.is_ruled else 0)
            self._wrap(body.shortest * least, body.longest * most, features)

    @property
    def is_ruled(self) -> bool:
        """Whether the rules can matter. If the body always consumes and has no group, any will do."""
        return not self.body.shortest or bool(self.body.groups)

    @property
    def takes_empty(self) -> bool:
        """Whether an optional iteration can be empty, and so end the repeat."""
        return not self.body.shortest and self.rules.empty_iteration is EmptyIteration.ENDS_REPEAT

    def with_parts(self, parts: Sequence[Expr]) -> Expr:
        return Repeat(parts[0], self.min, self.max, self.greedy, self.rules)

    def with_counts(self, least: int, most: int) -> Repeat:
        return repeat(self.body, least, most, self.greedy, self.rules)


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


class LastLineEnd(Look):
    """Python's `$`. It means `(?=\\n?\\Z)`, but the kernel tests it in one step, on the DFA too."""

    __slots__ = ()

    def __init__(self) -> None:
        super().__init__(Seq([Repeat(Chars(LINE_FEED), 0, 1), TEXT_END]), True, False)
        self.features = LAST_LINE_END


class Atomic(_Wrapper):
    """The first match of the body, and no other."""

    __slots__ = ()

    def __init__(self, body: Expr) -> None:
        self.body = body
        self._wrap(body.shortest, body.longest, ATOMIC)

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


def repeat(
    body: Expr, least: int, most: int | None, greedy: bool = True, rules: Rules = JAVASCRIPT_RULES
) -> Repeat:
    """Build a repeat from counts of any size. Past every text's length, only their gap matters."""
    capped = least if least < _HUGE else _HUGE
    most = UNBOUNDED if most is None or most - least >= _HUGE else capped + most - least
    return Repeat(body, capped, most, greedy, rules)


@record
class Core:
    """A whole pattern in core form."""

    root: Expr
    group_count: int
    #: Whether the longest match wins, with POSIX's groups. If not, a backtracker's first one does.
    prefers_longest: bool
    #: Whether a character is a code point, and not a UTF-16 code unit.
    unicode: bool
    #: Whether it can matter to a match how the text spells its astral characters.
    sees_surrogates: bool
    #: Whether two surrogates side by side are one character. In `re` they are not.
    joins_surrogates: bool = True
    #: Whether a match must note which group closed last, since the pattern's order does not tell.
    notes_last: bool = False

    def needing_automaton(self, doing: str) -> Core:
        """Return the pattern as it is, but refuse it for some job if it has no automaton."""
        if self.root.features & NEEDS_BACKTRACKING:
            raise UnsupportedError(f"{self.obstacle} cannot be {doing}; only matching can run it")
        return self

    @property
    def reads_spans(self) -> bool:
        return bool(self.root.features & READS_SPANS)

    @property
    def obstacle(self) -> str:
        """What an error calls the part that needs backtracking."""
        if self.root.features & CONDITIONAL:
            return "a conditional"
        return "an atomic group" if self.root.features & ATOMIC else "a backreference"

    def with_root(self, root: Expr) -> Core:
        return Core(
            root,
            self.group_count,
            self.prefers_longest,
            self.unicode,
            self.sees_surrogates,
            self.joins_surrogates,
            self.notes_last,
        )
