"""The POSIX value of a text: tag each choice in the regex, match, and decode the tags."""

from __future__ import annotations

from collections.abc import Hashable

from ecmare.core import form, values
from ecmare.core.form import Expr
from ecmare.core.values import Value
from ecmare.derivative import regexes
from ecmare.derivative.builders import RegexBuilder
from ecmare.derivative.engine import DerivativeEngine
from ecmare.derivative.regexes import Regex
from ecmare.derivative.rules.bitcoded import Bitcoded
from ecmare.derivative.scanner import Scanner, newest_first
from ecmare.support import limits
from ecmare.support.record import record
from ecmare.support.trampoline import Step, Task, each, run

#: A repeat begins another iteration, or it or an opaque expression is finished.
AGAIN, DONE = -1, -2


@record
class Code:
    """A choice made at `expr`: the index of a branch, `AGAIN` or `DONE`."""

    expr: Expr
    choice: int


class ValueParser(DerivativeEngine):
    def value(self, text: str) -> Value | None:
        """Return the POSIX value of the pattern for the whole of `text`, if it matches."""
        root, scanner = self.pattern.root, Scanner(text, self.cache)
        if scanner.last_match(self.spans(), 0, len(text)) != len(text):
            return None
        automaton = self.cache.automaton("value", lambda: Bitcoded(Coding()(root)))
        codes = list(newest_first(scanner.tags(automaton, 0, len(text))))
        value: Value = run(_Decoder(text, codes).value(root))
        return value


class Coding(RegexBuilder):
    """Builds with a tag at every choice."""

    def __init__(self) -> None:
        super().__init__(ordered=True)

    def alternation(self, expr: form.Alt) -> Task[Regex]:
        branches = yield from each(self.regex, expr.items)
        return self.union(
            regexes.concat(regexes.tag(Code(expr, i)), branch) for i, branch in enumerate(branches)
        )

    def repeat(self, expr: form.Repeat) -> Task[Regex]:
        body = regexes.concat(regexes.tag(Code(expr, AGAIN)), (yield self.regex(expr.body)))
        return regexes.concat(self.repeated(body, expr), regexes.tag(Code(expr, DONE)))

    def opaque(self, expr: Expr) -> Task[Regex]:
        return regexes.concat((yield super().opaque(expr)), regexes.tag(Code(expr, DONE)))


class _Decoder:
    """`codes` holds each code with its position, the last first."""

    def __init__(self, text: str, codes: list[tuple[Hashable, int]]) -> None:
        self.text, self.codes, self.pos = text, codes, 0

    def value(self, expr: Expr) -> Step[Value]:
        match expr:
            case form.Chars():
                self.pos += 1
                return values.Char(self.text[self.pos - 1])
            case form.Look() | form.And() | form.Not():
                start, (_, self.pos) = self.pos, self.codes.pop()
                return (
                    values.Empty()
                    if isinstance(expr, form.Look)
                    else values.Text(self.text[start : self.pos])
                )
        return self._compound(expr) if expr.parts else values.Empty()

    def _choice(self) -> int:
        code, _ = self.codes.pop()
        assert isinstance(code, Code)
        return code.choice

    def _compound(self, expr: Expr) -> Task[Value]:
        match expr:
            case form.Alt():
                index = self._choice()
                return values.Branch(index, (yield self.value(expr.items[index])))
            case form.Capture():
                return values.Group(expr.group, (yield self.value(expr.body)))
            case form.Repeat():
                if expr.min > len(self.text) + limits.EXPANDED_SIZE:
                    raise limits.exceeded("empty iterations in a parse tree", limits.EXPANDED_SIZE)
                iterations = []
                while self._choice() == AGAIN:
                    iterations.append((yield self.value(expr.body)))
                # One empty iteration at the end stands for as many as the minimum needs.
                return values.Stars((*iterations, *iterations[-1:] * (expr.min - len(iterations))))
        return values.Seq(tuple((yield from each(self.value, expr.parts))))
