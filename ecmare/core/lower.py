"""From the syntax tree to the core form."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Generator, Iterator
from functools import cache, partial
from itertools import chain
from types import GeneratorType

from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.rules import JAVASCRIPT_RULES, POSIX_RULES, Rules
from ecmare.core.sets import set_reader
from ecmare.core.traversal import rewrite, without_groups
from ecmare.support import limits
from ecmare.support.errors import UnsupportedError
from ecmare.support.trampoline import SHALLOW, Step, Task, each, run
from ecmare.support.typing import Any
from ecmare.syntax import tree
from ecmare.syntax.assertions import AssertionKind
from ecmare.unicode import charset
from ecmare.unicode.charset import CharSet
from ecmare.unicode.properties import ClassSet

_EDGES: dict[str, AssertionKind] = {"b": "word-edge", "B": "not-word-edge"}
#: What `^` and `$` may not stand next to, without the flag `m` and with it.
_NO_EDGE = {False: charset.CODE_POINTS, True: charset.CODE_POINTS - charset.LINE_TERMINATORS}
_ANCHORS = {(kind, m): form.Peek(_NO_EDGE[m], kind == "$", True) for kind in "^$" for m in _NO_EDGE}


def lower(parsed: tree.Tree, sources: dict[Expr, tree.Node] | None = None) -> form.Core:
    """Return the core form of a pattern as it was written, with JavaScript's rules.

    Given `sources`, each term gets an expression of its own, and its syntax is recorded there.
    """
    lowering = _Lowering(parsed) if sources is None else _TracedLowering(parsed, sources)
    root: Expr = run(lowering.disjunction(parsed.root))
    may_split_a_pair = root.shortest == 0 or bool(root.features & form.BOOLEAN)
    joins = parsed.joins_surrogates
    sees_surrogates = joins and (lowering.sees_surrogates or may_split_a_pair)
    return form.Core(root, parsed.groups.count, False, parsed.unicode, sees_surrogates, joins)


def is_sure_to_lower(parsed: tree.Tree) -> bool:
    """Tell whether a pattern is too small to expand past the limit, and to take long.

    A class adds a few thousand intervals at most, and a property some 30,000 nodes.
    """
    source = parsed.source
    if not 1000 < len(source) <= 100_000:
        return len(source) <= 1000
    return source.count("[") <= 500 and source.count("\\p") + source.count("\\P") <= 50


def under(rules: Rules, pattern: form.Core, sources: dict[Expr, Any] | None = None) -> form.Core:
    """Put the rules of a semantics on the nodes of a pattern that `lower` made.

    Where the longest match wins, no repeat is lazy, and no group inside a lookaround or a
    complement is reported.
    """
    root, longest = pattern.root, rules.prefers_longest
    if rules is JAVASCRIPT_RULES:
        return pattern
    _check_runs(rules, pattern)
    affected = form.BACKREFERENCE | form.RULED_REPEAT
    if longest:
        affected |= form.LAZY | form.LOOKAROUND | form.BOOLEAN
    elif not root.features & affected:
        return pattern
    keeps_groups, notes_last = not rules.clears_groups, False

    def rule(expr: Expr, _: bool) -> Expr:
        nonlocal notes_last
        if isinstance(expr, form.Backreference):
            return form.Backreference(expr.numbers, expr.folding, rules.strict_references)
        if isinstance(expr, form.Repeat) and (expr.is_ruled or not expr.greedy):
            notes_last |= keeps_groups and expr.max > 1 and len(expr.groups) > 1
            return form.Repeat(expr.body, expr.min, expr.max, expr.greedy or longest, rules)
        if longest and isinstance(expr, form.Look | form.Not) and expr.groups:
            return expr.with_parts([without_groups(expr.body)])
        if keeps_groups and type(expr) is form.Capture and expr.features & form.BACKREFERENCE:
            return _blind_to_itself(expr, sources)
        return expr

    if root.features & affected:
        root = rewrite(root, rule, holding=affected, sources=sources)
    spelling = pattern.unicode, pattern.sees_surrogates, pattern.joins_surrogates
    return form.Core(root, pattern.group_count, longest, *spelling, notes_last)


def _check_runs(rules: Rules, pattern: form.Core) -> None:
    features = pattern.root.features
    if rules.prefers_longest and features & (form.ATOMIC | form.CONDITIONAL):
        raise UnsupportedError(
            f"{pattern.obstacle} keeps to a backtracker's order, and POSIX has none; "
            "only matching with JavaScript's semantics or Python's can run it"
        )
    if not rules.prefers_longest and features & form.BOOLEAN:
        raise UnsupportedError('& and ~ need semantics="posix": Python gives them no order')


def _blind_to_itself(group: form.Capture, sources: dict[Expr, Any] | None) -> Expr:
    """A reference inside its own group finds it unset, though an earlier iteration has set it."""
    own = CharSet.single(group.group)

    def rule(expr: Expr, _: bool) -> Expr:
        if type(expr) is form.Backreference and group.group in expr.numbers:
            return form.Backreference(expr.numbers - own, expr.folding, expr.strict)
        return expr

    return rewrite(group, rule, leaves=True, sources=sources)


for_posix = partial(under, POSIX_RULES)


#: The expression for a class, whether it sees surrogates, and its set if that is large.
_Class = tuple[Expr, bool, CharSet | None]


class _Leaves(dict[str, form.Chars]):
    """The leaves that all patterns with the same flags share. As a dict, it has each character's."""

    _MOST = 8192
    #: In nodes and bounds, with a few more for each class.
    _MOST_WEIGHT = 10_000

    def __init__(self, ignore_case: bool, unicode: bool, unicode_sets: bool) -> None:
        self.reader = reader = set_reader(ignore_case, unicode, unicode_sets)
        self.escapes = {letter: form.Chars(members) for letter, members in reader.escapes.items()}
        self.dot, self.anything = form.Chars(reader.dot), form.Chars(reader.everything)
        self.boundaries = {letter: _assertion(kind, reader.word) for letter, kind in _EDGES.items()}
        #: The classes that were lowered lately, by how they are written.
        self.classes: dict[object, _Class] = {}
        self._weight = 0

    def __missing__(self, character: str) -> form.Chars:
        if len(self) >= self._MOST:
            self.clear()
        leaf = self[character] = form.Chars(self.reader.closed(CharSet.single(ord(character))))
        return leaf

    def keep_class(self, spelling: object, made: _Class, weight: int) -> None:
        if self._weight > self._MOST_WEIGHT:
            self.classes.clear()
            self._weight = 0
        self._weight += weight + 32
        self.classes[spelling] = made


