"""Bringing a pattern that reads code units and one that reads code points into the same terms."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain, repeat
from typing import Any

from ecmare.analysis.answers import Answer
from ecmare.analysis.deciding.explorer import Effort, Question, search
from ecmare.compiler.in_place import reads_in_place, widened
from ecmare.core import form
from ecmare.core.form import Chars, Core, Expr, Peek
from ecmare.core.shapes import top_level_items
from ecmare.core.traversal import rewrite, walk
from ecmare.derivative.alphabet import Alphabet
from ecmare.derivative.exploring.representatives import most_readable, unreadability
from ecmare.support.limits import check_deadline, timed
from ecmare.support.walks import leaves
from ecmare.unicode import utf16
from ecmare.unicode.charset import ASTRAL, CODE_UNITS, LEADS, NONE, SURROGATES, TRAILS, CharSet

_NO_LEAD_BEHIND, _NO_TRAIL_AHEAD = Peek(LEADS, False, True), Peek(TRAILS, True, True)
_BEYOND_ONE_UNIT = ASTRAL | SURROGATES
_LARGE, _HUGE = 16, 100_000


class Alignment:
    """Rewrites some patterns into `cores`, which all read code points or all read code units."""

    def __init__(self, patterns: Sequence[Core]) -> None:
        #: If the cores tell astral characters apart only by their lead surrogates: the real character
        #: that each lead stands for.
        self._meant: dict[int, int] = {}
        if len({pattern.unicode for pattern in patterns}) == 1:
            self.cores = list(patterns)
        elif all(pattern.unicode or reads_in_place(pattern) for pattern in patterns):
            self.cores = [_with(widened(pattern), unicode=True) for pattern in patterns]
        else:
            patterns = [
                each.with_root(rewrite(each.root, _by_peeks, leaves=True)) for each in patterns
            ]
            self._choose_stand_ins(patterns)
            self.cores = [self._by_code_unit(each) if each.unicode else each for each in patterns]

    def search(
        self, questions: Iterable[Question[Any]], confirms: Callable[[str], bool], effort: Effort
    ) -> Answer:
        """Ask questions of the cores, and return the answer for the patterns."""
        answer = search(questions, lambda text: confirms(self.meant(text)), effort)
        return replace(answer, witness=answer.witness and self.meant(answer.witness))

    def meant(self, text: str) -> str:
        """Return the real text that a text for the cores stands for."""
        astral = (ord(each) for each in text if each > "\uffff" and self._meant)
        return text.translate({point: self._meant[utf16.halves(point)[0]] for point in astral})

    def _choose_stand_ins(self, patterns: Sequence[Core]) -> None:
        """Let one lead surrogate stand for each class of astral characters that the patterns know.

        In code units a set such as `\\p{L}` would otherwise be a hundred alternatives.
        """
        sets: dict[bool, set[CharSet]] = {False: set(), True: {ASTRAL}}
        for pattern in patterns:
            sets[pattern.unicode] |= {
                e.set for e in walk(pattern.root) if isinstance(e, Chars | Peek)
            }
        parts = ((each & half, half) for each in sets[False] for half in (LEADS, TRAILS))
        if all(part in (NONE, half) for part, half in parts):
            kinds = [
                most_readable(each) for each in Alphabet(sets[True]).minterms() if each <= ASTRAL
            ]
            kinds.sort(key=unreadability)
            if len(kinds) <= len(LEADS):
                self._meant = dict(zip(LEADS, chain(kinds, repeat(kinds[0])), strict=False))

    def _by_code_unit(self, pattern: Core) -> Core:
        def spelt(characters: CharSet) -> Expr:
            if self._meant and not characters.isdisjoint(ASTRAL):
                check_deadline()
                leads = CharSet.of_points(
                    lead for lead, point in self._meant.items() if point in characters
                )
                characters = (characters - ASTRAL) | utf16.pairs(leads, TRAILS)
            return _spelt(characters)

        def rule(expr: Expr, _: bool) -> Expr:
            if type(expr) is Chars:
                return spelt(expr.set)
            if type(expr) is Peek and not expr.set >= _BEYOND_ONE_UNIT:
                return form.look(spelt(expr.set), expr.ahead, expr.negated)
            return expr

        whole = form.Alt([_NO_LEAD_BEHIND, _NO_TRAIL_AHEAD])
        root = form.Seq([whole, rewrite(pattern.root, rule, leaves=True)])
        return _with(pattern.with_root(root), unicode=False)


def astral_texts(root: Expr) -> Iterator[str]:
    """For each large count on a set that takes halves, yield a text that fills it with astral characters."""
    items = top_level_items(root)
    plain = [_shortest_text(item) for item in timed(items)]
    for index, item in enumerate(timed(items)):
        is_wide = (
            type(item) is form.Repeat and type(item.body) is Chars and item.body.set >= SURROGATES
        )
        if is_wide and _LARGE <= item.longest <= _HUGE:
            filling = "😀" * max(item.longest // 2 + 1, item.shortest)
            yield "".join([*plain[:index], filling, *plain[index + 1 :]])


def _shortest_text(root: Expr) -> str:
    """Return a short text that is likely to match, but for the assertions."""

    def inside(expr: Expr) -> Sequence[Expr] | None:
        if type(expr) is form.Repeat:
            return [expr.body] * min(expr.min, _HUGE // max(expr.body.shortest, 1))
        if type(expr) is form.Alt:
            return expr.items[:1]
        return None if type(expr) is Chars else expr.parts if expr.shortest else ()

    sets = (leaf.set for leaf in leaves(root, inside) if type(leaf) is Chars and leaf.set)
    return "".join(chr(most_readable(each)) for each in sets)


def _by_peeks(expr: Expr, _: bool) -> Expr:
    """A `Boundary` tests one code unit on each side, which will not do for an astral letter."""
    if type(expr) is form.Boundary and not expr.set.isdisjoint(ASTRAL):
        return expr.as_peeks()
    return expr


def by_code_point(pattern: Core, sources: dict[Expr, Any]) -> Core:
    """Return a pattern without `u` as its author meant it: reading whole characters, never halves."""
    if pattern.unicode:
        return pattern

    def rule(expr: Expr, _: bool) -> Expr:
        if type(expr) is not form.Seq:
            return expr
        items: list[Expr] = []
        for item in timed(expr.items):
            match items[-1:], item:
                case [Chars() as last], Chars() as trail if (
                    last.set <= LEADS and trail.set <= TRAILS
                ):
                    items[-1] = Chars(utf16.pairs(last.set, trail.set))
                    sources.update({items[-1]: sources[last]} if last in sources else {})
                case _:
                    items.append(item)
        return expr if len(items) == len(expr.items) else form.seq(items)

    joined = pattern.with_root(rewrite(pattern.root, rule, sources=sources))
    return _with(widened(joined, sources), unicode=True)


def _with(pattern: Core, *, unicode: bool) -> Core:
    return Core(pattern.root, pattern.group_count, pattern.prefers_longest, unicode, True)


@lru_cache(maxsize=256)
def _spelt(characters: CharSet) -> Expr:
    if characters.isdisjoint(_BEYOND_ONE_UNIT):
        return Chars(characters)
    trails_of: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
    for low, high in (characters & ASTRAL).intervals():
        (first, start), (last, end) = utf16.halves(low), utf16.halves(high - 1)
        for lead in range(first, last + 1):
            trails_of[lead].append(
                (start if lead == first else 0xDC00, end + 1 if lead == last else 0xE000)
            )
    leads_of: defaultdict[CharSet, list[int]] = defaultdict(list)
    for lead, trails in trails_of.items():
        leads_of[CharSet.of_intervals(trails)].append(lead)
    ways: list[list[Expr]] = [
        [Chars((characters & CODE_UNITS) - SURROGATES)],
        [Chars(characters & LEADS), _NO_TRAIL_AHEAD],
        [_NO_LEAD_BEHIND, Chars(characters & TRAILS)],
    ]
    for trails_in_common, leads in leads_of.items():
        ways.append([Chars(CharSet.of_points(leads)), Chars(trails_in_common)])
    return form.alt(
        [form.seq(way) for way in ways if all(e.set for e in way if isinstance(e, Chars))]
    )
