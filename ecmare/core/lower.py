"""From the syntax tree to the core form."""

from __future__ import annotations

from functools import lru_cache

from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.sets import SetReader, set_reader
from ecmare.core.traversal import rewrite, without_groups
from ecmare.support import limits
from ecmare.support.errors import UnsupportedError
from ecmare.support.interface import ECMA, POSIX
from ecmare.support.trampoline import Step, Task, each, run
from ecmare.syntax import tree
from ecmare.unicode import charset
from ecmare.unicode.charset import CharSet
from ecmare.unicode.properties import ClassSet

_SURROGATES_AND_ASTRAL = charset.LEADS | charset.TRAILS | (charset.CODE_POINTS - charset.CODE_UNITS)
_WITHIN_A_LINE = charset.CODE_POINTS - charset.LINE_TERMINATORS


def lower(parsed: tree.Tree, sources: dict[Expr, tree.Node] | None = None) -> form.Core:
    """Return the core form of a pattern, for JavaScript's semantics.

    `sources` is filled with the syntax from which each alternation and each repeat comes.
    """
    lowering = _Lowering(parsed, {} if sources is None else sources)
    root: Expr = run(lowering.disjunction(parsed.root))
    lowering.spend(root.size)
    sees_surrogates = (
        root.shortest == 0
        or bool(root.features & form.BOOLEAN)
        or any(
            each.bounds[-1] > 0xD800 and not each.isdisjoint(_SURROGATES_AND_ASTRAL)
            for each in lowering.sets
            if each.bounds
        )
    )
    return form.Core(root, parsed.groups.count, ECMA, parsed.unicode, sees_surrogates)


def for_posix(pattern: form.Core) -> form.Core:
    """POSIX has no lazy repeat, and reports no group from inside a lookaround or a complement."""
    root = pattern.root
    if root.features & form.BACKREFERENCE:
        raise UnsupportedError(
            'a backreference cannot run under semantics="posix"; '
            'semantics="ecma" runs it, on the engines "auto", "vm" and "spec"'
        )

    def rule(expr: Expr, _: bool) -> Expr:
        if isinstance(expr, form.Repeat) and not expr.greedy:
            return form.Repeat(expr.body, expr.min, expr.max)
        if isinstance(expr, form.Look | form.Not) and expr.groups:
            return expr.with_parts([without_groups(expr.body)])
        return expr

    if root.features & (form.LAZY | form.LOOKAROUND | form.BOOLEAN):
        root = rewrite(root, rule)
    return form.Core(root, pattern.group_count, POSIX, pattern.unicode, pattern.sees_surrogates)


@lru_cache(maxsize=4096)
def _literal(point: int, reader: SetReader) -> form.Chars:
    return form.Chars(reader.closed(CharSet.single(point)))


def _spelling(node: tree.CharacterClass | tree.PropertyEscape) -> object:
    """Return what is the same for classes that are written alike, and so are computed once."""
    if isinstance(node, tree.PropertyEscape):
        return node.name, node.value, node.negated
    return node.written or id(node)


