"""Writing a core form in a dialect, part by part, under given flags."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from typing import Any, NamedTuple

from ecmare.analysis.deciding import assertions
from ecmare.analysis.deciding.assertions import Context
from ecmare.analysis.deciding.outlines import is_last_line_end
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.translate.anchors import Anchors
from ecmare.analysis.translate.lookbehinds import fixed_widths
from ecmare.analysis.translate.spelling import Spelt, spell_set, spell_set_nearly
from ecmare.core import form
from ecmare.core.form import TEXT_END, TEXT_START, UNBOUNDED, Expr
from ecmare.support.errors import UnsupportedError, report
from ecmare.support.limits import timed
from ecmare.support.trampoline import Step, Task, each, run
from ecmare.support.walks import leaves
from ecmare.syntax import tree
from ecmare.syntax.base_parser import LOOKAROUNDS
from ecmare.syntax.dialect import Dialect
from ecmare.unicode.charset import ASTRAL, CODE_POINTS, LINE_FEED, CharSet

_OPENINGS = {kind: f"(?{signs}" for signs, kind in LOOKAROUNDS.items()}


class Written(NamedTuple):
    pattern: str
    flags: str
    #: The new number of each old group.
    groups: dict[int, int]


class _Binding(IntEnum):
    CHOICE, SEQUENCE, ATOM = range(3)


class _Opening(NamedTuple):
    """The start of a group that captures. `key` is its old number, or stands for one that is added."""

    key: object
    text: str


class _Reference(NamedTuple):
    key: object
    source: Expr
    name: str | None = None


class _Piece(NamedTuple):
    #: Lists, within lists, of strings, openings and references.
    parts: Any
    binding: _Binding = _Binding.ATOM


def refusal(
    analysed: Analysed, target: Dialect, what: str, expr: Expr, hint: str = ""
) -> UnsupportedError:
    problem, pattern = f"{target.title} cannot express {what}", analysed.parsed.arguments.pattern
    return UnsupportedError(report(problem, pattern, *analysed.span(expr), hint))


class Writer:
    def __init__(self, analysed: Analysed, target: Dialect, flags: str, loosely: bool) -> None:
        """`loosely`, a set that would be long is written in a way that is only nearly right."""
        self.analysed, self.target, self.flags, self.loosely = analysed, target, flags, loosely
        self.printer = target.printer()
        self.can = self.printer.can
        self.anchors = Anchors(analysed, target, flags)
        names = analysed.parsed.tree.groups.names.items()
        #: Where groups share a name, the first keeps it.
        self.names = {
            numbers[0]: name for name, numbers in names if self.printer.named_opener(name)
        }
        #: A bit for each group to which a reference may be made from here.
        self.ended = 0
        #: How many parts only come near their meaning, and how many the target's tools may refuse.
        self.inexact = self.awkward = self.length = 0

    def write(self) -> Written:
        root = self.analysed.root
        piece: _Piece = run(
            self.sequence([TEXT_START, root] if self.analysed.is_sticky else [root])
        )
        parts: list[Any] = list(
            leaves(piece.parts, lambda part: part if type(part) is list else None)
        )
        openings = (part for part in parts if type(part) is _Opening)
        numbers = {opening.key: number for number, opening in enumerate(openings, 1)}
        texts: list[str] = []
        for part in timed(parts[::-1]):
            if type(part) is _Reference:
                texts.append(
                    self.reference_text(part, numbers[part.key], texts[-1] if texts else "")
                )
            elif part:
                texts.append(part.text if type(part) is _Opening else part)
        pattern = "".join(reversed(texts))
        self.length = len(pattern)
        groups = {old: numbers[old] for old in self.analysed.groups if old in numbers}
        return Written(*self.printer.with_flags(pattern, self.flags), groups)

    def refusal(self, what: str, expr: Expr, hint: str = "") -> UnsupportedError:
        return refusal(self.analysed, self.target, what, expr, hint)

    def grouped(self, piece: _Piece, binding: _Binding) -> Any:
        if piece.binding >= binding:
            return piece.parts
        printer = self.printer
        opening = "(?:" if self.can.plain_groups else _Opening(object(), printer.opener)
        return [opening, piece.parts, printer.closer]

    def piece(self, expr: Expr) -> Step[_Piece]:
        if type(expr) is form.Seq:
            return self.sequence(expr.items)
        if assertions.is_simple(expr):
            return self.sequence([expr])
        return self.by_its_parts(expr)

    def by_its_parts(self, expr: Expr) -> Step[_Piece]:
        match expr:
            case form.Chars():
                return self.characters(expr)
            case form.Boundary() | form.Seq():  # `Anchors` found no way to write it.
                raise self.refusal(self.assertion_named(expr), expr)
            case form.Peek():
                return self.peek(expr)
            case form.Alt():
                return self.choice(expr.items)
            case form.Repeat():
                return self.repeat(expr)
            case form.Capture():
                return self.capture(expr)
            case form.Look():
                return self.lookaround(expr)
            case form.Backreference():
                return self.reference(expr)
            case form.Conditional():
                raise self.refusal("a conditional", expr, "write its two cases as alternatives")
        assert type(expr) is form.Atomic
        return self.atomic(expr)

    # Sets and assertions.

    def characters(self, expr: form.Chars | form.Peek) -> Step[_Piece]:
        node = self.analysed.sources.get(expr)
        node = node.body if type(node) is tree.Lookaround else node
        written = self.analysed.text(self.analysed.span_of(node)) if node else ""
        spelt = spell_set(self.target, self.flags, expr.set, written)
        if spelt is None and not expr.set:
            return self.sequence([form.Chars(CharSet.of("a")), TEXT_START])
        if spelt is None:
            raise self.refusal("this set of characters", expr)
        if self.loosely and (near := spell_set_nearly(self.target, self.flags, expr.set, written)):
            spelt = min(spelt, Spelt(near), key=lambda each: len(each.text))
        self.inexact += not spelt.is_exact
        self.awkward += not self.loosely and bool(self.printer.objection(spelt.text, self.flags))
        opener = self.printer.opener
        if spelt.text.startswith(opener):
            return _Piece([_Opening(object(), opener), spelt.text.removeprefix(opener)])
        return _Piece(spelt.text)

    def assertion(self, items: Sequence[Expr], context: Context) -> Task[list[_Piece]]:
        pieces = []
        for part in self.anchors.plan(items, context):
            if isinstance(part, Spelt):
                self.inexact += not part.is_exact
                pieces.append(_Piece(part.text, _Binding.SEQUENCE))
            else:
                pieces.append((yield self.by_its_parts(part)))
        return pieces

    def assertion_named(self, expr: Expr) -> str:
        is_anchor = isinstance(self.analysed.sources.get(expr), tree.Anchor | tree.Assertion)
        return "this anchor" if is_anchor else "a lookaround"

    def peek(self, expr: form.Peek) -> Task[_Piece]:
        if not self.can.lookarounds:
            raise self.refusal(self.assertion_named(expr), expr)
        if self.target.is_javascript and self.may_hold_inside_a_pair(expr):
            other, edge = form.Chars(CODE_POINTS - expr.set), TEXT_END if expr.ahead else TEXT_START
            ways = form.Alt([other, edge] if expr.ahead else [edge, other])
            return self.lookaround(form.Look(ways, expr.ahead, negated=False))
        inside: _Piece = yield self.characters(expr)
        return _Piece([_OPENINGS[expr.ahead, expr.negated], inside.parts, ")"], _Binding.SEQUENCE)

    def may_hold_inside_a_pair(self, expr: form.Peek) -> bool:
        """V8 tries an empty match between two halves, where `(?![^\\n])` holds and `(?=\\n|$)` does not."""
        is_wide = expr.negated and expr.set >= ASTRAL and expr.set != CODE_POINTS
        return is_wide and (not self.analysed.root.shortest or expr.set == CODE_POINTS - LINE_FEED)

    def lookaround(self, expr: form.Look) -> Task[_Piece]:
        if is_last_line_end(expr) and (dollar := self.anchors.last_line_end):
            return _Piece(dollar, _Binding.SEQUENCE)
        if not self.can.lookarounds:
            if not is_last_line_end(expr):
                raise self.refusal("a lookaround", expr)
            self.inexact += 1
            return self.sequence([TEXT_END])
        bodies = [expr.body]
        if not (expr.ahead or self.can.varying_lookbehinds):
            bodies = fixed_widths(expr.body)
            if not bodies:
                raise self.refusal("a lookbehind of varying width", expr)
        opening = _OPENINGS[expr.ahead, expr.negated]
        looks = [[opening, piece.parts, ")"] for piece in (yield from each(self.piece, bodies))]
        if expr.negated or len(looks) == 1:
            return _Piece(looks, _Binding.SEQUENCE)
        return _Piece(self.between(looks), _Binding.CHOICE)

    # Structure.

    def sequence(self, items: Sequence[Expr]) -> Task[_Piece]:
        pieces: list[_Piece] = []
        for run_of_items, context in assertions.runs(items):
            if context:
                pieces += yield self.assertion(run_of_items, context)
            else:
                pieces += yield from each(self.piece, run_of_items)
        if len(pieces) == 1:
            return pieces[0]
        parts = []
        for index, piece in enumerate(timed(pieces)):
            is_misplaced = isinstance(piece.parts, str) and any(
                index != proper and self.printer.is_special_only_at(piece.parts, start=start)
                for start, proper in ((True, 0), (False, len(pieces) - 1))
            )
            parts.append(self.grouped(piece, _Binding.ATOM if is_misplaced else _Binding.SEQUENCE))
        return _Piece(parts, _Binding.SEQUENCE)

    def between(self, branches: Sequence[Any]) -> list[Any]:
        return [part for branch in branches for part in (self.printer.bar, branch)][1:]

    def choice(self, branches: Sequence[Expr]) -> Task[_Piece]:
        others = [each for each in branches if type(each) is not form.Seq or each.items]
        if len(others) < len(branches) and not self.can.empty_branches:
            return self.piece(form.Repeat(form.alt(others), 0, 1) if others else form.EMPTY)
        pieces, before, after = list[_Piece](), self.ended, self.ended
        for branch in branches:
            self.ended = after if self.can.references_across_branches else before
            pieces.append((yield self.piece(branch)))
            after |= self.ended
        self.ended = after
        if len(pieces) == 1:
            return pieces[0]
        return _Piece(self.between([piece.parts for piece in pieces]), _Binding.CHOICE)

    def repeat(self, expr: form.Repeat) -> Task[_Piece]:
        most = None if expr.max == UNBOUNDED else expr.max
        if max(expr.min, most or 0) > self.can.most_count:
            raise self.refusal(f"a count above {self.can.most_count:,}", expr)
        if expr.min == most == 1:
            return self.piece(expr.body)
        body = self.grouped((yield self.piece(expr.body)), _Binding.ATOM)
        is_lazy = not expr.greedy and expr.min != most and self.can.lazy_repeats
        return _Piece(
            [body, self.printer.quantifier(expr.min, most), "?" * is_lazy], _Binding.SEQUENCE
        )

    def capture(self, expr: form.Capture) -> Task[_Piece]:
        printer, name = self.printer, self.names.get(expr.group)
        body: _Piece = yield self.piece(expr.body)
        self.ended |= 1 << expr.group
        opening = _Opening(expr.group, (name and printer.named_opener(name)) or printer.opener)
        return _Piece([opening, body.parts, printer.closer])

    def atomic(self, expr: form.Atomic) -> Task[_Piece]:
        if not self.can.lookarounds:
            raise self.refusal("an atomic group", expr)
        body: _Piece = yield self.piece(expr.body)
        key = object()  # A lookahead keeps its first match, which the reference then consumes.
        return _Piece(
            ["(?=", _Opening(key, "("), body.parts, "))", _Reference(key, expr)], _Binding.SEQUENCE
        )

    def reference(self, expr: form.Backreference) -> _Piece:
        number = expr.numbers.bounds[0]
        if not self.can.references:
            raise self.refusal("a backreference", expr)
        if len(expr.numbers) > 1:
            raise self.refusal("a reference to a name that several groups share", expr)
        if not self.ended >> number & 1 and not self.can.forward_references:
            raise self.refusal("a reference to a group that has not ended on the way to it", expr)
        is_by_name = not self.analysed.text(self.analysed.span(expr))[1:].isdigit()
        reference = _Reference(number, expr, self.names.get(number) if is_by_name else None)
        if bool(expr.folding) == ("i" in self.flags):
            return _Piece(reference)
        if not self.can.plain_groups:
            raise self.refusal("a reference whose case differs from the rest", expr)
        self.awkward += 1
        return _Piece(["(?i:" if expr.folding else "(?-i:", reference, ")"])

    def reference_text(self, reference: _Reference, number: int, following: str) -> str:
        printer = self.printer
        if number > self.can.most_reference and not reference.name:
            raise self.refusal(
                f"a reference to a group after the {self.can.most_reference}th", reference.source
            )
        text = printer.reference(number, reference.name)
        runs_on = self.can.most_reference > 9 and text[-1].isdigit() and following[:1].isdigit()
        return f"(?:{text})" if runs_on else text
