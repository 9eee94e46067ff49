"""The syntax tree that all dialects share, with lists kept flat.

Most classes are productions of JavaScript's grammar, and mean what the tree's flags make of them.
`Set`, `Assertion`, `Atomic`, `Conditional` and `Keep` say what other dialects have.

`start` and `end` index `Tree.source`. Groups carry no numbers: those follow from their order.
A field `written` is the text that a parser read the other fields from. The transcription reads it
again, so that it checks the parser.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import count

from ecmare.support.limits import timed
from ecmare.support.record import record
from ecmare.support.typing import Literal, TypeAlias
from ecmare.support.walks import preorder
from ecmare.syntax.assertions import AssertionKind
from ecmare.unicode.case import Folding
from ecmare.unicode.charset import NONE, CharSet


@record
class Character:
    """One character. `\\b` in a class has a production, and so a spelling, of its own."""

    start: int
    end: int
    value: int
    spelling: Literal["plain", "escape", "backspace"] = "plain"
    #: Empty for a plain character.
    written: str = ""


@record
class Dot:
    start: int
    end: int


@record
class Anchor:
    """`^`, `$`, `\\b` or `\\B`, without the backslash."""

    start: int
    end: int
    kind: str


@record
class ClassEscape:
    """`\\d`, `\\s`, `\\w` or one of their capitals."""

    start: int
    end: int
    letter: str


@record
class PropertyEscape:
    """`\\p{name=value}`, or `\\p{value}` where `name` is None."""

    start: int
    end: int
    name: str | None
    value: str
    negated: bool


@record
class ClassRange:
    """`first-last`. Only Annex B lets either end be an escape such as `\\d`."""

    start: int
    end: int
    first: ClassAtom
    last: ClassAtom


@record
class ClassStrings:
    """`\\q{ab|c}`."""

    start: int
    end: int
    strings: tuple[tuple[Character, ...], ...]


@record
class CharacterClass:
    """`[...]`. `operator` joins the items: "" for a union, or "&&" or "--" under the `v` flag."""

    start: int
    end: int
    items: tuple[ClassItem, ...]
    negated: bool
    operator: str = ""
    written: str = ""


@record
class Set:
    """One character of any of the sets in `members`; if `negated`, one of none of them.

    The sets are not united here, as a pattern may name a large one, such as `\\w`, many times.
    """

    start: int
    end: int
    members: tuple[CharSet, ...]
    negated: bool = False


@record
class Assertion:
    """An anchor whose meaning depends on no flag. `word` holds the characters of a word."""

    start: int
    end: int
    kind: AssertionKind
    word: CharSet = NONE


@record
class Keep:
    """PCRE's `\\K`: the match is reported from here on. It takes a number, as an empty group would."""

    start: int
    end: int


@record
class Backreference:
    """`\\1` or `\\k<name>`."""

    start: int
    end: int
    group: int | str
    written: str
    #: How it ignores case, if that is not as JavaScript does under the flags in force.
    folding: Folding | None = None


@record
class Group:
    """A capturing group."""

    start: int
    end: int
    body: Disjunction
    name: str | None = None
    #: The name alone.
    written: str = ""


@record
class NonCapturingGroup:
    """`(?add-remove:...)`. `remove` is None where there is no dash."""

    start: int
    end: int
    body: Disjunction
    add: str = ""
    remove: str | None = None


@record
class Lookaround:
    start: int
    end: int
    body: Disjunction
    ahead: bool
    negated: bool


@record
class Atomic:
    """`(?>...)`: the first match of its body, and no other. `a*+` is read as `(?>(?>a)*)`."""

    start: int
    end: int
    body: Disjunction


@record
class Conditional:
    """`(?(group)yes|no)`. `body` has two alternatives: the first runs if the group has taken part."""

    start: int
    end: int
    body: Disjunction
    group: int


@record
class Quantified:
    """An atom and its quantifier. `form` is one of `*`, `+`, `?`, `{n}`, `{n,}` and `{n,m}`."""

    start: int
    end: int
    atom: Term
    form: str
    min: int
    max: int | None
    greedy: bool


@record
class Complement:
    """`~term`, in the Boolean syntax."""

    start: int
    end: int
    body: Term


@record
class Intersection:
    """`a&b`, in the Boolean syntax. It is the only term of its alternative."""

    start: int
    end: int
    operands: tuple[Alternative, ...]


