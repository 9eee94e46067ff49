"""Where two searches first disagree: those of two patterns, or of one under two semantics."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, product

from ecmare.analysis.answers import PROOF, Answer
from ecmare.analysis.deciding import unmodelled
from ecmare.analysis.deciding.code_units import Alignment, astral_texts
from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.deciding.inclusion import only_first
from ecmare.analysis.deciding.outlines import outline
from ecmare.analysis.deciding.product import Factor, ProductAutomaton
from ecmare.analysis.deciding.wide_counts import repeaters
from ecmare.analysis.patterns import NO_AUTOMATON, Analysed, analysis_cache
from ecmare.api.objects import Match
from ecmare.api.parsed import Parsed
from ecmare.core import form
from ecmare.core.lower import for_posix
from ecmare.core.rewrites import optimise
from ecmare.core.shapes import tries_longest_first
from ecmare.core.tuning import FULL
from ecmare.derivative.builders import language
from ecmare.derivative.exploring.representatives import Representatives
from ecmare.support import limits
from ecmare.support.interface import ECMA, POSIX, Semantics
from ecmare.unicode import utf16

#: What two searches can be compared by, from the least to the most.
SEARCHES_BY = ("test", "search", "groups")
#: The share of the budget for a shortest witness, once a long one has been guessed.
_AFTER_A_GUESS = 0.05
_FOR_THE_SAME_MATCH = 0.1
#: Where the automata cannot decide, how many short texts are tried.
_MOST_TRIED = 100_000


class Rivals:
    """Two patterns whose first matches are compared, and their `groups` if asked.

    `by_test`, all that is compared is whether there is a match.
    """

    def __init__(self, a: Analysed, b: Analysed, groups: bool, by_test: bool = False) -> None:
        self.a, self.b, self.groups, self.by_test = a, b, groups, by_test

    @classmethod
    def by(cls, a: Analysed, b: Analysed, by: str) -> Rivals:
        return cls(a, b, groups=by == "groups", by_test=by == "test")

    def like(self, a: Analysed, b: Analysed) -> Rivals:
        """Return two other patterns, compared as these are."""
        return Rivals(a, b, self.groups, self.by_test)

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

    @property
    def unmodelled(self) -> str | None:
        """Why no proof would be about the dialects' own engines, if none would."""
        reasons = [unmodelled.inside_a_character(each) for each in (self.a, self.b)]
        if not self.by_test:
            reasons += [unmodelled.rule_of_its_own(each, self.groups) for each in (self.a, self.b)]
        return next(filter(None, reasons), None)

    def matches(self, text: str) -> tuple[Match | None, Match | None]:
        return self.a.pattern.search(text), self.b.pattern.search(text)

    def differ_on(self, text: str) -> bool:
        ours, theirs = self.matches(text)
        if self.by_test:
            return (ours is None) != (theirs is None)
        return self.a.spans(ours, self.groups) != self.b.spans(theirs, self.groups)

    def answer(self, effort: Effort) -> Answer:
        """Find a shortest text on which they differ."""
        if self.unmodelled:
            by_test = Rivals(self.a, self.b, groups=False, by_test=True)
            return Answer(None if by_test.unmodelled else by_test.answer(effort).witness, False)
        if (guess := self._astral_witness()) is None:
            return self._answer(effort)
        effort.spent = max(effort.spent, 1 - _AFTER_A_GUESS)
        answer = self._answer(effort)
        return Answer(guess, False) if answer.witness is None else answer

    def _astral_witness(self) -> str | None:
        """A large count of code units is not one of characters, but the product is long in finding that."""
        units = [each for each in (self.a, self.b) if not each.lowered.unicode]
        guesses = astral_texts(units[0].root) if len(units) == 1 else ()
        return next(filter(self.differ_on, guesses), None)

    def _answer(self, effort: Effort) -> Answer:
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
        if self.by_test:
            # To have the same match is enough, and with large counts is often the easier to prove.
            trial = Effort()
            trial.leave(_FOR_THE_SAME_MATCH)
            if Rivals(self.a, self.b, groups=False)._answer(trial) == PROOF:
                return PROOF
            return only_first([self.a.anywhere(), self.b.anywhere()], effort, or_second=True)
        return self._alignment.search(self._products(), self.differ_on, effort)

    def _are_plainly_one(self) -> bool:
        (a, b), (in_a, in_b) = self._cores, self._compared
        if self.by_test:  # Neither laziness nor a rule for empty iterations can then matter.
            a, b = map(for_posix, (a, b))
        ours = outline(a.root, in_a, longest=a.prefers_longest)
        if len(in_a) != len(in_b) or ours != outline(b.root, in_b, longest=b.prefers_longest):
            return False
        if self.by_test or a.prefers_longest == b.prefers_longest:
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
