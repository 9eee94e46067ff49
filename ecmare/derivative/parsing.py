"""The POSIX value of a text: mark each choice in the term, match, and decode the marks."""

from __future__ import annotations

from collections.abc import Hashable

from ecmare.core import form, values
from ecmare.core.form import Node
from ecmare.core.values import Value
from ecmare.derivative import regexes
from ecmare.derivative.bitcoded import Bitcoded
from ecmare.derivative.engine import DerivativeEngine
from ecmare.derivative.regexes import Term
from ecmare.derivative.scanner import Scanner, newest_first
from ecmare.derivative.translation import Translation
from ecmare.support import limits
from ecmare.support.record import record
from ecmare.support.trampoline import Step, Task, each, run

#: A repeat begins another iteration, or it or an opaque node is finished.
AGAIN, DONE = -1, -2


@record
class Code:
    """A choice made at `node`: the index of a branch, `AGAIN` or `DONE`."""

    node: Node
    choice: int


def posix_value(engine: DerivativeEngine, text: str) -> Value | None:
    """Return the POSIX value of the engine's pattern for the whole of `text`, if it matches."""
    root, scanner = engine.pattern.root, Scanner(text, engine.cache)
    if scanner.last_match(engine.spans(), 0, len(text)) != len(text):
        return None
    automaton = engine.cache.automaton("value", lambda: Bitcoded(Coding()(root)))
    codes = list(newest_first(scanner.marks(automaton, 0, len(text))))
    value: Value = run(_Decoder(text, codes).value(root))
    return value


class Coding(Translation):
    """Translates with a mark at every choice."""

    def __init__(self) -> None:
        super().__init__(ordered=True)

    def alternation(self, node: form.Alt) -> Task[Term]:
        branches = yield from each(self.term, node.items)
        return self.union(
            regexes.concat(regexes.mark(Code(node, i)), branch) for i, branch in enumerate(branches)
        )

    def repeat(self, node: form.Repeat) -> Task[Term]:
        body = regexes.concat(regexes.mark(Code(node, AGAIN)), (yield self.term(node.body)))
        return regexes.concat(
            regexes.repeat(body, node.min, node.max, node.greedy), regexes.mark(Code(node, DONE))
        )

    def opaque(self, node: Node) -> Task[Term]:
        return regexes.concat((yield super().opaque(node)), regexes.mark(Code(node, DONE)))


class _Decoder:
    """`codes` holds each code with its position, the last first."""

    def __init__(self, text: str, codes: list[tuple[Hashable, int]]) -> None:
        self.text, self.codes, self.pos = text, codes, 0

    def value(self, node: Node) -> Step[Value]:
        match node:
            case form.Chars():
                self.pos += 1
                return values.Char(self.text[self.pos - 1])
            case form.Look() | form.And() | form.Not():
                start, (_, self.pos) = self.pos, self.codes.pop()
                return (
                    values.Empty()
                    if isinstance(node, form.Look)
                    else values.Text(self.text[start : self.pos])
                )
        return self._compound(node) if node.parts else values.Empty()

    def _choice(self) -> int:
        code, _ = self.codes.pop()
        assert isinstance(code, Code)
        return code.choice

    def _compound(self, node: Node) -> Task[Value]:
        match node:
            case form.Alt():
                index = self._choice()
                return values.Branch(index, (yield self.value(node.items[index])))
            case form.Capture():
                return values.Group(node.group, (yield self.value(node.body)))
            case form.Repeat():
                if node.min > len(self.text) + limits.EXPANDED_SIZE:
                    raise limits.exceeded("empty iterations in a parse tree", limits.EXPANDED_SIZE)
                iterations = []
                while self._choice() == AGAIN:
                    iterations.append((yield self.value(node.body)))
                # One empty iteration at the end stands for as many as the minimum needs.
                return values.Stars((*iterations, *iterations[-1:] * (node.min - len(iterations))))
        return values.Seq(tuple((yield from each(self.value, node.parts))))