_leaves = cache(_Leaves)


@cache
def _assertion(kind: AssertionKind, word: CharSet) -> Expr:
    if kind == "last-line-end":
        return form.LastLineEnd()
    first_way = form.peeks_for(kind, word)[0]
    return first_way[0] if len(first_way) == 1 else form.Boundary(word, kind)


def _has_surrogate_or_astral(characters: CharSet) -> bool:
    bounds = characters.bounds
    below = bisect_right(bounds, 0xD800)
    if below == len(bounds):
        return False
    return below % 2 == 1 or bounds[below] < 0xE000 or bounds[-1] > 0x10000


def _atomic(body: Expr) -> Expr:
    """Return an atomic group. A run of one set needs none, and so stays linear: `a*+` is `a*(?!a)`."""
    if (characters := _one_character(body)) is not None:
        return form.Chars(characters)
    if type(body) is not form.Repeat or (characters := _one_character(body.body)) is None:
        return form.Atomic(body)
    run = form.repeat(form.Chars(characters), body.min, body.max)
    if run.min == run.max or not body.greedy:
        return run.with_counts(run.min, run.min)
    stop = form.Peek(characters, ahead=True, negated=True)
    if run.max == form.UNBOUNDED:
        return form.Seq([run, stop])
    shorter = form.Seq([run.with_counts(run.min, run.max - 1), stop])
    return form.Alt([run.with_counts(run.max, run.max), shorter])


def _one_character(expr: Expr) -> CharSet | None:
    """If `expr` is a set, or a choice among sets, return what it matches."""
    choices = expr.items if type(expr) is form.Alt else [expr]
    sets = [each.set for each in choices if type(each) is form.Chars]
    return CharSet.union(sets) if len(sets) == len(choices) else None


