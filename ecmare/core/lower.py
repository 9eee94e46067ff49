"""From the syntax tree to the core form."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Container, Generator
from functools import cache
from types import GeneratorType
from typing import Any

from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.sets import SetReader, set_reader
from ecmare.core.traversal import rewrite, without_groups
from ecmare.support import limits
from ecmare.support.errors import UnsupportedError
from ecmare.support.interface import ECMA, POSIX
from ecmare.support.trampoline import SHALLOW, Step, Task, each, run
from ecmare.syntax import tree
from ecmare.unicode import charset
from ecmare.unicode.charset import CharSet
from ecmare.unicode.properties import ClassSet

_WITHIN_A_LINE = charset.CODE_POINTS - charset.LINE_TERMINATORS
#: For `^` and `$`, without the flag `m` and with it.
_ANCHORS = {
    (kind, multiline): form.Peek(
        _WITHIN_A_LINE if multiline else charset.CODE_POINTS, ahead=kind == "$", negated=True
    )
    for kind in "^$"
    for multiline in (False, True)
}


def lower(parsed: tree.Tree, sources: dict[Expr, tree.Node] | None = None) -> form.Core:
    """Return the core form of a pattern, for JavaScript's semantics.

    Given `sources`, each term gets an expression of its own, and its syntax is recorded there.
    """
    lowering = _Lowering(parsed) if sources is None else _TracedLowering(parsed, sources)
    root: Expr = run(lowering.disjunction(parsed.root))
    sees_surrogates = (
        lowering.sees_surrogates or root.shortest == 0 or bool(root.features & form.BOOLEAN)
    )
    return form.Core(root, parsed.groups.count, ECMA, parsed.unicode, sees_surrogates)


def for_posix(pattern: form.Core, lenient: Container[Expr] = ()) -> form.Core:
    """POSIX has no lazy repeat, and reports no group from inside a lookaround or a complement.

    Its backreferences are strict, but for those that are to stay `lenient`.
    """
    root = pattern.root
    if root.features & form.ATOMIC:
        raise UnsupportedError(
            "an atomic group keeps a first match, and POSIX has none; "
            "only matching with JavaScript's semantics can run it"
        )
    refers = bool(root.features & form.BACKREFERENCE)

    def rule(expr: Expr, _: bool) -> Expr:
        if isinstance(expr, form.Backreference) and expr not in lenient:
            return form.Backreference(expr.numbers, expr.folding, strict=True)
        if isinstance(expr, form.Repeat) and not expr.greedy:
            return form.Repeat(expr.body, expr.min, expr.max)
        if isinstance(expr, form.Look | form.Not) and expr.groups:
            return expr.with_parts([without_groups(expr.body)])
        return expr

    if refers or root.features & (form.LAZY | form.LOOKAROUND | form.BOOLEAN):
        root = rewrite(root, rule, leaves=refers)
    return form.Core(root, pattern.group_count, POSIX, pattern.unicode, pattern.sees_surrogates)


class _Leaves(dict[str, form.Chars]):
    """The expressions that all patterns with the same flags share: by key, each character's."""

    _MOST = 8192

    def __init__(self, reader: SetReader) -> None:
        self._closed = reader.closed
        self.escapes = {letter: form.Chars(members) for letter, members in reader.escapes.items()}
        self.dot, self.anything = form.Chars(reader.dot), form.Chars(reader.everything)
        self.boundaries = {kind: form.Boundary(reader.word, kind == "B") for kind in "bB"}

    def __missing__(self, character: str) -> form.Chars:
        if len(self) >= self._MOST:
            self.clear()
        leaf = self[character] = form.Chars(self._closed(CharSet.single(ord(character))))
        return leaf


_leaves = cache(_Leaves)


def _has_surrogate_or_astral(characters: CharSet) -> bool:
    bounds = characters.bounds
    below = bisect_right(bounds, 0xD800)
    return below < len(bounds) and (
        below % 2 == 1 or bounds[below] < 0xE000 or bounds[-1] > 0x10000
    )


def _spelling(node: tree.CharacterClass | tree.PropertyEscape) -> object:
    """Return what is the same for classes that are written alike, and so are computed once."""
    if isinstance(node, tree.PropertyEscape):
        return node.name, node.value, node.negated
    return node.written or id(node)


