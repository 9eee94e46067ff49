"""Why JavaScript and POSIX differ: the choice in the pattern after which their paths never meet."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from ecmare.analysis.answers import spans_of
from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.deciding.rivals import Rivals
from ecmare.analysis.patterns import Analysed
from ecmare.api.engines import build_from_core
from ecmare.api.objects import Match
from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.lower import for_posix
from ecmare.core.traversal import replaced, walk
from ecmare.derivative.automaton import Cache, Rule
from ecmare.derivative.parsing import AGAIN, DONE, Code, Coding
from ecmare.derivative.rules.bitcoded import Bitcoded
from ecmare.derivative.rules.ordered import Ordered
from ecmare.derivative.scanner import Scanner, newest_first
from ecmare.support.buffers import Characters
from ecmare.support.interface import POSIX, Span
from ecmare.support.walks import preorder
from ecmare.syntax import tree
from ecmare.unicode import utf16

_SENTENCES = {
    "alternative-order": "The order of alternatives matters in {}: {first} takes the first that "
    "leads to a match, and POSIX the one that makes the longest.",
    "lazy-repeat": "The lazy repeat {} stops as early as it can in {first}, and POSIX reads it as greedy.",
    "greedy-repeat": "The greedy repeat {} takes all that it can in {first}, and POSIX gives some "
    "back for a longer match.",
    "group-sharing": "The groups share the text differently at {}: {first} follows {how}, and "
    "POSIX makes each part from the left as long as it can be.",
    "empty-iteration": "{first} rejects an empty iteration of {}, and POSIX reports its groups as "
    "matching the empty text.",
    "lookaround-group": "{first} reports the groups inside the lookaround {}, and under POSIX they "
    "never take part.",
    "unset-reference": "The reference {} meets a group that has not taken part: in {first} it "
    "then matches the empty text, and under POSIX it fails.",
    "backreference": "Of the ways of matching in which {} holds, {first} takes the first, and "
    "POSIX the longest, with its own rules for groups.",
}

#: The most variants of a pattern that are searched for further causes.
_MOST_VARIANTS = 12

#: The choices made at each node and position, in the order in which those were first reached.
Path = dict[tuple[Expr, int], list[int]]


@dataclass(frozen=True)
class Cause:
    """Why two searches differ."""

    __module__ = "ecmare"

    kind: str
    #: The part of the pattern at fault, as indices into it.
    span: Span
    sentence: str


class Finding(NamedTuple):
    """A cause, and a text that shows it."""

    cause: Cause
    witness: str


def explain(
    analysed: Analysed,
    text: str,
    ecma: Match | None,
    posix: Match | None,
    first: str = "JavaScript",
) -> Cause:
    """Return why the two matches differ. `first` is what to call the engine that found `ecma`."""
    if ecma and posix and not analysed.root.features & form.NEEDS_BACKTRACKING:
        kind, culprit = _Inquiry(analysed, ecma, posix).verdict()
    else:
        kind, culprit = _reference_at_fault(analysed, text, posix)
    span = analysed.span_of(culprit)
    how = (
        "the greedy repeat" if isinstance(culprit, tree.Quantified) else "the order of alternatives"
    )
    return Cause(kind, span, _SENTENCES[kind].format(analysed.excerpt(span), how=how, first=first))


def every_cause(
    analysed: Analysed, groups: bool, witness: str, effort: Effort, first: str = "JavaScript"
) -> list[Finding]:
    """Return the cause that a witness shows, and each other that appears once those before it are gone."""
    whole = Rivals.of_semantics(analysed, groups)
    findings: dict[Cause, Finding] = {}
    variant, text = whole, witness
    for _ in range(_MOST_VARIANTS):
        if whole.differ_on(text):
            cause = explain(analysed, text, *whole.matches(text), first)
            findings.setdefault(cause, Finding(cause, text))
        ecma, posix = variant.matches(text)
        assert ecma
        assert posix
        smaller = _Inquiry(variant.a, ecma, posix).without_the_choice()
        variant = Rivals.of_semantics(smaller, groups)
        further = variant.answer(effort).witness
        if further is None:
            break
        text = further
    return list(findings.values())


def _reference_at_fault(
    analysed: Analysed, text: str, posix: Match | None
) -> tuple[str, tree.Node]:
    """Let one reference after another match when its group is unset, until POSIX's answer changes."""
    parsed, sources = analysed.parsed, analysed.sources
    references = [expr for expr in walk(analysed.root) if isinstance(expr, form.Backreference)]
    arguments = parsed.arguments._replace(semantics=POSIX, engine="auto")
    originals: dict[Expr, Expr] = {reference: reference for reference in references}
    core = for_posix(analysed.lowered, originals)
    strict = {original: made for made, original in originals.items()}
    for reference in references:
        core = core.with_root(replaced(core.root, strict[reference], reference))
        match = build_from_core(arguments, parsed.tree.groups, core).search(text)
        if spans_of(match) != spans_of(posix):
            return "unset-reference", sources[reference]
    return "backreference", sources[references[0]]


