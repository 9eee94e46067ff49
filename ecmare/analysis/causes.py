"""Why two matches differ: the choice in the pattern at which their paths part for good."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ecmare.analysis.answers import spans_of
from ecmare.api.engines import build_from_core
from ecmare.api.objects import Match
from ecmare.api.parsed import Parsed
from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.lower import for_posix, lower
from ecmare.derivative.automaton import Cache, Rule
from ecmare.derivative.bitcoded import Bitcoded
from ecmare.derivative.ordered import Ordered
from ecmare.derivative.parsing import AGAIN, DONE, Code, Coding
from ecmare.derivative.scanner import Scanner, newest_first
from ecmare.support.display import shortened, visible
from ecmare.support.interface import ECMA, POSIX, Span
from ecmare.support.walks import preorder
from ecmare.syntax import tree
from ecmare.unicode import utf16

_SENTENCES = {
    "alternative-order": "The order of alternatives matters in {}: JavaScript takes the first that "
    "leads to a match, and POSIX the one that makes the longest.",
    "lazy-repeat": "The lazy repeat {} stops as early as it can in JavaScript, and POSIX reads it as greedy.",
    "greedy-repeat": "The greedy repeat {} takes all that it can in JavaScript, and POSIX gives some "
    "back for a longer match.",
    "group-sharing": "The groups share the text differently at {}: JavaScript follows {how}, and "
    "POSIX makes each part from the left as long as it can be.",
    "empty-iteration": "JavaScript rejects an empty iteration of {}, and POSIX reports its groups as "
    "matching the empty text.",
    "lookaround-group": "JavaScript reports the groups inside the lookaround {}, and under POSIX they "
    "never take part.",
    "unset-reference": "The reference {} meets a group that has not taken part: in JavaScript it "
    "then matches the empty text, and under POSIX it fails.",
    "backreference": "Of the ways of matching in which {} holds, JavaScript takes the first, and "
    "POSIX the longest, with its own rules for groups.",
}

#: The choices made at each node and position, in the order in which those were first reached.
Path = dict[tuple[Expr, int], list[int]]


@dataclass(frozen=True)
class Cause:
    kind: str
    #: The part of the pattern at fault, as indices into it.
    span: Span
    sentence: str


def explain(parsed: Parsed, text: str, ecma: Match | None, posix: Match | None) -> Cause:
    """Only with a backreference can one side lack a match."""
    if ecma and posix and not parsed.core(ECMA).root.features & form.BACKREFERENCE:
        kind, culprit = _Inquiry(parsed.tree, ecma, posix).verdict()
    else:
        kind, culprit = _reference_at_fault(parsed, text, posix)
    source = parsed.arguments.pattern
    view = utf16.View(source, parsed.tree.unicode)
    span = view.to_text(culprit.start), view.to_text(culprit.end)
    how = (
        "the greedy repeat" if isinstance(culprit, tree.Quantified) else "the order of alternatives"
    )
    excerpt = visible(shortened(source[span[0] : span[1]]))
    return Cause(kind, span, _SENTENCES[kind].format(excerpt, how=how))


def _reference_at_fault(parsed: Parsed, text: str, posix: Match | None) -> tuple[str, tree.Node]:
    """Make the references lenient, one more at a time, and see if POSIX's answer changes."""
    sources: dict[Expr, tree.Node] = {}
    pattern = lower(parsed.tree, sources)
    references = [expr for expr in sources if isinstance(expr, form.Backreference)]
    arguments = parsed.arguments._replace(semantics=POSIX, engine="auto")
    for count, reference in enumerate(references, 1):
        lenient = for_posix(pattern, references[:count])
        match = build_from_core(arguments, parsed.tree.groups, lenient).search(text)
        if spans_of(match) != spans_of(posix):
            return "unset-reference", sources[reference]
    return "backreference", sources[references[0]]


