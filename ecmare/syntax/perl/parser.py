"""The parser for what `re` takes. It builds an ECMAScript tree, with the help of sets.py."""

from __future__ import annotations

import sys
from collections.abc import Generator
from typing import Any

from ecmare.support.trampoline import Step, Task, run
from ecmare.syntax import tree
from ecmare.syntax.base_parser import DECIMAL_DIGITS, LOOKAROUNDS, SIMPLE_QUANTIFIERS, Counts
from ecmare.syntax.perl import facts
from ecmare.syntax.perl.characters import OCTAL_DIGITS
from ecmare.syntax.perl.facts import ASSERTION, ONE_CHARACTER, Facts
from ecmare.syntax.perl.groups import GroupParser, KnownTerm
from ecmare.syntax.perl.sets import Speller

_SPACES = frozenset(" \t\n\r\f\v")
_ANCHORS = ("^", "$", "\\A", "\\Z", "\\z", "\\b", "\\B")
_ONE_SET = (tree.Character, tree.CharacterClass, tree.Dot)
_MOST_COUNT = 2**32 - 2
#: That release adds `\z`, and lets `\B` match in the empty text.
_IS_RECENT = sys.version_info >= (3, 14)

Body = tuple[tree.Disjunction, Facts]


class PythonParser(GroupParser):
    is_recent = _IS_RECENT
    optional_minimum = True
    shows_groups = True
    #: How many of the nodes so far would mean something else if matched from right to left.
    directed_count = 0
    #: Whether nothing but flags and comments lies before the cursor.
    is_at_start = True
    #: Whether anything but the opening of a group does.
    has_atoms = False

    def parse(self) -> tree.Tree:
        root, _ = run(self.disjunction())
        if self.peek():
            raise self.error("unmatched )", self.pos, hint=r"for a literal parenthesis, write \)")
        groups = tree.Groups(tuple(self.closed_groups), self.named_groups())
        return tree.Tree(
            self.source, "su", root, groups, tuple(self.departures), self.may_move_match
        )

    def named_groups(self) -> dict[str, tuple[int, ...]]:
        return {name: (number,) for name, number in self.names.items()}

    def disjunction(self) -> Generator[Any, Any, Body]:
        start, before, alternatives, known = self.pos, self.certain, [], []
        while True:
            first, terms, item_facts = self.pos, [], []
            while self.skip_what_is_no_term() not in ("|", ")", ""):
                self.is_at_start = False
                term, its_facts = yield self.term()
                terms.append(term)
                item_facts.append(its_facts)
            alternatives.append(tree.Alternative(first, self.pos, tuple(terms)))
            known.append(facts.in_turn(item_facts))
            if len(alternatives) > 1 or self.peek() == "|":
                self.certain, self.is_at_start = before, False
            if not self.eat("|"):
                return tree.Disjunction(start, self.pos, tuple(alternatives)), facts.either(known)

    def skip_what_is_no_term(self, *, takes_flags: bool = True) -> str:
        """Pass comments, flags and ignored space, and return the next character."""
        while True:
            self.keep_time()
            start, character = self.pos, self.peek()
            if "x" in self.flags and character in _SPACES:
                self.pos += 1
            elif "x" in self.flags and character == "#":
                self._skip_through("\n")
            elif character != "(":
                return character
            elif self.eat("(?#"):
                if not self._skip_through(")"):
                    raise self.error("unterminated comment", start, start + 3)
            elif not (takes_flags and self.unscoped_flags()):
                return character

    def _skip_through(self, closer: str) -> bool:
        """As in `re`, a backslash keeps even a comment from ending."""
        while character := self.peek():
            self.keep_time()
            self.pos += 1
            if character == closer:
                return True
            if character == "\\":
                if not self.peek():
                    raise self.error("\\ at the end of the pattern", self.pos - 1)
                self.pos += 1
        return False

    def unscoped_flags(self) -> bool:
        """Read a group such as `(?i)`, if one comes next."""
        start = self.pos
        if self.eat("(?") and self.peek() in tuple("aiLmsux-"):
            flags = self.inline_flags(start)
            if self.eat(")"):
                self.check_unscoped(flags, start)
                self.flags = flags
                return True
        self.pos = start
        return False

    def check_unscoped(self, flags: str, start: int) -> None:
        if "-" in self.since(start) or not self.is_at_start:
            hint = "flags for the whole pattern go at its start; for a part, write (?i:...)"
            raise self.error("misplaced flags", start, hint=hint)
        if {"a", "u"} <= {*flags, *self.flags}:
            raise self.error("the flags a and u exclude each other", start)

    # Repeats.

    def term(self) -> Task[KnownTerm]:
        start, certain, groups_before = self.pos, self.certain, self.group_count
        if self.quantifier():
            raise self.error("nothing to repeat", start)
        atom, known = yield self.atom()
        self.skip_what_is_no_term(takes_flags=False)
        counted_at = self.pos
        if not (counts := self.quantifier()):
            return atom, known
        if self.source.startswith(_ANCHORS, start):
            raise self.error("nothing to repeat", counted_at)
        _, least, most = counts
        greedy = not self.eat("?")
        is_possessive = greedy and self.eat("+")
        inner = (1 << self.group_count + 1) - (1 << groups_before + 1)
        if (most is None or most > 1) and inner & ~self.certain:
            self.depart(facts.EARLIER_ITERATION, start, moves_match=False)
        self.certain = self.certain if least else certain
        if is_possessive:
            term = self._possessive(self.spelt(start), atom, known, least, most, bool(inner), start)
            return term, known.repeated(least, most, True).with_one_way()
        return self._repeat(atom, known, counts, greedy, bool(inner), start), known.repeated(
            least, most, greedy
        )

    def quantifier(self) -> Counts | None:
        start, character = self.pos, self.peek()
        if character in SIMPLE_QUANTIFIERS:
            self.pos += 1
            return SIMPLE_QUANTIFIERS[character]
        counts = (
            self.braced_counts(optional_minimum=self.optional_minimum) if character == "{" else None
        )
        if counts and max(counts[1], counts[2] or 0) > _MOST_COUNT:
            raise self.error("the count is too large", start)
        return counts

    def _repeat(
        self,
        atom: tree.Term,
        known: Facts,
        counts: Counts,
        greedy: bool,
        has_groups: bool,
        start: int,
    ) -> tree.Term:
        _, least, most = counts
        stops_early = greedy and not known.is_empty_last
        is_seen = stops_early or (has_groups and self.shows_groups)
        if least != most and not known.shortest and is_seen:
            if most == 1:  # Unlike a repeat, an alternative may be empty.
                return self.spelt(start).either(*([[atom], []] if greedy else [[], [atom]]))
            self.depart(facts.EMPTY_ITERATION, start, moves_match=stops_early)
        body = self.spelt(start).either([atom]) if type(atom) is tree.Lookaround else atom
        return tree.Quantified(start, self.pos, body, *counts, greedy)

    def _possessive(
        self,
        spelt: Speller,
        atom: tree.Term,
        known: Facts,
        least: int,
        most: int | None,
        has_groups: bool,
        start: int,
    ) -> tree.Term:
        """In `re` each iteration is atomic too."""
        if _is_one_set(atom):
            return spelt.possessive_run(atom, least, most)
        each = self.atomic(spelt.either([atom]).body, start)
        repeat = self._repeat(
            each,
            known.with_one_way(),
            ("{n,}" if most is None else "{n,m}", least, most),
            True,
            has_groups,
            start,
        )
        return self.atomic(spelt.either([repeat]).body, start)

    # Atoms.

    def atom(self) -> Step[KnownTerm]:
        start, character = self.pos, self.peek()
        self.pos += 1
        if character == "(":
            return self.group(start)
        self.has_atoms = True
        if character == "\\":
            return self.escape(start)
        if character == "[":
            return self.character_class(start), ONE_CHARACTER
        if character == ".":
            is_any = "s" in self.flags
            return tree.Dot(start, self.pos) if is_any else self.spelt(
                start
            ).any_but_line_feed(), ONE_CHARACTER
        if character not in "^$":
            return self.term_of(ord(character), start), ONE_CHARACTER
        spelt = self.spelt(start)
        if "m" in self.flags:
            return spelt.line_edge(ahead=character == "$"), ASSERTION
        return spelt.anchor("^") if character == "^" else self.dollar(spelt), ASSERTION

    def dollar(self, spelt: Speller) -> tree.Term:
        return spelt.end_or_last_line_feed()

    def escape(self, start: int) -> KnownTerm:
        letter, coming = self.peek(), self.source[self.pos : self.pos + 3]
        if letter in DECIMAL_DIGITS - {"0"} and not (
            len(coming) == 3 and OCTAL_DIGITS.issuperset(coming)
        ):
            self.directed_count += 1
            return self.reference(self.number_of(int(self.take_up_to(2, DECIMAL_DIGITS))), start)
        if letter not in tuple("AZbB" + "z" * self.is_recent):
            return self.term_of(self.escaped_member(start), start), ONE_CHARACTER
        self.pos += 1
        spelt = self.spelt(start)
        if letter in "AZz":
            return spelt.anchor("^" if letter == "A" else "$"), ASSERTION
        edge = spelt.word_edge(letter == "B", self.has_ascii_classes())
        return spelt.in_some_text(edge) if letter == "B" and not self.is_recent else edge, ASSERTION

    def number_of(self, written: int) -> int:
        """Return the number in the tree of the group that a reference counts to."""
        return written

    def group(self, start: int) -> Step[KnownTerm]:
        if not self.eat("?"):
            return self.capturing_group(None, start)
        if self.eat("P<"):
            return self.capturing_group(self.group_name(">", start), start)
        if self.eat("P="):
            self.directed_count += 1
            return self.reference(self.names.get(self.group_name(")", start)), start)
        for opening, (ahead, negated) in LOOKAROUNDS.items():
            if self.eat(opening):
                return self.lookaround(ahead, negated, start)
        if self.eat("("):
            raise self.refusal("a conditional", start, "write its two cases as alternatives")
        if self.eat("<"):
            raise self.error(
                "invalid group", start, hint="Python's spelling of a named group is (?P<name>...)"
            )
        is_atomic = self.eat(">")
        flags = self.flags if is_atomic or self.peek() == ":" else self.inline_flags(start)
        self.pos += not is_atomic
        return self.plain_group(flags, is_atomic, start)

    def body(self, start: int, flags: str) -> Generator[Any, Any, Body]:
        outer, self.flags = self.flags, flags
        self.descend()
        body: Body = yield self.disjunction()
        if not self.eat(")"):
            raise self.error("unterminated group", start, start + 1)
        self.ascend()
        self.flags = outer
        return body

    def capturing_group(self, name: str | None, start: int) -> Task[KnownTerm]:
        if name is not None:
            self.declare(name, start)
        number = self.open_group()
        body, known = yield from self.body(start, self.flags)
        self.closed_groups.append(number)
        group = tree.Group(start, self.pos, body, name)
        self.ended[number] = group, known
        self.certain |= 1 << number
        self.directed_count += 1
        return group, known

    def plain_group(self, flags: str, is_atomic: bool, start: int) -> Task[KnownTerm]:
        is_first = not self.has_atoms
        body, known = yield from self.body(start, flags)
        if is_first and known.shortest and self._hides_starts(flags, body, start):
            self.depart(facts.FLAG_AT_START, start)
        if is_atomic:
            return self.atomic(body, start), known.with_one_way()
        return tree.NonCapturingGroup(start, self.pos, body), known

    def _hides_starts(self, flags: str, body: tree.Disjunction, start: int) -> bool:
        """`re` skips to a pattern's first class, which it reads under the flags of the whole pattern."""
        wider = ("\\W", "\\D", "\\S", "[^") if "a" in flags else ("\\w", "\\d", "\\s")
        return (
            ("a" in flags) != ("a" in self.flags)
            and any(each in self.since(start) for each in wider)
            and not any(type(each.pieces[0]) is tree.Quantified for each in body.alternatives)
        )

    def atomic(self, body: tree.Disjunction, start: int) -> tree.Term:
        match body.alternatives:
            case [tree.Alternative(terms=[tree.Quantified(atom=atom) as only])] if isinstance(
                atom, _ONE_SET
            ):
                return self.spelt(start).possessive_run(
                    atom, only.min, only.max if only.greedy else only.min
                )
        self.directed_count += 1
        return tree.Atomic(start, self.pos, body)

    def lookaround(self, ahead: bool, negated: bool, start: int) -> Task[KnownTerm]:
        certain, directed, outer = self.certain, self.directed_count, self.groups_before_lookbehind
        if not ahead and outer is None:
            self.groups_before_lookbehind = self.group_count
        body, known = yield from self.body(start, self.flags)
        self.groups_before_lookbehind = outer
        self.certain = certain if negated else self.certain
        if not ahead:
            body = self.behind(body, known, self.directed_count > directed, start)
        return tree.Lookaround(start, self.pos, body, ahead, negated), ASSERTION

    def behind(
        self, body: tree.Disjunction, known: Facts, is_directed: bool, start: int
    ) -> tree.Disjunction:
        """`re` steps back by the body's width, and then matches it forwards."""
        if known.shortest != known.longest:
            raise self.error("a lookbehind must have a fixed width", start)
        if not is_directed:
            return body
        spelt, width = self.spelt(start), int(known.longest)
        ahead = tree.Lookaround(start, self.pos, body, True, False)
        return spelt.either([ahead, spelt.repeat(tree.Dot(start, self.pos), width, width)]).body


def _is_one_set(atom: tree.Term) -> bool:
    """Tell whether an atom is one set, or a plain group that is a choice among sets."""
    if type(atom) is not tree.NonCapturingGroup:
        return isinstance(atom, _ONE_SET)
    branches = (each.pieces for each in atom.body.alternatives)
    return all(len(pieces) == 1 and isinstance(pieces[0], _ONE_SET) for pieces in branches)
