"""The texts of one length, in order, for a pattern with no automaton."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import takewhile
from typing import NamedTuple

from ecmare.analysis.generating.copies import Copies, Thread
from ecmare.analysis.generating.samplers import Sampler, in_one_order, spelt
from ecmare.core.form import Core
from ecmare.core.references import backreferences
from ecmare.derivative.exploring.representatives import readable_first
from ecmare.derivative.exploring.texts import ThreadSet
from ecmare.support.limits import check_deadline
from ecmare.unicode import utf16
from ecmare.unicode.charset import LEADS, TRAILS, CharSet

#: A length is given up after this many failed texts and dead ends in a row.
MOST_MISSES = 10_000


class _Prefix(NamedTuple):
    wider: ThreadSet
    copies: list[Thread]
    #: How many of the pattern's characters it has.
    size: int


class CheckedTexts:
    """Tries the texts that both a wider pattern's `sampler` and `Copies` allow, and checks each.

    Two characters of one kind that are not yet in the text can be swapped in any match. So where one
    of them leads to no match, the others are not tried.
    """

    def __init__(self, pattern: Core, sampler: Sampler, matches: Callable[[str], bool]) -> None:
        self._sampler, self._matches, self._copies = sampler, matches, Copies(pattern.root)
        references = backreferences(pattern.root)
        self._refers = bool(references)
        # A reference that folds case, or copies half of a character, relates different characters.
        self._can_swap = not any(each.folding or sampler.has_pairs for each in references)
        self._text: list[int] = []
        self._found = self._misses = 0
        #: The lengths that were left with some of their texts untried.
        self.given_up: set[int] = set()

    def of_length(self, length: int) -> Iterator[str]:
        self._misses = 0
        longest = 2 * length if self._sampler.has_pairs else length
        start = _Prefix(self._sampler.start, self._copies.start(range(length, longest + 1)), 0)
        for text in spelt(start, length, self._next):
            if self._matches(text):
                self._found, self._misses = self._found + 1, 0
                yield text
            else:
                self._misses += 1
        if self._misses > MOST_MISSES:
            self.given_up.add(length)

    def _next(self, prefix: _Prefix, left: int) -> Iterator[tuple[str, _Prefix]]:
        text, barren = self._text, set[int]()
        allowed = self._copies.next_characters(prefix.copies, text)
        used = CharSet.of_points(text[: prefix.size] if self._refers else ())
        if self._sampler.has_pairs:
            allowed |= utf16.pairs(allowed & LEADS, TRAILS)

        def worth_trying(kind: int, members: CharSet) -> Iterator[int]:
            fresh = takewhile(lambda _: kind not in barren, readable_first(members - used))
            return (point for point, _ in in_one_order([fresh, readable_first(members & used)]))

        choices = self._sampler.choices(prefix.wider, left)
        runs = [worth_trying(kind, members & allowed) for kind, (members, _) in enumerate(choices)]
        for point, kind in in_one_order(runs):
            check_deadline()
            if self._misses > MOST_MISSES:
                return
            if kind in barren and point not in used:
                continue
            found, copies = self._found, prefix.copies
            del text[prefix.size :]
            for unit in utf16.halves(point) if self._sampler.has_pairs else [point]:
                text.append(unit)
                copies = self._copies.after(copies, text)
            if copies:
                yield chr(point), _Prefix(choices[kind][1], copies, len(text))
            if self._found == found:
                self._misses += bool(left)
                barren.update([kind] * (self._can_swap and point not in used))
