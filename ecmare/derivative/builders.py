"""From the core form to regexes: bare for the language, or with tags that record how it matched."""

from __future__ import annotations

from collections.abc import Callable

from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.shapes import reports_empty_iteration
from ecmare.derivative import regexes
from ecmare.derivative.regexes import Regex
from ecmare.derivative.tags import Clear, Deferred, Save, slots_of
from ecmare.support.trampoline import Step, TailCall, Task, each, run

#: Builds a repeat from its body, its two counts and whether it is greedy.
Repeater = Callable[[Regex, int, int, bool], Regex]


class RegexBuilder:
    """Builds a regex with no tags. If `backward`, the regex is for reading from right to left."""

    def __init__(
        self, *, ordered: bool, backward: bool = False, repeater: Repeater = regexes.repeat
    ) -> None:
        self.repeater = repeater
        self.ordered = ordered
        self.union = regexes.ordered_union if ordered else regexes.union
        self.backward = backward

    def __call__(self, expr: Expr) -> Regex:
        return run(self.regex(expr))

    def regex(self, expr: Expr) -> Step[Regex]:
        match expr:
            case form.Chars():
                return regexes.chars(expr.set)
            case form.Seq():
                return self.sequence(expr)
            case form.Alt():
                return self.alternation(expr)
            case form.Repeat():
                return self.repeat(expr)
            case form.Capture():
                return self.capture(expr)
            case form.Peek():
                return regexes.look(
                    regexes.chars(expr.set), expr.ahead != self.backward, expr.negated
                )
            case form.Boundary():
                return RegexBuilder(ordered=False, backward=self.backward).regex(expr.as_peeks())
        return self.opaque(expr)

    def sequence(self, expr: form.Seq) -> Task[Regex]:
        items = yield from each(self.regex, expr.items)
        return regexes.sequence(items[::-1] if self.backward else items)

    def alternation(self, expr: form.Alt) -> Task[Regex]:
        return self.union((yield from each(self.regex, expr.items)))

    def repeat(self, expr: form.Repeat) -> Task[Regex]:
        return self.repeated((yield self.regex(expr.body)), expr)

    def repeated(self, body: Regex, expr: form.Repeat) -> Regex:
        if self.ordered and expr.takes_empty:
            return regexes.repeat(body, expr.min, expr.max, expr.greedy, takes_empty=True)
        return self.repeater(body, expr.min, expr.max, expr.greedy)

    def capture(self, expr: form.Capture) -> Step[Regex]:
        return TailCall(self.regex, expr.body)

    def opaque(self, expr: Expr) -> Task[Regex]:
        """Build a lookaround or a Boolean operator, inside which only the language counts."""
        parts = yield from each(
            RegexBuilder(ordered=False, backward=self.backward).regex, expr.parts
        )
        if isinstance(expr, form.Look):
            return regexes.look(parts[0], expr.ahead != self.backward, expr.negated)
        return (
            regexes.intersection(parts)
            if isinstance(expr, form.And)
            else regexes.complement(parts[0])
        )


language = RegexBuilder(ordered=False)


class GroupRegexBuilder(RegexBuilder):
    """Builds a regex with the tags that record groups."""

    def __init__(self, *, backward: bool = False, repeater: Repeater = regexes.repeat) -> None:
        super().__init__(ordered=True, backward=backward, repeater=repeater)

    def repeat(self, expr: form.Repeat) -> Task[Regex]:
        body: Regex = yield self.regex(expr.body)
        if expr.groups and expr.rules.clears_groups:
            body = regexes.concat(regexes.tag(Clear(slots_of(expr))), body)
        if reports_empty_iteration(expr) and not body.never:
            return regexes.ordered_union([regexes.repeat(body, 1, expr.max), regexes.EMPTY])
        return self.repeated(body, expr)

    def capture(self, expr: form.Capture) -> Task[Regex]:
        body = yield self.regex(expr.body)
        first, last = (regexes.tag(Save(2 * expr.group + (end != self.backward))) for end in (0, 1))
        return regexes.sequence([first, body, last])

    def opaque(self, expr: Expr) -> Task[Regex]:
        regex: Regex = yield super().opaque(expr)
        if not expr.groups or (isinstance(expr, form.Look) and expr.negated):
            return regex
        return regexes.sequence(
            [regexes.tag(Deferred(expr, False)), regex, regexes.tag(Deferred(expr, True))]
        )