class _Lowering:
    """A method for a node that can hold others may return a task. The rest return at once."""

    def __init__(self, parsed: tree.Tree) -> None:
        self.parsed = parsed
        self.methods = _METHODS
        self.sees_surrogates = False
        self.timed = limits.timer_for(len(parsed.source) or limits.PATTERN_LENGTH)
        self.group_count = 0
        self.size = 0
        self._classes: dict[tuple[object, SetReader], Expr] = {}
        self._large_sets: dict[CharSet, CharSet] = {}
        self._referents: dict[int | str, CharSet] = {}
        self.set_flags(parsed.flags)

    def set_flags(self, flags: str) -> None:
        self.flags = flags
        self.reader = set_reader("i" in flags, self.parsed.unicode, "v" in flags)
        self.leaves = _leaves(self.reader)

    def spend(self, size: int) -> None:
        self.size += size
        if self.size > limits.EXPANDED_SIZE:
            raise limits.exceeded(
                "nodes and intervals in an expanded pattern", limits.EXPANDED_SIZE
            )

    def disjunction(self, node: tree.Disjunction) -> Generator[Any, Any, Expr]:
        branches: list[Expr] = []
        for alternative in self.timed(node.alternatives):
            pieces = alternative.pieces
            if len(pieces) == 1 and type(text := pieces[0]) is str:
                letters = self.plain(text)
                branches.append(form.Seq.of_chars(letters) if len(letters) > 1 else letters[0])
                continue
            items: list[Expr] = []
            for piece in self.timed(pieces):
                if isinstance(piece, str):
                    items += self.plain(piece)
                else:
                    item = self.methods[type(piece)](self, piece)
                    if type(item) is GeneratorType:
                        is_short = piece.end - piece.start < SHALLOW
                        item = (yield from item) if is_short else (yield item)
                    items.append(item)
            branches.append(form.seq(items))
        return branches[0] if len(branches) == 1 else form.Alt(branches)

    def plain(self, text: str) -> list[form.Chars]:
        if not text.isascii() and max(text) >= "\ud800":
            self.sees_surrogates |= any(_has_surrogate_or_astral(self.leaves[c].set) for c in text)
        return list(map(self.leaves.__getitem__, text))

    def character(self, node: tree.Character) -> Expr:
        character = chr(node.value)
        return self.leaves[character] if node.value < 0xD800 else self.plain(character)[0]

    def dot(self, _: tree.Dot) -> Expr:
        self.sees_surrogates = True
        return self.leaves.anything if "s" in self.flags else self.leaves.dot

    def class_escape(self, node: tree.ClassEscape) -> Expr:
        self.sees_surrogates |= node.letter in "DSW"
        return self.leaves.escapes[node.letter]

    def anchor(self, node: tree.Anchor) -> Expr:
        return self.leaves.boundaries.get(node.kind) or _ANCHORS[node.kind, "m" in self.flags]

    def character_class(self, node: tree.CharacterClass | tree.PropertyEscape) -> Expr:
        key = _spelling(node), self.reader
        result = self._classes.get(key)
        if result is None:
            members = self.reader.read(node)
            result = self._classes[key] = self.class_set(
                members if type(members) is ClassSet else run(members)
            )
        elif result.size > 1:
            self.spend(result.size)
        return result

    def class_set(self, members: ClassSet) -> Expr:
        """Try the longest strings first, then the characters, then the empty string."""
        characters = members.characters
        self.sees_surrogates = self.sees_surrogates or _has_surrogate_or_astral(characters)
        if len(characters.bounds) > 32:  # Equal ones are kept, and paid for, only once.
            known = len(self._large_sets)
            characters = self._large_sets.setdefault(characters, characters)
            self.spend(len(characters.bounds) // 2 * (len(self._large_sets) - known))
        if not members.strings:
            return form.Chars(characters)
        strings = sorted(filter(None, members.strings), key=lambda string: (-len(string), string))
        self.spend(sum(map(len, strings)))
        options = [form.seq(self.plain("".join(map(chr, s)))) for s in limits.timed(strings)]
        options.append(form.Chars(characters))
        return form.alt([*options, form.EMPTY] if () in members.strings else options)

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
        return form.Capture(number, (yield from self.disjunction(node.body)))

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
        return form.Backreference(self._referents[group], self.reader.folding)

    def intersection(self, node: tree.Intersection) -> Task[Expr]:
        sides = [tree.Disjunction(side.start, side.end, (side,)) for side in node.operands]
        return form.And((yield from each(self.disjunction, sides)))

    def complement(self, node: tree.Complement) -> Task[Expr]:
        return form.Not((yield self.methods[type(node.body)](self, node.body)))

    def atomic(self, node: tree.Atomic) -> Task[Expr]:
        return form.Atomic((yield self.disjunction(node.body)))

    def lookaround(self, node: tree.Lookaround) -> Task[Expr]:
        return form.look((yield self.disjunction(node.body)), node.ahead, node.negated)


#: A table is several times as quick as a `match`, and this is much of the time of compiling.
_METHODS: dict[type, Callable[[_Lowering, Any], Any]] = {
    tree.Character: _Lowering.character,
    tree.Dot: _Lowering.dot,
    tree.ClassEscape: _Lowering.class_escape,
    tree.Anchor: _Lowering.anchor,
    tree.CharacterClass: _Lowering.character_class,
    tree.PropertyEscape: _Lowering.character_class,
    tree.Quantified: _Lowering.quantified,
    tree.Group: _Lowering.group,
    tree.NonCapturingGroup: _Lowering.non_capturing_group,
    tree.Backreference: _Lowering.backreference,
    tree.Intersection: _Lowering.intersection,
    tree.Complement: _Lowering.complement,
    tree.Atomic: _Lowering.atomic,
    tree.Lookaround: _Lowering.lookaround,
}


class _TracedLowering(_Lowering):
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
        spelt_out = (tree.Alternative(a.start, a.end, a.terms) for a in node.alternatives)
        made = yield from super().disjunction(
            tree.Disjunction(node.start, node.end, tuple(spelt_out))
        )
        self.sources.setdefault(made, node)
        return made
