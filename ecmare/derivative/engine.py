"""The derivative engines: a span by two scans, then its groups by a third, on demand."""

from __future__ import annotations

from functools import cached_property, partial

from ecmare.core import form
from ecmare.core.form import Core, Expr
from ecmare.core.traversal import is_anchored, rewrite, walk
from ecmare.derivative.automaton import Automaton, Cache
from ecmare.derivative.bitcoded import Bitcoded
from ecmare.derivative.lengths import shared_by_length
from ecmare.derivative.ordered import Ordered
from ecmare.derivative.regexes import Regex
from ecmare.derivative.scanner import Scanner, language_automaton, newest_first
from ecmare.derivative.translation import (
    Clear,
    Deferred,
    GroupTranslation,
    Save,
    Translation,
    language,
    slots_of,
)
from ecmare.support import limits
from ecmare.support.interface import Anchoring, Captures, Found


class DerivativeEngine:
    """Location derivatives under POSIX, or Antimirov's if `partial`; ordered ones under ECMAScript."""

    def __init__(self, pattern: Core, *, partial: bool = False, cache: Cache | None = None) -> None:
        self.pattern = pattern
        self.partial = partial
        self.anchored = is_anchored(pattern.root)
        self.cache = cache or Cache()
        self.middles: dict[Expr, Expr] = {}
        self._capped: tuple[int, DerivativeEngine] | None = None

    @cached_property
    def regex(self) -> Regex:
        return language(self.pattern.root)

    @cached_property
    def grouped_root(self) -> Expr:
        """The pattern as far as it bears on groups: a known span has passed its outer assertions."""
        root = self.pattern.root
        if not isinstance(root, form.Seq):
            return root
        needed = [i for i, item in enumerate(root.items) if item.longest or item.groups]
        return form.seq(root.items[needed[0] : needed[-1] + 1]) if needed else form.EMPTY

    def ends(self, *, seeking: bool) -> Automaton:
        """Return the automaton whose last match is the one that the semantics chooses."""
        if self.pattern.posix:
            return self.spans(seeking=seeking)
        return self.preferred(self.pattern.root, seeking=seeking)

    def spans(self, *, backward: bool = False, seeking: bool = False) -> Automaton:
        return language_automaton(self.cache, self.regex, backward, seeking, self.partial)

    def preferred(self, expr: Expr, *, backward: bool = False, seeking: bool = False) -> Automaton:
        translate = Translation(ordered=True, backward=backward)
        name = "preferred", expr, backward, seeking
        return self.cache.automaton(
            name, lambda: Ordered(translate(expr), seeking=seeking), backward
        )

    def groups(self, expr: Expr, *, backward: bool = False) -> Automaton:
        translate = GroupTranslation(posix=self.pattern.posix, backward=backward)
        # The end is known, and for a full match it need not be where the best match ends.
        rule = Bitcoded if self.pattern.posix else partial(Ordered, prunes=False, follows=True)
        return self.cache.automaton(
            ("groups", expr, backward, self.pattern.posix), lambda: rule(translate(expr)), backward
        )

    def read(self, text: str) -> DerivativeSearch:
        return DerivativeSearch(self._for_length(len(text)), text)

    @cached_property
    def forced_empty_iterations(self) -> int:
        """The largest minimum count of a repeat whose body can match the empty text."""
        repeats = (expr for expr in walk(self.pattern.root) if isinstance(expr, form.Repeat))
        return max((expr.min for expr in repeats if expr.body.shortest == 0), default=0)

    def _for_length(self, length: int) -> DerivativeEngine:
        """Return an engine that gives the same answers on texts up to `length`, in fewer steps.

        A derivative lists each forced iteration that may be empty. Past two more than the text has
        characters, further ones change nothing.
        """
        cap = 1 << (length + 16).bit_length()
        if self.forced_empty_iterations <= cap:
            return self

        def capped(expr: Expr, _: bool) -> Expr:
            if isinstance(expr, form.Repeat) and expr.body.shortest == 0 and expr.min > cap:
                return form.repeat(expr.body, cap, cap + expr.max - expr.min, expr.greedy)
            return expr

        known = self._capped
        if known is None or known[0] != cap:
            pattern = self.pattern.with_root(rewrite(self.pattern.root, capped))
            known = self._capped = cap, DerivativeEngine(pattern, partial=self.partial)
        return known[1]


class DerivativeSearch:
    def __init__(self, engine: DerivativeEngine, text: str) -> None:
        self.engine = engine
        self.scanner = Scanner(text, engine.cache, partial=engine.partial)

    def find(self, start: int, anchoring: Anchoring) -> Found | None:
        engine, scanner, length = self.engine, self.scanner, len(self.scanner.text)
        room = length - start - engine.pattern.root.shortest
        if room < 0:
            return None
        seeking = anchoring is Anchoring.SEARCH and not engine.anchored and room > 0
        full = anchoring is Anchoring.FULL
        end = scanner.last_match(
            engine.spans() if full else engine.ends(seeking=seeking), start, length
        )
        if end is None or (full and end < length):
            return None
        first = scanner.last_match(engine.spans(backward=True), end, start) if seeking else start
        assert first is not None
        return Found(first, end, partial(self.captures, first, end))

    def captures(self, start: int, end: int) -> Captures:
        """Return the groups of the match that spans from `start` to `end`."""
        pattern = self.engine.pattern
        slots: dict[int, int] = {}
        pending = [(self.engine.grouped_root, start, end, False)] if pattern.root.groups else []
        while pending:
            limits.check_deadline()
            expr, first, last, backward = pending.pop()
            shares = (
                shared_by_length(expr, first, last, self.engine.middles) if pattern.posix else None
            )
            if shares is None:
                pending += self._read_tags(expr, first, last, backward, slots)
                continue
            if isinstance(expr, form.Capture):
                slots[2 * expr.group], slots[2 * expr.group + 1] = first, last
            pending += [(*share, False) for share in shares if share[0].groups]
        return [
            (slots[slot], slots[slot + 1]) if slot in slots else None
            for slot in range(2, 2 * pattern.group_count + 2, 2)
        ]

    def _read_tags(
        self, expr: Expr, start: int, end: int, backward: bool, slots: dict[int, int]
    ) -> list[tuple[Expr, int, int, bool]]:
        """Fill `slots` from the tags of one match, and return the inner matches still to read.

        The tags come newest first, so the first word on each slot is the one that counts.
        """
        history = self.scanner.tags(self.engine.groups(expr, backward=backward), start, end)
        settled: set[int] = set()
        inner, inner_end = [], end
        for note, pos in newest_first(history):
            match note:
                case Save(slot) if slot not in settled:
                    slots[slot] = pos
                    settled.add(slot)
                case Clear(cleared):
                    settled.update(cleared)
                case Deferred(_, True):
                    inner_end = pos
                case Deferred(part, False) if slots_of(part).start not in settled:
                    inner += self._inner_matches(part, pos, inner_end)
                    settled.update(slots_of(part))
        return inner

    def _inner_matches(self, expr: Expr, start: int, end: int) -> list[tuple[Expr, int, int, bool]]:
        if not isinstance(expr, form.Look):
            return [(side, start, end, False) for side in expr.parts if side.groups]
        automaton = self.engine.preferred(expr.body, backward=not expr.ahead)
        reach = self.scanner.last_match(
            automaton, start, len(self.scanner.text) if expr.ahead else 0
        )
        assert reach is not None
        return [(expr.body, start, reach, not expr.ahead)]