class _Lowering:
    """A method for a node that can hold others may return a task. The rest return at once."""

    __slots__ = (
        *("_large_sets", "_look_depth", "_open_in_looks", "_referents", "flags"),
        *("group_count", "leaves", "methods", "parsed", "sees_surrogates", "size", "timed"),
    )

    def __init__(self, parsed: tree.Tree) -> None:
        self.parsed = parsed
        self.methods = _METHODS
        self.sees_surrogates = False
        self.timed = limits.timer_for(len(parsed.source) or limits.PATTERN_LENGTH)
        self.group_count = self.size = self._look_depth = 0
        #: The groups that are open inside a lookaround.
        self._open_in_looks: set[int] = set()
        #: Equal large sets are one object, and count only once towards the limit.
        self._large_sets: dict[CharSet, CharSet] = {}
        self._referents: dict[int | str, CharSet] = {}
        self.set_flags(parsed.flags)

    def set_flags(self, flags: str) -> None:
        self.flags = flags
        self.leaves = _leaves("i" in flags, "u" in flags or "v" in flags, "v" in flags)

    def spend(self, size: int) -> None:
        self.size += size
        if self.size > limits.EXPANDED_SIZE:
            what = "nodes and intervals in an expanded pattern"
            raise limits.exceeded(what, limits.EXPANDED_SIZE)

    def disjunction(self, node: tree.Disjunction) -> Generator[Any, Any, Expr]:
        branches: list[Expr] = []
        methods, timed, leaf_of = self.methods, self.timed, self.leaves.__getitem__
        for alternative in timed(node.alternatives):
            items: list[Any] = []
            others: list[Expr] = []
            for piece in timed(alternative.pieces):
                if type(piece) is str:
                    items += map(leaf_of, piece) if piece.isascii() else self.plain(piece)
                    continue
                item = methods[type(piece)](self, piece)
                if type(item) is not form.Chars:
                    if type(item) is GeneratorType:
                        is_short = piece.end - piece.start < SHALLOW  # type: ignore[union-attr]
                        item = (yield from item) if is_short else (yield item)
                    others.append(item)
                items.append(item)
            branches.append(items[0] if len(items) == 1 else form.Seq(items, others))
        return branches[0] if len(branches) == 1 else form.Alt(branches)

    def plain(self, text: str) -> Iterator[form.Chars]:
        if not text.isascii() and max(text) >= "\ud800":
            self.sees_surrogates |= any(_has_surrogate_or_astral(self.leaves[c].set) for c in text)
        return map(self.leaves.__getitem__, text)

    def character(self, node: tree.Character) -> Expr:
        character = chr(node.value)
        return self.leaves[character] if node.value < 0xD800 else next(self.plain(character))

    def dot(self, _: tree.Dot) -> Expr:
        self.sees_surrogates = True
        return self.leaves.anything if "s" in self.flags else self.leaves.dot

    def class_escape(self, node: tree.ClassEscape) -> Expr:
        self.sees_surrogates |= node.letter in "DSW"
        return self.leaves.escapes[node.letter]

    def anchor(self, node: tree.Anchor) -> Expr:
        return self.leaves.boundaries.get(node.kind) or _ANCHORS[node.kind, "m" in self.flags]

    def assertion(self, node: tree.Assertion) -> Expr:
        self.sees_surrogates |= node.word is not charset.NONE and _has_surrogate_or_astral(
            node.word
        )
        return _assertion(node.kind, node.word)

    def character_class(self, node: tree.CharacterClass) -> Expr:
        return self._class(node, node.written)

    def property_escape(self, node: tree.PropertyEscape) -> Expr:
        return self._class(node, (node.name, node.value, node.negated))

    def given_set(self, node: tree.Set) -> Expr:
        return self._class(node, (node.members, node.negated))

    def _class(self, node: tree.ClassItem | tree.Set, spelling: object) -> Expr:
        """Classes that are written alike are computed once."""
        known = self.leaves.classes.get(spelling) or self._new_class(node, spelling)
        expr, sees_surrogates, large_set = known
        self.sees_surrogates |= sees_surrogates
        if large_set is not None and large_set not in self._large_sets:
            self._large_sets[large_set] = large_set
            self.spend(len(large_set.bounds) // 2)
        if expr.size > 1:
            self.spend(expr.size)
        return expr

    def _new_class(self, node: tree.ClassItem | tree.Set, spelling: object) -> _Class:
        """As the standard does, try the longest strings first, then the characters, then no text."""
        step = self.leaves.reader.read(node)
        members: ClassSet = step if type(step) is ClassSet else run(step)
        characters = members.characters
        large_set = None
        if len(characters.bounds) > 32:
            large_set = characters = self._large_sets.get(characters, characters)
        expr: Expr = form.Chars(characters)
        sees_surrogates = _has_surrogate_or_astral(characters)
        if members.strings:
            strings = sorted(filter(None, members.strings), key=lambda each: (-len(each), each))
            texts = ["".join(map(chr, string)) for string in limits.timed(strings)]
            options = [form.seq(list(self.plain(text))) for text in limits.timed(texts)]
            expr = form.alt([*options, expr, *[form.EMPTY] * (() in members.strings)])
            sees_surrogates |= _has_surrogate_or_astral(CharSet.of_points({*chain(*strings)}))
        known = expr, sees_surrogates, large_set
        self.leaves.keep_class(spelling, known, expr.size + len(characters.bounds))
        return known

    def quantified(self, node: tree.Quantified) -> Step[Expr]:
        body: Any = self.methods[type(node.atom)](self, node.atom)
        if type(body) is GeneratorType:
            return self._repeat_later(node, body)
        return form.repeat(body, node.min, node.max, node.greedy)

    def _repeat_later(self, node: tree.Quantified, body: Generator[Any, Any, Expr]) -> Task[Expr]:
        return form.repeat((yield from body), node.min, node.max, node.greedy)

    def group(self, node: tree.Group) -> Task[Expr]:
        self.group_count += 1
        number = self.group_count
        if self._look_depth:
            self._open_in_looks.add(number)
        body = yield from self.disjunction(node.body)
        if self._look_depth:
            self._open_in_looks.discard(number)
        return form.Capture(number, body)

    def keep(self, _: tree.Keep) -> Expr:
        self.group_count += 1
        return form.Capture(self.group_count, form.EMPTY)

    def non_capturing_group(self, node: tree.NonCapturingGroup) -> Task[Expr]:
        return self._modified(node) if node.add or node.remove else self.disjunction(node.body)

    def _modified(self, node: tree.NonCapturingGroup) -> Task[Expr]:
        outer = self.flags
        self.set_flags("".join(set(outer + node.add) - set(node.remove or "")))
        body: Expr = yield self.disjunction(node.body)
        self.set_flags(outer)
        return body

    def backreference(self, node: tree.Backreference) -> Expr:
        group = node.group
        if group not in self._referents:
            numbers = self.parsed.groups.names[group] if isinstance(group, str) else (group,)
            self._referents[group] = CharSet.of_points(numbers)
        return form.Backreference(
            self._referents[group], node.folding or self.leaves.reader.folding
        )

    def intersection(self, node: tree.Intersection) -> Task[Expr]:
        return form.And((yield from each(self._alone, node.operands)))

    def conditional(self, node: tree.Conditional) -> Task[Expr]:
        branches = yield from each(self._alone, node.body.alternatives)
        return form.Conditional(node.group, branches, by_span=node.group in self._open_in_looks)

    def _alone(self, node: tree.Alternative) -> Task[Expr]:
        return self.disjunction(tree.Disjunction(node.start, node.end, (node,)))

    def complement(self, node: tree.Complement) -> Task[Expr]:
        return form.Not((yield self.methods[type(node.body)](self, node.body)))

    def atomic(self, node: tree.Atomic) -> Task[Expr]:
        return _atomic((yield self.disjunction(node.body)))

    def lookaround(self, node: tree.Lookaround) -> Task[Expr]:
        self._look_depth += 1
        body = yield from self.disjunction(node.body)
        self._look_depth -= 1
        return form.look(body, node.ahead, node.negated)


#: A table is several times as quick as a `match`, and this is much of the time of compiling.
_METHODS: dict[type, Callable[[_Lowering, Any], Any]] = {
    tree.Character: _Lowering.character,
    tree.Dot: _Lowering.dot,
    tree.ClassEscape: _Lowering.class_escape,
    tree.Anchor: _Lowering.anchor,
    tree.CharacterClass: _Lowering.character_class,
    tree.PropertyEscape: _Lowering.property_escape,
    tree.Set: _Lowering.given_set,
    tree.Assertion: _Lowering.assertion,
    tree.Keep: _Lowering.keep,
    tree.Quantified: _Lowering.quantified,
    tree.Group: _Lowering.group,
    tree.NonCapturingGroup: _Lowering.non_capturing_group,
    tree.Backreference: _Lowering.backreference,
    tree.Intersection: _Lowering.intersection,
    tree.Complement: _Lowering.complement,
    tree.Atomic: _Lowering.atomic,
    tree.Conditional: _Lowering.conditional,
    tree.Lookaround: _Lowering.lookaround,
}


class _TracedLowering(_Lowering):
    """Also records in `sources` the syntax that each expression came from."""

    __slots__ = ("sources",)

    def __init__(self, parsed: tree.Tree, sources: dict[Expr, tree.Node]) -> None:
        super().__init__(parsed)
        self.sources = sources
        self.methods = dict.fromkeys(_METHODS, _TracedLowering.term)

    def term(self: Any, node: tree.Term) -> Task[Expr]:
        made: Expr = yield _METHODS[type(node)](self, node)
        if made not in self.sources:
            made = made.unshared()
            self.sources[made] = node
        return made

    def disjunction(self, node: tree.Disjunction) -> Generator[Any, Any, Expr]:
        spelt_out = tuple(
            tree.Alternative(a.start, a.end, a.terms) for a in self.timed(node.alternatives)
        )
        made = yield from super().disjunction(tree.Disjunction(node.start, node.end, spelt_out))
        self.sources.setdefault(made, node)
        return made
