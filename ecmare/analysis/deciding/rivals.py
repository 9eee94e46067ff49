"""Where two searches first disagree: those of two patterns, or of one under two semantics."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, product

from ecmare.analysis.answers import PROOF, Answer
from ecmare.analysis.deciding.code_units import Alignment
from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.deciding.outlines import outline
from ecmare.analysis.deciding.product import Factor, ProductAutomaton
from ecmare.analysis.deciding.wide_counts import repeaters
from ecmare.analysis.patterns import NO_AUTOMATON, Analysed, analysis_cache
from ecmare.api.objects import Match
from ecmare.api.parsed import Parsed
from ecmare.core import form
from ecmare.core.rewrites import optimise
from ecmare.core.shapes import tries_longest_first
from ecmare.core.tuning import FULL
from ecmare.derivative.builders import language
from ecmare.derivative.exploring.representatives import Representatives
from ecmare.support import limits
from ecmare.support.interface import ECMA, POSIX, Semantics
from ecmare.unicode import utf16

#: Where the automata cannot decide, how many short texts are tried.
_MOST_TRIED = 100_000


class Rivals:
    """Two patterns whose first matches are compared, and their `groups` if asked."""

    def __init__(self, a: Analysed, b: Analysed, groups: bool) -> None:
        self.a, self.b, self.groups = a, b, groups

    @classmethod
    def of_semantics(cls, analysed: Analysed, groups: bool) -> Rivals:
        return cls(analysed.under(ECMA), analysed.under(POSIX), groups)

    @classmethod
    def between(cls, parsed: Parsed, pair: Sequence[Semantics], groups: bool) -> Rivals:
        """Return one pattern under two semantics. Python's syntax is read anew for Python's."""
        a, b = (parsed.but(semantics=each) for each in pair)
        first = Analysed(a)
        return cls(first, first.under(pair[1]) if a.tree is b.tree else Analysed(b), groups)

    @property
    def have_automata(self) -> bool:
        return not (self.a.root.features | self.b.root.features) & form.NEEDS_BACKTRACKING

    def matches(self, text: str) -> tuple[Match | None, Match | None]:
        return self.a.pattern.search(text), self.b.pattern.search(text)

    def differ_on(self, text: str) -> bool:
        ours, theirs = self.matches(text)
        return self.a.spans(ours, self.groups) != self.b.spans(theirs, self.groups)

    def answer(self, effort: Effort) -> Answer:
        """Find a shortest text on which they differ."""
        patterns = self.a, self.b
        cores = [each.searching().needing_automaton(NO_AUTOMATON) for each in patterns]
        self._alignment = Alignment(cores)
        self._cores = self._alignment.cores
        self._compared = [each.groups if self.groups else () for each in patterns]
        answer = self._explore(effort)
        if answer.witness is None:
            return answer
        # The product cannot compare groups inside lookarounds, so with those a witness may be false.
        return answer if self.differ_on(answer.witness) else self._try_every_text()

    def _explore(self, effort: Effort) -> Answer:
        if self._are_plainly_one():
            return PROOF
        return self._alignment.search(self._products(), self.differ_on, effort)

    def _are_plainly_one(self) -> bool:
        (a, b), (in_a, in_b) = self._cores, self._compared
        ours = outline(a.root, in_a, longest=a.prefers_longest)
        if len(in_a) != len(in_b) or ours != outline(b.root, in_b, longest=b.prefers_longest):
            return False
        if a.prefers_longest == b.prefers_longest:
            return True
        return not in_a and tries_longest_first((b if a.prefers_longest else a).root)

    def _products(self) -> Iterator[ProductAutomaton]:
        cores, cache = [optimise(core, FULL) for core in self._cores], analysis_cache()
        # One pattern under two semantics has the same starts, so one match must outrun the other.
        beyond = int(self.a.root is self.b.root and not self.groups)
        for repeater, share in repeaters(cores):
            pairs = zip(cores, self._compared, strict=True)
            factors = [Factor(core, groups, repeater, cache) for core, groups in pairs]
            yield ProductAutomaton(factors, cache, leftmost=False, beyond=beyond, share=share)
        yield ProductAutomaton(factors, cache, leftmost=True, beyond=beyond, share=1)

    def _try_every_text(self) -> Answer:
        length = 0
        for length, texts in enumerate(self._short_texts()):  # noqa: B007
            if (witness := next(filter(self.differ_on, limits.timed(texts)), None)) is not None:
                return Answer(witness, True)
        return Answer(None, False, length)

    def _short_texts(self) -> Iterator[list[str]]:
        """Yield the texts of each length in turn, until there would be too many."""
        roots = [language(core.root) for core in self._cores]
        characters = list(map(chr, Representatives(roots, self._cores[0].unicode).all))
        most = _MOST_TRIED
        for length in count():
            most -= len(characters) ** length * (1 + length // 8)
            if most < 0:
                return
            texts = map("".join, product(characters, repeat=length))
            joins = any(core.joins_surrogates for core in self._cores)
            yield [self._alignment.meant(utf16.joined(text) if joins else text) for text in texts]
