"""The derivative engines: a span by two scans, then its groups by a third, on demand."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from ecmare.core import form
from ecmare.core.counts import capped, forced_empty_iterations
from ecmare.core.form import Core, Expr
from ecmare.core.shapes import is_anchored
from ecmare.core.traversal import walk
from ecmare.derivative.automaton import Automaton, Cache
from ecmare.derivative.builders import GroupRegexBuilder, RegexBuilder, language
from ecmare.derivative.lengths import shared_by_length
from ecmare.derivative.regexes import Regex
from ecmare.derivative.rules.bitcoded import Bitcoded
from ecmare.derivative.rules.ordered import NonEmpty, Ordered
from ecmare.derivative.scanner import Scanner, language_automaton, newest_first
from ecmare.derivative.tags import Deferred, Save, last_writes, slots_of
from ecmare.support.buffers import Characters
from ecmare.support.caching import cached_property
from ecmare.support.searching import Anchoring, Captures, Found
from ecmare.support.walks import preorder


class DerivativeEngine:
    """The longest match by location derivatives, or Antimirov's if `partial`; the first by ordered ones."""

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
        """The pattern without the assertions at its two ends, which a known match has already passed."""
        root = self.pattern.root
        if not isinstance(root, form.Seq):
            return root
        needed = [i for i, item in enumerate(root.items) if item.longest or item.groups]
        return form.seq(root.items[needed[0] : needed[-1] + 1]) if needed else form.EMPTY

    @cached_property
    def keeps_groups(self) -> bool:
        repeats = (expr for expr in walk(self.pattern.root) if isinstance(expr, form.Repeat))
        return not all(each.rules.clears_groups for each in repeats)

    def ends(self, *, seeking: bool) -> Automaton:
        """Return the automaton whose last match is the one that the semantics chooses."""
        if self.pattern.prefers_longest:
            return self.spans(seeking=seeking)
        return self.preferred(self.pattern.root, seeking=seeking)

    def spans(self, *, backward: bool = False, seeking: bool = False) -> Automaton:
        return language_automaton(self.cache, self.regex, backward, seeking, self.partial)

    def non_empty_ends(self) -> Automaton:
        """Return the automaton whose last match is the first of those that are not empty."""
        build, root = RegexBuilder(ordered=True), self.pattern.root
        return self.cache.automaton("non-empty", lambda: NonEmpty(build(root)))

    def preferred(self, expr: Expr, *, backward: bool = False, seeking: bool = False) -> Automaton:
        build = RegexBuilder(ordered=True, backward=backward)
        name = "preferred", expr, backward, seeking
        return self.cache.automaton(name, lambda: Ordered(build(expr), seeking=seeking), backward)

    def groups(self, expr: Expr, *, backward: bool = False) -> Automaton:
        build = GroupRegexBuilder(backward=backward)
        # The end is known, and for a full match it need not be where the best match ends.
        rule = (
            Bitcoded
            if self.pattern.prefers_longest
            else partial(Ordered, prunes=False, follows=True)
        )
        return self.cache.automaton(
            ("groups", expr, backward, self.pattern.prefers_longest),
            lambda: rule(build(expr)),
            backward,
        )

    def read(self, text: Characters) -> DerivativeSearch:
        return DerivativeSearch(self._for_length(len(text)), text)

    @cached_property
    def forced_empty_iterations(self) -> int:
        return forced_empty_iterations(self.pattern.root)

    def _for_length(self, length: int) -> DerivativeEngine:
        """Return an engine whose derivatives list no more empty iterations than can matter."""
        longest = 1 << (length + 16).bit_length()  # Texts of similar lengths share an engine.
        if self.forced_empty_iterations <= longest:
            return self
        known = self._capped
        if known is None or known[0] != longest:
            engine = DerivativeEngine(capped(self.pattern, longest), partial=self.partial)
            known = self._capped = longest, engine
        return known[1]


class _Part(NamedTuple):
    """An expression, and the span that it is known to match."""

    expr: Expr
    start: int
    end: int
    backward: bool = False


