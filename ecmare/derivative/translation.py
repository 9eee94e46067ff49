"""From the core form to terms: bare for the language, or with marks that record how it matched."""

from __future__ import annotations

from ecmare.core import form
from ecmare.core.form import Node
from ecmare.derivative import regexes
from ecmare.derivative.regexes import Term
from ecmare.support.record import record
from ecmare.support.trampoline import Step, TailCall, Task, each, run


class Translation:
    """Translates with no marks. If `backward`, the term is for reading from right to left."""

    def __init__(self, *, ordered: bool, backward: bool = False) -> None:
        self.union = regexes.ordered_union if ordered else regexes.union
        self.backward = backward

    def __call__(self, node: Node) -> Term:
        return run(self.term(node))

    def term(self, node: Node) -> Step[Term]:
        match node:
            case form.Chars():
                return regexes.chars(node.set)
            case form.Seq():
                return self.sequence(node)
            case form.Alt():
                return self.alternation(node)
            case form.Repeat():
                return self.repeat(node)
            case form.Capture():
                return self.capture(node)
            case form.Peek():
                return regexes.look(
                    regexes.chars(node.set), node.ahead != self.backward, node.negated
                )
            case form.Boundary():
                return boundary(regexes.chars(node.set), node.negated)
        return self.opaque(node)

    def sequence(self, node: form.Seq) -> Task[Term]:
        items = yield from each(self.term, node.items)
        return regexes.sequence(items[::-1] if self.backward else items)

    def alternation(self, node: form.Alt) -> Task[Term]:
        return self.union((yield from each(self.term, node.items)))

    def repeat(self, node: form.Repeat) -> Task[Term]:
        return regexes.repeat((yield self.term(node.body)), node.min, node.max, node.greedy)

    def capture(self, node: form.Capture) -> Step[Term]:
        return TailCall(self.term, node.body)

    def opaque(self, node: Node) -> Task[Term]:
        """Translate a lookaround or a Boolean operator, inside which only the language counts."""
        parts = yield from each(Translation(ordered=False, backward=self.backward).term, node.parts)
        if isinstance(node, form.Look):
            return regexes.look(parts[0], node.ahead != self.backward, node.negated)
        return (
            regexes.intersection(parts)
            if isinstance(node, form.And)
            else regexes.complement(parts[0])
        )


def boundary(word: Term, negated: bool) -> Term:
    """Return `\\b` or `\\B` as a union of lookarounds."""
    return regexes.union(
        regexes.concat(
            regexes.look(word, False, outside), regexes.look(word, True, outside == negated)
        )
        for outside in (False, True)
    )


language = Translation(ordered=False)


@record
class Save:
    """The position here goes to a slot: `2 * group` for its start, and the next for its end."""

    slot: int


@record
class Clear:
    """A new iteration begins, so these slots are unset."""

    slots: range


@record
class Deferred:
    """The start or end of a lookaround or intersection whose groups need a match of their own."""

    node: Node
    is_end: bool


def slots_of(node: Node) -> range:
    return range(2 * node.groups.start, 2 * node.groups.stop)


class GroupTranslation(Translation):
    """Translates with the marks above."""

    def __init__(self, *, posix: bool, backward: bool = False) -> None:
        super().__init__(ordered=True, backward=backward)
        self.posix = posix

    def repeat(self, node: form.Repeat) -> Task[Term]:
        body: Term = yield self.term(node.body)
        if node.groups:
            body = regexes.concat(regexes.mark(Clear(slots_of(node))), body)
            if self.posix and node.min == 0 < node.max and not body.never:
                # Given the empty text, a repeat reports its body's groups if the body can match.
                return regexes.ordered_union([regexes.repeat(body, 1, node.max), regexes.EMPTY])
        return regexes.repeat(body, node.min, node.max, node.greedy)

    def capture(self, node: form.Capture) -> Task[Term]:
        body = yield self.term(node.body)
        first, last = (
            regexes.mark(Save(2 * node.group + (end != self.backward))) for end in (0, 1)
        )
        return regexes.sequence([first, body, last])

    def opaque(self, node: Node) -> Task[Term]:
        term: Term = yield super().opaque(node)
        if not node.groups or (isinstance(node, form.Look) and node.negated):
            return term
        return regexes.sequence(
            [regexes.mark(Deferred(node, False)), term, regexes.mark(Deferred(node, True))]
        )
