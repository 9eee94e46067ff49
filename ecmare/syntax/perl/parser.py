"""The parser for the Perl family. It keeps the open groups in a list, and so never recurses."""

from __future__ import annotations

from ecmare.syntax import tree
from ecmare.syntax.assertions import LINE_ANCHORS
from ecmare.syntax.base_parser import DECIMAL_DIGITS, SIMPLE_QUANTIFIERS, Counts
from ecmare.syntax.perl.characters import OCTAL_DIGITS
from ecmare.syntax.perl.groups import Closer, GroupParser
from ecmare.unicode.charset import CODE_POINTS, LINE_FEED

_SPACES = frozenset(" \t\n\r\f\v")
_SPECIAL = frozenset("()[|.^$\\*+?{")
_MOST_COUNT = 2**32 - 2
#: A plain run is cut at this length, so that no one step with it outlasts a deadline.
_LONGEST_RUN = 1024


class _Body:
    """What has been read of a group that is still open, or of the whole pattern."""

    __slots__ = ("alternatives", "close", "end", "outer_flags", "pieces", "pieces_start", "start")

    def __init__(self, start: int, first: int, outer_flags: str, close: Closer) -> None:
        self.start, self.outer_flags, self.close = start, outer_flags, close
        self.alternatives: list[tree.Alternative] = []
        self.begin_alternative(first)

    def begin_alternative(self, pos: int) -> None:
        self.pieces: list[tree.Term | str] = []
        #: Where the alternative in hand starts, and where its last piece ends.
        self.pieces_start = self.end = pos

    def end_alternative(self, pos: int) -> None:
        self.alternatives.append(tree.Alternative(self.pieces_start, pos, self.pieces))

    def finished(self, pos: int) -> tree.Disjunction:
        self.end_alternative(pos)
        return tree.Disjunction(self.alternatives[0].start, pos, tuple(self.alternatives))