class _Inquiry:
    def __init__(self, parsed: tree.Tree, ecma: Match, posix: Match) -> None:
        self.parsed = parsed
        self.sources: dict[Expr, tree.Node] = {}
        regex = Coding()(lower(parsed, self.sources).root)
        units = utf16.View(utf16.split(ecma.string), parsed.unicode)
        self.ecma_spans, self.posix_spans = (
            [
                span and (units.from_text(span[0]), units.from_text(span[1]))
                for span in spans_of(match)
            ]
            for match in (ecma, posix)
        )
        self.ecma = _path(
            Ordered(regex, prunes=False, follows=True), units.characters, self.ecma_spans[0]
        )
        self.posix = _path(Bitcoded(regex), units.characters, self.posix_spans[0])

    def verdict(self) -> tuple[str, tree.Node]:
        pairs = enumerate(zip(self.ecma_spans, self.posix_spans, strict=True))
        group, spans = next((number, pair) for number, pair in pairs if pair[0] != pair[1])
        enclosing = self._enclosing(group)
        for node in enclosing:
            if isinstance(node, tree.Lookaround):
                return "lookaround-group", node
            if (
                spans[0] is None
                and spans[1]
                and spans[1][0] == spans[1][1]
                and self._skipped(node, spans[1][0])
            ):
                return "empty-iteration", node
        forks = list(self._forks())
        if not forks:
            repeats = [node for node in enclosing if isinstance(node, tree.Quantified)]
            return "empty-iteration", repeats[-1] if repeats else self.parsed.root
        if group:  # Paths that part and meet again before the group do it no harm.
            forks = [fork for fork in forks if fork[1] <= _first_difference(*spans)] or forks[:1]
        fork, _, choice = forks[-1]
        if choice == DONE and isinstance(fork, form.Repeat):
            kind = "empty-iteration" if fork.greedy else "lazy-repeat"
        else:
            kind = (
                "group-sharing"
                if group
                else "greedy-repeat"
                if choice == AGAIN
                else "alternative-order"
            )
        return kind, self.sources[fork]

    def _forks(self) -> Iterator[tuple[Expr, int, int]]:
        """Yield each place that both paths reach but leave differently, with JavaScript's choice."""
        for place, choices in self.ecma.items():
            theirs = self.posix.get(place, [])
            ours = next((a for a, b in zip(choices, theirs, strict=False) if a != b), None)
            if ours is not None:
                yield *place, ours

    def _skipped(self, repeat: tree.Node, pos: int) -> bool:
        """Tell whether both paths pass `repeat` at `pos` with no iteration there."""
        places = [(node, pos) for node, source in self.sources.items() if source is repeat]
        return isinstance(repeat, tree.Quantified) and all(
            path.get(place) == [DONE] for place in places for path in (self.ecma, self.posix)
        )

    def _enclosing(self, group: int) -> list[tree.Node]:
        """Return the nodes that hold a group, the outermost first."""
        if group == 0:
            return []
        root: tree.Node = self.parsed.root
        held = [node for node in tree.walk(root) if isinstance(node, tree.Group)][group - 1]

        def holders(node: tree.Node) -> list[tree.Node]:
            return [c for c in tree.children(node) if c.start <= held.start and held.end <= c.end]

        return list(preorder(root, holders))


def _first_difference(a: Span | None, b: Span | None) -> int:
    if a and b:
        return min(a[0], b[0]) if a[0] != b[0] else min(a[1], b[1])
    return max(span[0] for span in (a, b) if span)


def _path(rule: Rule[Any], text: str, span: Span | None) -> Path:
    assert span is not None
    cache = Cache()
    history = Scanner(text, cache).tags(cache.automaton("path", lambda: rule), *span)
    path: Path = {}
    for code, pos in reversed(list(newest_first(history))):
        assert isinstance(code, Code)
        path.setdefault((code.expr, pos), []).append(code.choice)
    return path
