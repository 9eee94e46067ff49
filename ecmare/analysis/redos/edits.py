"""Small edits to a pattern's text that may lower its growth. None is known to keep its meaning."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ecmare.analysis.patterns import Analysed
from ecmare.analysis.redos.assessment import is_unbounded
from ecmare.analysis.translate.spelling import spell_set
from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.shapes import consumable, top_level_items
from ecmare.core.traversal import walk
from ecmare.support.interface import Span
from ecmare.syntax import tree
from ecmare.unicode.charset import CharSet

#: Spans of the pattern, from left to right, and what to write in the place of each.
Edit = tuple[tuple[Span, str], ...]


def applied(pattern: str, edit: Edit) -> str:
    for (start, end), text in reversed(edit):
        pattern = pattern[:start] + text + pattern[end:]
    return pattern


class Editor:
    """Edits a pattern round the `spans` of the parts that compete."""

    def __init__(self, analysed: Analysed, spans: Sequence[Span]) -> None:
        self._analysed, self._spans = analysed, spans
        self._arguments = analysed.parsed.arguments
        parts = [expr for expr in walk(analysed.root) if expr.longest]
        self._sets = [e for e in parts if type(e) is form.Chars and self._competes(e)]
        written = [e for e in parts if type(analysed.sources.get(e)) is tree.Quantified]
        repeats = list(filter(is_unbounded, written))
        self._repeats = list(filter(self._competes, repeats))
        ranges = (e for e in written if type(e) is form.Repeat and 0 < e.min < e.max)
        self._ranges = [e for e in ranges if not is_unbounded(e) and self._competes(e)]
        #: The repeats that hold a part that competes, the innermost first.
        self._outer = [e for e in repeats[::-1] if e not in self._repeats and self._touches(e)]
        self._choices = [e for e in parts if type(e) is form.Alt and self._touches(e)]

    def edits(self) -> Iterator[Edit]:
        """Yield the edits that leave a simpler pattern first, and then those that add to it."""
        for repeat in self._repeats:
            atom = self._atom(repeat)
            for text in (atom if repeat.groups else "", atom, f"{atom}?"):
                yield ((self._analysed.span(repeat), text),)
        for repeat in self._ranges:
            yield ((self._analysed.span(repeat), self._atom(repeat)),)
        for choice in self._choices:
            yield from self._without_a_branch(choice)
        yield from self._narrowed_sets()
        if self._arguments.dialect.has_atomic_groups:
            yield from map(self._possessive, [*self._repeats, *self._outer])
        for choice in self._choices:
            yield from self._exclusive(choice)
        for repeat in (each for each in self._repeats if type(each.parts[0]) is form.Chars):
            (start, end), atom = self._analysed.span(repeat), self._atom(repeat)
            yield (((start, start), f"(?<!{atom})"),)
            yield (((end, end), f"(?!{atom})"),)
            # A match that ended in the run leaves the next search to start inside it.
            yield (((start, end), f"(?:(?<!{atom}){self._text(repeat)})?"),)

    def _competes(self, expr: Expr) -> bool:
        start, end = self._analysed.span(expr)
        return any(a <= start < end <= b for a, b in self._spans)

    def _touches(self, expr: Expr) -> bool:
        start, end = self._analysed.span(expr)
        return any(a < end and start < b for a, b in self._spans)

    def _text(self, expr: Expr) -> str:
        return self._analysed.text(self._analysed.span(expr))

    def _atom(self, repeat: Expr) -> str:
        node = self._analysed.sources[repeat]
        assert type(node) is tree.Quantified
        return self._analysed.text(self._analysed.span_of(node.atom))

    def _spelt(self, characters: CharSet) -> str | None:
        arguments = self._arguments
        spelt = (
            spell_set(arguments.dialect, arguments.flags, characters, "") if characters else None
        )
        return spelt.text if spelt else None

    def _branches(self, choice: Expr) -> list[Span]:
        node = self._analysed.sources.get(choice)
        if type(node) is tree.Disjunction and len(node.alternatives) == len(choice.parts):
            return list(map(self._analysed.span_of, node.alternatives))
        return []

    def _without_a_branch(self, choice: Expr) -> Iterator[Edit]:
        for index, (start, end) in reversed(list(enumerate(self._branches(choice)))):
            if self._touches(branch := choice.parts[index]) and not branch.groups:
                yield (((start - 1, end) if index else (start, end + 1), ""),)

    def _narrowed_sets(self) -> Iterator[Edit]:
        """Take from one set what another has, as `[a-c]|[c-e]` becomes `[ab]|[c-e]`."""
        for ours in self._sets:
            for other in (each for each in self._sets if not ours.set.isdisjoint(each.set)):
                if spelt := self._spelt(ours.set - other.set):
                    yield ((self._analysed.span(ours), spelt),)

    def _possessive(self, repeat: Expr) -> Edit:
        """CPython can misplace a group inside a possessive repeat, but not inside an atomic group."""
        assert type(repeat) is form.Repeat
        span, text = self._analysed.span(repeat), self._text(repeat)
        return ((span, f"(?>{text})" if repeat.groups or not repeat.greedy else f"{text}+"),)

    def _exclusive(self, choice: Expr) -> Iterator[Edit]:
        """Keep each branch from starting where an earlier one matches, by a lookahead.

        The first edit rules out only the earlier matches that the branch could take whole, a piece at a
        time. In `"(?:\\\\.|[^"])*"` that leaves `[^"]` the backslash before a quote, which it does need.
        The second rules out all of them, and the rest those of one branch each.
        """
        branches = list(zip(choice.parts, self._branches(choice), strict=False))
        singly: list[Edit] = []
        for is_narrow in (True, False):
            edit = []
            for index, (branch, (start, _)) in enumerate(branches):
                within = consumable(branch) if is_narrow else None
                rivals = [each for each in branches[:index] if _may_start_alike(each[0], branch)]
                guards = dict.fromkeys(filter(None, (self._guard(*r, within) for r in rivals)))
                if guards:
                    edit.append(((start, start), f"(?!{'|'.join(guards)})"))
                singly += [(((start, start), f"(?!{guard})"),) for guard in guards]
            yield tuple(edit)
        yield from singly

    def _guard(self, branch: Expr, span: Span, within: CharSet | None) -> str | None:
        """Spell what a branch matches, less the texts that are not all `within` some characters."""
        items = top_level_items(branch)
        sets = [item.set for item in items if type(item) is form.Chars]
        if within is None or len(sets) < len(items):
            return None if branch.groups else self._analysed.text(span)
        pieces = [self._spelt(each & within) for each in sets]
        return "".join(filter(None, pieces)) if all(pieces) else None


def _may_start_alike(a: Expr, b: Expr) -> bool:
    def first(expr: Expr) -> CharSet:
        items = top_level_items(expr)
        return consumable(items[0] if items and items[0].shortest else expr)

    for ours, theirs in zip(top_level_items(a), top_level_items(b), strict=False):
        if type(ours) is not form.Chars or type(theirs) is not form.Chars:
            break
        if ours.set.isdisjoint(theirs.set):
            return False
    return not first(a).isdisjoint(first(b))
