"""Where the engine of a Perl-like dialect may answer otherwise than JavaScript's rules do."""

from __future__ import annotations

from ecmare.support.errors import report
from ecmare.support.record import changed
from ecmare.support.trampoline import Action, run
from ecmare.syntax import tree
from ecmare.syntax.perl.parser import PerlParser
from ecmare.syntax.perl.sets import class_escape
from ecmare.unicode.charset import ASCII, CharSet

#: Each is what the engine does, to follow its name; and a hint.
_EMPTY_ITERATION = (
    "accepts an empty iteration of this repeat, and ecmare does not",
    "make each iteration consume, as in (a+)* for (a*)*",
)
_EARLIER_ITERATION = (
    "can keep a group from an earlier iteration of this repeat, and ecmare resets it",
    "if you do not read that group, write it as (?:...)",
)
_UNSET_GROUP = (
    "fails this reference if its group is unset, and ecmare matches the empty text",
    "put the reference in the alternative or the repeat that holds its group",
)
_CASE_OF_REFERENCE = (
    "compares this reference by lower case, and ecmare by Unicode's case folding",
    "they differ on letters such as ſ and ς; and with the flag a, on all beyond ASCII",
)
_FLAG_AT_START = (
    "can miss a match that starts here, as its search ignores this flag, and ecmare does not",
    "set the flag for the whole pattern, or list the characters",
)
_MOST_REPORTS = 8
#: i, k and s have cases beyond ASCII.
_PLAINLY_CASED = ASCII - CharSet.of("iksIKS")


def with_departures(parser: PerlParser) -> tree.Tree:
    """Parse a pattern, and add a report on each such part of it."""
    parsed = parser.parse()
    if not parser.may_depart:
        return parsed
    review = _Review(parser)
    run(review.visit(parsed.root))
    return changed(parsed, departures=tuple(review.reports)) if review.reports else parsed


class _Review:
    """One walk of a tree, in the order of the source."""

    def __init__(self, parser: PerlParser) -> None:
        self._parser, self._grammar, self._facts = parser, parser.grammar, parser.measurer.facts
        self.reports: list[str] = []
        self._group_count = 0
        #: A bit for each group that has surely taken part by the time that the walk gets here.
        self._certain = 0
        #: A bit for each group that a conditional has tested before it surely took part.
        self._tested_early = 0
        #: True once the walk has met anything but the opening of a group.
        self._has_begun = False
        self._odd_groups: dict[int, bool] = {}

    def _report(
        self, departure: tuple[str, str], node: tree.Node, moves_match: bool = True
    ) -> None:
        if len(self.reports) < _MOST_REPORTS and (moves_match or self._grammar.shows_groups):
            problem, hint = f"{self._grammar.engine} {departure[0]}", departure[1]
            if self._grammar.engine == "re" and departure is not _FLAG_AT_START:
                hint += '; or choose semantics="python"'
            marked = self._parser.error("", node.start, node.end)
            self.reports.append(report(problem, marked.pattern, marked.pos, marked.end, hint))

    def visit(self, node: tree.Node) -> Action:
        certain, groups_before, is_first = self._certain, self._group_count, not self._has_begun
        self._group_count += isinstance(node, tree.Group | tree.Keep)
        parts = node.pieces if isinstance(node, tree.Alternative) else tree.children(node)
        is_choice = isinstance(node, tree.Disjunction) and len(parts) > 1
        for part in parts:
            if isinstance(part, str | tree.Character | tree.Set | tree.Assertion):
                self._has_begun = True
            else:
                yield self.visit(part)
            self._certain = certain if is_choice else self._certain
        match node:
            case tree.Group():
                self._certain |= 1 << groups_before + 1
            case tree.Lookaround(negated=True):
                self._certain = certain
            case tree.Quantified():
                self._repeat(node, (2 << self._group_count) - (2 << groups_before))
                self._certain = self._certain if node.min else certain
            case tree.Backreference() if not self._certain >> int(node.group) & 1:
                self._report(_UNSET_GROUP, node)
            case tree.NonCapturingGroup() if node.add and self._grammar.engine == "re":
                self._scoped_flag(node, is_first)
            case tree.Conditional():
                self._tested_early |= 1 << node.group & ~certain

    def _repeat(self, node: tree.Quantified, inner_groups: int) -> None:
        if (node.max is None or node.max > 1) and inner_groups & (
            ~self._certain | self._tested_early
        ):
            self._report(_EARLIER_ITERATION, node, moves_match=False)
        if node.min != node.max and not (body := self._facts(node.atom)).shortest:
            stops_early = node.greedy and not body.is_empty_last
            if stops_early or inner_groups:
                self._report(_EMPTY_ITERATION, node, moves_match=stops_early)

    def _scoped_flag(self, node: tree.NonCapturingGroup, is_first: bool) -> None:
        match node.body.alternatives[0].pieces:
            case [tree.Backreference(group=int(number))] if node.add == "i":
                if number not in self._odd_groups:
                    group = self._parser.groups[number]
                    self._odd_groups[number] = any(map(_may_have_odd_case, tree.walk(group)))
                if self._odd_groups[number]:
                    self._report(_CASE_OF_REFERENCE, node)
            case _ if is_first and self._facts(node).shortest and self._hides_starts(node):
                self._report(_FLAG_AT_START, node)

    def _hides_starts(self, node: tree.NonCapturingGroup) -> bool:
        """`re` skips to a pattern's first class, which it reads under the flags of the whole pattern."""
        wider = ("\\W", "\\D", "\\S", "[^") if node.add == "a" else ("\\w", "\\d", "\\s")
        written = self._parser.source[node.start : node.end]
        firsts = (each.pieces[0] for each in node.body.alternatives)
        return any(each in written for each in wider) and tree.Quantified not in map(type, firsts)


def _may_have_odd_case(node: tree.Node) -> bool:
    """Tell whether a node can match a letter that has a case beyond ASCII."""
    if isinstance(node, tree.Set):
        plain = _PLAINLY_CASED | class_escape("d", False)
        return node.negated or not all(members <= plain for members in node.members)
    if isinstance(node, tree.Character):
        return node.value not in _PLAINLY_CASED
    return isinstance(node, tree.Backreference)