class DerivativeSearch:
    def __init__(self, engine: DerivativeEngine, text: Characters) -> None:
        self.engine = engine
        self.scanner = Scanner(text, engine.cache, partial=engine.partial)

    def find(self, start: int, anchoring: Anchoring) -> Found | None:
        engine, scanner, length = self.engine, self.scanner, len(self.scanner.text)
        room = length - start - engine.pattern.root.shortest
        if room < 0:
            return None
        seeking = anchoring is Anchoring.SEARCH and not engine.anchored and room > 0
        full = anchoring is Anchoring.FULL
        if anchoring is Anchoring.NON_EMPTY:
            automaton = engine.non_empty_ends()
        else:
            automaton = engine.spans() if full else engine.ends(seeking=seeking)
        end = scanner.last_match(automaton, start, length, seeking=seeking)
        if end is None or (full and end < length):
            return None
        first = scanner.last_match(engine.spans(backward=True), end, start) if seeking else start
        assert first is not None
        return Found(first, end, partial(self.captures, first, end))

    def captures(self, start: int, end: int) -> Captures:
        """Return the groups of the match that spans from `start` to `end`."""
        pattern = self.engine.pattern
        slots: dict[int, int] = {}
        if pattern.root.groups:
            whole: Any = _Part(self.engine.grouped_root, start, end)
            fill = self._fill_kept_slots if self.engine.keeps_groups else self._fill_slots
            deque(preorder(whole, partial(fill, slots)), maxlen=0)
        return {slot // 2: (slots[slot & ~1], slots[slot | 1]) for slot in slots}

    def _fill_kept_slots(
        self, slots: dict[int, int], item: _Part | tuple[int, int]
    ) -> Sequence[_Part | tuple[int, int]]:
        """Do as `_fill_slots` does where no iteration clears its groups, going back from the end.

        An item is a part, or a slot with its position. Any pass of a lookaround may have been the last
        to set one of its groups, so each is matched until they all are known.
        """
        if not isinstance(item, _Part):
            slots.setdefault(*item)
            return ()
        expr, start, end, backward = item
        if all(slot in slots for slot in slots_of(expr)):
            return ()
        if isinstance(expr, form.Look):
            return () if expr.negated else self._inner_matches(expr, start, end)
        history = self.scanner.tags(self.engine.groups(expr, backward=backward), start, end)
        earlier: list[_Part | tuple[int, int]] = []
        for note, pos in newest_first(history):
            if isinstance(note, Save):
                earlier.append((note.slot, pos))
            elif isinstance(note, Deferred) and note.is_end:
                earlier.append(_Part(note.expr, pos, pos))
        return earlier

    def _fill_slots(self, slots: dict[int, int], part: _Part) -> list[_Part]:
        """Record the groups that `part` itself decides, and return its parts that hold the others."""
        expr, start, end, backward = part
        engine = self.engine
        shares = (
            shared_by_length(expr, start, end, engine.middles)
            if engine.pattern.prefers_longest
            else None
        )
        if shares is not None:
            if isinstance(expr, form.Capture):
                slots[2 * expr.group], slots[2 * expr.group + 1] = start, end
            return [_Part(*share) for share in shares if share[0].groups]
        history = self.scanner.tags(engine.groups(expr, backward=backward), start, end)
        writes, inner = last_writes(newest_first(history)), []
        for slot, (note, pos) in writes.items():
            if isinstance(note, Save):
                slots[slot] = pos
            elif isinstance(note, Deferred) and slot == 2 * note.expr.groups.start:
                inner += self._inner_matches(note.expr, pos, writes[slot + 1][1])
        return inner

    def _inner_matches(self, expr: Expr, start: int, end: int) -> list[_Part]:
        if not isinstance(expr, form.Look):
            return [_Part(side, start, end) for side in expr.parts if side.groups]
        automaton = self.engine.preferred(expr.body, backward=not expr.ahead)
        reach = self.scanner.last_match(
            automaton, start, len(self.scanner.text) if expr.ahead else 0
        )
        assert reach is not None
        return [_Part(expr.body, start, reach, not expr.ahead)]