class Alternative:
    """Terms in a row.

    Most of a large pattern is plain characters, so `pieces` may hold a run of them as a string,
    which starts where the piece before it ends. Their nodes are made only if `terms` is asked for.
    """

    __slots__ = ("_terms", "end", "pieces", "start")
    __match_args__ = ("start", "end", "terms")

    def __init__(self, start: int, end: int, pieces: Sequence[Term | str]) -> None:
        self.start, self.end, self.pieces = start, end, pieces

    @property
    def terms(self) -> tuple[Term, ...]:
        if not hasattr(self, "_terms"):
            terms: list[Term] = []
            for piece in timed(self.pieces):
                if isinstance(piece, str):
                    pos = terms[-1].end if terms else self.start
                    terms += map(Character, count(pos), count(pos + 1), map(ord, piece))
                else:
                    terms.append(piece)
            self._terms = tuple(terms)
        return self._terms


@record
class Disjunction:
    start: int
    end: int
    alternatives: tuple[Alternative, ...]


ClassAtom: TypeAlias = Character | ClassEscape | PropertyEscape
ClassItem: TypeAlias = ClassAtom | ClassRange | ClassStrings | CharacterClass
Term: TypeAlias = (
    ClassAtom
    | Dot
    | Anchor
    | CharacterClass
    | Set
    | Assertion
    | Keep
    | Backreference
    | Group
    | NonCapturingGroup
    | Lookaround
    | Atomic
    | Conditional
    | Quantified
    | Complement
    | Intersection
)
Node: TypeAlias = Term | ClassItem | Alternative | Disjunction


@record
class Groups:
    #: The number of every group, in the order in which their parentheses close.
    closing_order: tuple[int, ...]
    #: The numbers of the groups that have each name.
    names: dict[str, tuple[int, ...]]
    #: The numbers that belong to a `Keep`.
    keeps: tuple[int, ...] = ()

    @property
    def count(self) -> int:
        return len(self.closing_order)


@lru_cache(maxsize=64)
def unnamed_groups(closing_order: tuple[int, ...]) -> Groups:
    """Most patterns have a few groups and no names, and so can share one record."""
    return Groups(closing_order, {})


@record
class Tree:
    """A parsed pattern, with the ECMAScript flags under which it is to be read."""

    #: The pattern as the parser read it: by code point under `u` or `v`, else by code unit.
    source: str
    flags: str
    root: Disjunction
    groups: Groups
    #: A report on each place where the pattern's own engine could give another answer.
    departures: tuple[str, ...] = ()
    #: Whether two surrogates side by side are one character, in the pattern and in a text.
    joins_surrogates: bool = True
    #: The letters that it sets for the whole of itself, as `(?i)` does.
    inline_flags: str = ""
    #: Whether it has a spelling that its own engine may warn of.
    is_doubtful: bool = False

    @property
    def unicode(self) -> bool:
        return "u" in self.flags or "v" in self.flags


def children(node: Node) -> tuple[Node, ...]:
    """Return the parts of `node` that can hold groups. A class has none."""
    match node:
        case Alternative():
            return node.terms
        case Disjunction():
            return node.alternatives
        case Quantified():
            return (node.atom,)
        case Group() | NonCapturingGroup() | Lookaround() | Atomic() | Conditional() | Complement():
            return (node.body,)
        case Intersection():
            return node.operands
    return ()


def walk(root: Node) -> Iterator[Node]:
    """Yield `root` and everything below it but the items of classes, in source order."""
    return preorder(root, children)


def enclose(*terms: Term) -> Disjunction:
    """Return the disjunction whose one alternative is `terms`."""
    start, end = terms[0].start, terms[-1].end
    return Disjunction(start, end, (Alternative(start, end, terms),))


def either(start: int, end: int, *ways: Sequence[Term]) -> NonCapturingGroup:
    """Return a group that was not written, with an alternative for each way."""
    alternatives = tuple(Alternative(start, end, terms) for terms in ways)
    return NonCapturingGroup(start, end, Disjunction(start, end, alternatives))


def stacked_on(node: Quantified) -> Quantified | None:
    """Return the repeat that this one repeats, as in ERE's `a*?`, in a group that is not written."""
    atom = node.atom
    if type(atom) is not NonCapturingGroup or atom.start != atom.body.start:
        return None
    inner = next(iter(atom.body.alternatives[0].pieces), None)
    return inner if type(inner) is Quantified else None