class _Inquiry:
    """The path of each semantics through one match, and the choice at which they part."""

    def __init__(self, analysed: Analysed, ecma: Match, posix: Match) -> None:
        self.analysed, self.parsed, self.sources = analysed, analysed.parsed.tree, analysed.sources
        regex = Coding()(analysed.root)
        units, by_unit = ecma.re._view_of(ecma.string), utf16.view(ecma.string, False)

        def position(offset: int) -> int:
            return units.from_text(by_unit.to_text(offset)) + by_unit.is_inside_character(offset)

        def in_units(match: Match) -> list[Span | None]:
            return [span and (position(span[0]), position(span[1])) for span in spans_of(match)]

        self.ecma_spans, self.posix_spans = in_units(ecma), in_units(posix)
        self.ecma = _path(
            Ordered(regex, prunes=False, follows=True), units.characters, self.ecma_spans[0]
        )
        self.posix = _path(Bitcoded(regex), units.characters, self.posix_spans[0])
        #: Where the verdict lays the blame, and JavaScript's choice there.
        self._blamed: tuple[Expr, int] | None = None

    def without_the_choice(self) -> Analysed:
        """Return the pattern without the option that JavaScript took at the choice that is blamed."""
        _, culprit = self.verdict()
        if self._blamed is None:  # The paths are the same, and only some groups differ.
            parts = (part for part, node in self.sources.items() if node is culprit)
            held = (expr for part in parts for expr in walk(part))
            numbers = {expr.group for expr in held if isinstance(expr, form.Capture)}
            return self.analysed.rewritten(
                lambda e: e.body if isinstance(e, form.Capture) and e.group in numbers else e
            )
        fork, choice = self._blamed
        if not isinstance(fork, form.Repeat):
            rest: Expr = form.alt([*fork.parts[:choice], *fork.parts[choice + 1 :]])
        else:
            most = fork.min if fork.greedy else fork.max
            rest = form.Repeat(fork.body, fork.min, most, rules=fork.rules)
        return self.analysed.replacing(fork, rest)

    def verdict(self) -> tuple[str, tree.Node]:
        pairs = enumerate(zip(self.ecma_spans, self.posix_spans, strict=True))
        group, spans = next((number, pair) for number, pair in pairs if pair[0] != pair[1])
        enclosing, (ours, theirs) = self._enclosing(group), spans
        for node in enclosing:
            if isinstance(node, tree.Lookaround):
                return "lookaround-group", node
            if not ours and theirs and theirs[0] == theirs[1] and self._skipped(node, theirs[0]):
                return "empty-iteration", node
        forks = list(self._forks())
        if not forks:
            repeats = [node for node in enclosing if isinstance(node, tree.Quantified)]
            return "empty-iteration", repeats[-1] if repeats else self.parsed.root
        if group:  # Paths that part and meet again before the group do it no harm.
            forks = [fork for fork in forks if fork[1] <= _first_difference(*spans)] or forks[:1]
        fork, _, choice = forks[-1]
        self._blamed = fork, choice
        if choice == DONE and isinstance(fork, form.Repeat):
            kind = "empty-iteration" if fork.greedy else "lazy-repeat"
        else:
            by_choice = "greedy-repeat" if choice == AGAIN else "alternative-order"
            kind = "group-sharing" if group else by_choice
        return kind, self.sources[fork]

    def _forks(self) -> Iterator[tuple[Expr, int, int]]:
        """Yield each node and position at which the paths part, with JavaScript's choice there."""
        for visit, choices in self.ecma.items():
            theirs = self.posix.get(visit, [])
            ours = next((a for a, b in zip(choices, theirs, strict=False) if a != b), None)
            if ours is not None:
                yield *visit, ours

    def _skipped(self, repeat: tree.Node, pos: int) -> bool:
        """Tell whether both paths pass `repeat` at `pos` with no iteration there."""
        visits = [(node, pos) for node, source in self.sources.items() if source is repeat]
        return isinstance(repeat, tree.Quantified) and all(
            path.get(visit) == [DONE] for visit in visits for path in (self.ecma, self.posix)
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


def _path(rule: Rule[Any], text: Characters, span: Span | None) -> Path:
    assert span is not None
    cache = Cache()
    history = Scanner(text, cache).tags(cache.automaton("path", lambda: rule), *span)
    path: Path = {}
    for code, pos in reversed(list(newest_first(history))):
        assert isinstance(code, Code)
        path.setdefault((code.expr, pos), []).append(code.choice)
    return path