class PerlParser(GroupParser):
    def parse(self) -> tree.Tree:
        body = _Body(0, 0, self.flags, tree.NonCapturingGroup)
        outer: list[_Body] = []
        while character := self._skip_comments():
            start = self.pos
            if character == "|":
                body.end_alternative(start)
                self.pos += 1
                body.begin_alternative(self.pos)
            elif character == ")":
                if not outer:
                    hint = r"for a literal parenthesis, write \)"
                    raise self.error("unmatched )", start, hint=hint)
                inner, body = body, outer.pop()
                self.ascend()
                self.pos, self.flags = start + 1, inner.outer_flags
                self._add(body, inner.close(inner.start, self.pos, inner.finished(start)))
            elif character != "(":
                self._add_plain_run(body)
                self._add(body, self._atom())
            elif not self._unscoped_flags(not (outer or body.alternatives or body.pieces)):
                flags, opened = self.flags, self.opening()
                if callable(opened):
                    self.descend()
                    outer.append(body)
                    body = _Body(start, self.pos, flags, opened)
                else:
                    self._add(body, opened)
        if outer:
            raise self.error("unterminated group", body.start, body.start + 1)
        for node in self.conditionals:  # Unlike a reference, one may test a group that comes later.
            if node.group > self.group_count:
                raise self.error(
                    "reference to a group that does not exist", node.start, node.body.start
                )
        names: dict[str, tuple[int, ...]] = {name: (number,) for name, number in self.names.items()}
        groups = tree.Groups(tuple(self.closed_groups), names, tuple(self.keeps))
        root, inline = body.finished(self.pos), "".join(sorted(self.unscoped_flags))
        return tree.Tree(self.source, "u", root, groups, (), self.joins, inline, self.is_doubtful)

    def _skip_comments(self) -> str:
        """Pass comments and ignored space, and return the next character."""
        while True:
            self.keep_time()
            start, character = self.pos, self.peek()
            if "x" in self.flags and character in _SPACES:
                self.pos += 1
            elif "x" in self.flags and character == "#":
                self._skip_through("\n")
            elif character != "(" or not self.eat("(?#"):
                return character
            elif not self._skip_through(")"):
                raise self.error("unterminated comment", start, start + 3)

    def _skip_through(self, closer: str) -> bool:
        """Move past the end of a comment, if it has one. A backslash keeps it from ending."""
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

    def _unscoped_flags(self, is_at_start: bool) -> bool:
        """Read a group such as `(?i)`, if one comes next."""
        start = self.pos
        if self.peek(1) != "?" or self.peek(2) not in tuple("aiLmsux-"):
            return False
        self.check_support()
        flags = self.inline_flags()
        if not self.eat(")"):
            self.pos = start
            return False
        if not self.grammar.has_flags_anywhere:
            if "-" in self.since(start) or not is_at_start:
                hint = "flags for the whole pattern go at its start; for a part, write (?i:...)"
                raise self.error("misplaced flags", start, hint=hint)
            if {"a", "u"} <= {*flags, *self.flags}:
                raise self.error("the flags a and u exclude each other", start)
        self.flags = flags
        self.unscoped_flags.update(self.since(start)[2:-1])
        return True

    def _add_plain_run(self, body: _Body) -> None:
        """Add at once the plain characters that come next, but for the last, which may be repeated."""
        start = end = self.pos
        if start != body.end or "i" in self.flags or "x" in self.flags:
            return
        stop = min(len(source := self.source), start + _LONGEST_RUN)
        while end < stop and source[end] not in _SPECIAL:
            end += 1
        if end - 1 > start:
            body.pieces.append(source[start : end - 1])
            self.pos = end - 1

    def _atom(self) -> tree.Term:
        start, character = self.pos, self.peek()
        if self._quantifier():
            raise self.error("nothing to repeat", start)
        if character == "\\":
            return self._escape()
        if character == "[":
            return self.character_class()
        self.pos += 1
        if character == ".":
            if "s" in self.flags:
                return tree.Set(start, self.pos, (CODE_POINTS,))
            return tree.Set(start, self.pos, (LINE_FEED,), negated=True)
        if character in "^$":
            anchors = LINE_ANCHORS if "m" in self.flags else self.grammar.anchors
            return tree.Assertion(start, self.pos, anchors[character])
        return self.term_of(ord(character), start)

    def _escape(self) -> tree.Term:
        start, grammar = self.pos, self.grammar
        if kind := grammar.anchors.get(self.source[start : start + 2]):
            self.pos += 2
            if "word" in kind:
                return tree.Assertion(start, self.pos, kind, self.class_escape("w"))
            return tree.Assertion(start, self.pos, kind)
        coming = self.source[start + 1 : start + 4]
        is_octal = coming[:1] == "0" or (len(coming) == 3 and OCTAL_DIGITS.issuperset(coming))
        if coming[:1] in DECIMAL_DIGITS and not is_octal:
            self.pos += 1
            number = int(self.take_up_to(2, DECIMAL_DIGITS))
            for keep in self.keeps:  # The user does not count the number that each `\K` takes.
                number += keep <= number
            return self.reference(number, start)
        match grammar.constructs.get(self.take_spelling(grammar.constructs)):
            case "keep":
                return self.keep(start)
            case "named-reference":
                return self.reference(self.names.get(self.group_name(">", start)), start)
        self.pos = start
        return self.term_of(self.escaped_member(), start)

    # Repeats.

    def _add(self, body: _Body, term: tree.Term) -> None:
        """Add a term, with the quantifier that follows it, if one does."""
        self._skip_comments()
        counted_at = self.pos
        if counts := self._quantifier():
            if type(term) is tree.Assertion:
                raise self.error("nothing to repeat", counted_at)
            term = self._quantified(term, counts)
        body.pieces.append(term)
        body.end = term.end

    def _quantifier(self) -> Counts | None:
        start, character = self.pos, self.peek()
        if character in SIMPLE_QUANTIFIERS:
            self.pos += 1
            return SIMPLE_QUANTIFIERS[character]
        if character != "{":
            return None
        counts = self.braced_counts(optional_minimum=self.grammar.has_optional_minimum)
        if counts and max(counts[1], counts[2] or 0) > _MOST_COUNT:
            raise self.error("the count is too large", start)
        return counts

    def _quantified(self, atom: tree.Term, counts: Counts) -> tree.Term:
        start, greedy = atom.start, not self.eat("?")
        is_possessive = greedy and self.eat("+")
        if self.last_keep >= start and (counts[2] is None or counts[2] > 1):
            raise self.refusal(r"a \K that an iteration can skip", start)
        if not is_possessive:
            return self._repeat(atom, counts, greedy)
        self.last_directed = max(self.last_directed, start)
        iteration = tree.Atomic(start, atom.end, tree.enclose(atom))
        return tree.Atomic(start, self.pos, tree.enclose(self._repeat(iteration, counts, True)))

    def _repeat(self, atom: tree.Term, counts: Counts, greedy: bool) -> tree.Term:
        """Where it would matter that JavaScript rejects an empty `x` in `x?`, return `(?:x|)`."""
        start, end = atom.start, self.pos
        if counts[1:] == (0, 1) and not (known := self.measurer.facts(atom)).shortest:
            shows_groups = self.grammar.shows_groups and self.last_group >= start
            if shows_groups or (greedy and not known.is_empty_last):
                return tree.either(start, end, *([[atom], []] if greedy else [[], [atom]]))
        if type(atom) is tree.Lookaround:  # JavaScript's grammar does not repeat one.
            atom = tree.either(start, end, [atom])
        return tree.Quantified(start, end, atom, *counts, greedy)