class _Lowering:
    def __init__(self, parsed: tree.Tree, sources: dict[Expr, tree.Node]) -> None:
        self.parsed = parsed
        self.sources = sources
        self.sets: set[CharSet] = set()
        self.group_count = 0
        self.size = 0
        self._classes: dict[tuple[object, SetReader], Expr] = {}
        self.set_flags(parsed.flags)

    def set_flags(self, flags: str) -> None:
        self.flags = flags
        self.reader = set_reader("i" in flags, self.parsed.unicode, "v" in flags)

    def spend(self, size: int) -> None:
        self.size += size
        if self.size > limits.EXPANDED_SIZE:
            raise limits.exceeded(
                "nodes and intervals in an expanded pattern", limits.EXPANDED_SIZE
            )

    def disjunction(self, node: tree.Disjunction) -> Step[Expr]:
        if len(node.alternatives) == 1:
            return self.alternative(node.alternatives[0])
        return self._alternatives(node)

    def _alternatives(self, node: tree.Disjunction) -> Task[Expr]:
        result = form.Alt((yield from each(self.alternative, node.alternatives)))
        self.sources[result] = node
        return result

    def alternative(self, node: tree.Alternative) -> Task[Expr]:
        items: list[Expr] = []
        for term in limits.timed(node.terms):
            if type(term) is tree.Character:
                items.append(self.character(term.value))
            else:
                items.append((yield self.term(term)))
        return form.seq(items)

    def term(self, node: tree.Term) -> Step[Expr]:
        match node:
            case tree.Quantified():
                return self.quantified(node)
            case tree.Character():
                return self.character(node.value)
            case tree.Group():
                return self.group(node)
            case tree.Anchor():
                return self.anchor(node.kind)
            case tree.ClassEscape():
                return self.chars(self.reader.escapes[node.letter])
            case tree.CharacterClass() | tree.PropertyEscape():
                return self.character_class(node)
            case tree.Dot():
                return self.chars(self.reader.everything if "s" in self.flags else self.reader.dot)
            case tree.NonCapturingGroup():
                return self.modified(node)
            case tree.Backreference():
                return self.backreference(node)
            case tree.Intersection():
                return self.intersection(node)
        return self.condition(node)

    def character(self, point: int) -> Expr:
        node = _literal(point, self.reader)
        if point >= 0xD800:
            self.sets.add(node.set)
        return node

    def chars(self, characters: CharSet) -> Expr:
        if characters not in self.sets:
            self.sets.add(characters)
            self.spend(len(characters.bounds) // 2)
        return form.Chars(characters)

    def character_class(self, node: tree.CharacterClass | tree.PropertyEscape) -> Task[Expr]:
        key = _spelling(node), self.reader
        if key not in self._classes:
            members: ClassSet = yield self.reader.read(node)
            self._classes[key] = self.class_set(members)
            self.sources[self._classes[key]] = node
        return self._classes[key]

    def class_set(self, members: ClassSet) -> Expr:
        """Try the longest strings first, then the characters, then the empty string."""
        strings = sorted(filter(None, members.strings), key=lambda string: (-len(string), string))
        self.spend(sum(map(len, strings)))
        options = [form.seq([self.character(point) for point in s]) for s in limits.timed(strings)]
        options.append(self.chars(members.characters))
        return form.alt([*options, form.EMPTY] if () in members.strings else options)

    def anchor(self, kind: str) -> Expr:
        if kind in "bB":
            return form.Boundary(self.reader.word, kind == "B")
        blockers = _WITHIN_A_LINE if "m" in self.flags else charset.CODE_POINTS
        return form.Peek(blockers, ahead=kind == "$", negated=True)

    def quantified(self, node: tree.Quantified) -> Task[Expr]:
        body = yield self.term(node.atom)
        result = form.repeat(body, node.min, node.max, node.greedy)
        self.sources[result] = node
        return result

    def group(self, node: tree.Group) -> Task[Expr]:
        self.group_count += 1
        number = self.group_count
        body: Expr = yield self.disjunction(node.body)
        return form.Capture(number, body)

    def modified(self, node: tree.NonCapturingGroup) -> Task[Expr]:
        outer = self.flags
        self.set_flags("".join(set(outer + node.add) - set(node.remove or "")))
        body: Expr = yield self.disjunction(node.body)
        self.set_flags(outer)
        return body

    def backreference(self, node: tree.Backreference) -> Expr:
        # Of the groups that share a name at most one is set, and the others match the empty text.
        groups = (
            self.parsed.groups.names[node.group] if isinstance(node.group, str) else (node.group,)
        )
        self.spend(len(groups) - 1)
        return form.seq([form.Backreference(group, self.reader.folding) for group in groups])

    def intersection(self, node: tree.Intersection) -> Task[Expr]:
        return form.And((yield from each(self.alternative, node.operands)))

    def condition(self, node: tree.Lookaround | tree.Complement) -> Task[Expr]:
        if isinstance(node, tree.Complement):
            return form.Not((yield self.term(node.body)))
        return form.look((yield self.disjunction(node.body)), node.ahead, node.negated)
