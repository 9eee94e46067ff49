"""The parser for the Perl family. It keeps the open groups in a list, and so never recurses."""

from __future__ import annotations

from collections.abc import Callable

from ecmare.syntax import tree
from ecmare.syntax.base_parser import (
    BAR,
    DECIMAL_DIGITS,
    LONGEST_RUN,
    SIMPLE_QUANTIFIERS,
    Counts,
    bars_for,
)
from ecmare.syntax.perl.characters import OCTAL_DIGITS
from ecmare.syntax.perl.facts import plainly_consumes
from ecmare.syntax.perl.grammars import Grammar
from ecmare.syntax.perl.groups import CLOSERS, Closer, GroupParser
from ecmare.unicode.charset import CODE_POINTS, LINE_FEED, CharSet

_ANYTHING, _LINE_FEED = (CODE_POINTS,), (LINE_FEED,)
_SPACES = " \t\n\r\f\v"
_VERTICAL = CharSet.of("\n\v\f\r\x85\u2028\u2029")
_LONGEST_COUNTS = 64

#: A group that is still open: its start and its closer, and then the flags, the alternatives, the
#: pieces and their start, as they were outside it.
_OpenGroup = tuple[int, Closer, str, list[tree.Alternative], list[tree.Term | str], int]


class PerlParser(GroupParser):
    """The next character picks a method, which is given its position and reads one token."""

    #: Where the last plain run ended, and the last text that is no term, such as a comment.
    _run_end = _gap_end = -1
    #: A quantifier may follow the pieces in hand only if they are more than this many.
    _sealed = 0

    def __init__(self, pattern: str, flags: str, grammar: Grammar) -> None:
        super().__init__(pattern, grammar)
        self._open: list[_OpenGroup] = []
        self._alternatives: list[tree.Alternative] = []
        #: The alternative in hand, and where it starts.
        self._pieces: list[tree.Term | str] = []
        self._pieces_start = 0
        self._outlines = {False: self.outline(_BARS[False])}
        self._set_flags(flags)

    def _set_flags(self, flags: str) -> None:
        self.set_flags(flags)
        is_verbose = "x" in flags
        if is_verbose and self.grammar.takes_flags and not self.source.isascii():
            self._check_spaces()
        if is_verbose not in self._outlines:
            self._outlines[is_verbose] = self.outline(_BARS[is_verbose])
        self._outline, self._readers = self._outlines[is_verbose], _READERS[is_verbose]

    def _check_spaces(self) -> None:
        for pos, character in enumerate(self.source):
            if character > "\x7f" and (character.isspace() or character in "\u200e\u200f"):
                self.pos = pos + 1
                raise self.refusal("under the flag x, white space beyond ASCII", pos)

    def parse(self) -> tree.Tree:
        source, length, plain_run = self.source, len(self.source), PerlParser._plain_run
        while (start := self.pos) < length:
            if start >= self.next_check:
                self.keep_time()
            self._readers.get(source[start], plain_run)(self, start)
        if self._open:
            start = self._open[-1][0]
            raise self.error("unterminated group", start, start + 1)
        for node in self.conditionals:  # Unlike a reference, one may test a group that comes later.
            if node.group > self.group_count:
                raise self.error(
                    "reference to a group that does not exist", node.start, node.body.start
                )
        for group, start, end in self.forward_references:
            if group not in self.names and group not in self.groups:
                raise self.error("reference to a group that does not exist", start, end)
        if self.forward_references:
            _, start, self.pos = self.forward_references[0]
            raise self.refusal(
                "a reference before its group has ended, or in its lookbehind,", start
            )
        groups = tree.unnamed_groups(tuple(self.closed_groups))
        if self.names or self.keeps:
            names = {name: (number,) for name, number in self.names.items()}
            groups = tree.Groups(groups.closing_order, {**names}, tuple(self.keeps))
        root, inline = self._body(length), self.unscoped_flags
        if self.grammar.counts_multiply:
            self._check_nested_counts(root)
        return tree.Tree(source, "u", root, groups, (), self.joins, inline, self.is_doubtful)

    # Alternatives and groups.

    def _bar(self, start: int) -> None:
        self._alternatives.append(tree.Alternative(self._pieces_start, start, self._pieces))
        self._pieces, self._sealed = [], 0
        self.pos = self._pieces_start = start + 1

    def _body(self, end: int) -> tree.Disjunction:
        alternatives = *self._alternatives, tree.Alternative(self._pieces_start, end, self._pieces)
        return tree.Disjunction(alternatives[0].start, end, alternatives)

    def _open_group(self, start: int) -> None:
        flags, sign = self.flags, self.source[start + 2 : start + 3]
        if sign == "#" and "(?#" not in self.grammar.lacks and self.eat("(?#"):
            if not self._skip_through(")"):
                raise self.error("unterminated comment", start, start + 3)
        elif self.peek(1) == "?" and self._may_be_flags(sign) and self._unscoped_flags(start):
            self._gap_end = self.pos
            self._sealed = 0 if self.grammar.repeats_past_flags else len(self._pieces)
        elif callable(opened := self.opening()):
            self.descend()
            outside = flags, self._alternatives, self._pieces, self._pieces_start
            self._open.append((start, opened, *outside))
            self._alternatives, self._pieces, self._pieces_start, self._sealed = [], [], self.pos, 0
            if self.flags is not flags:
                self._set_flags(self.flags)
        else:
            self._pieces.append(opened)

    def _close_group(self, end: int) -> None:
        if not self._open:
            raise self.error("unmatched )", end, hint=r"for a literal parenthesis, write \)")
        body = self._body(end)
        start, close, flags, self._alternatives, self._pieces, self._pieces_start = self._open.pop()
        self.ascend()
        self.pos, self._sealed = end + 1, 0
        if flags is not self.flags:
            self._set_flags(flags)
        self._pieces.append(close(start, end + 1, body))

    def _may_be_flags(self, sign: str) -> bool:
        return sign in self.grammar.flag_letters or sign in ("-", ")")

    def _unscoped_flags(self, start: int) -> bool:
        """Read a group such as `(?i)`, unless its flags turn out to be for a body."""
        self.check_support()
        flags = self.inline_flags()
        if not self.eat(")"):
            self.pos = start
            return False
        if not self.grammar.has_flags_anywhere:
            if "-" in self.since(start) or self._open or self._alternatives or self._pieces:
                hint = "flags for the whole pattern go at its start; for a part, write (?i:...)"
                raise self.error("misplaced flags", start, hint=hint)
            if {"a", "u"} <= {*flags, *self.flags}:
                raise self.error("the flags a and u exclude each other", start)
        self._set_flags(flags)
        added = self.since(start)[2:-1] * (self.grammar.takes_flags is None)
        self.unscoped_flags = "".join(sorted({*self.unscoped_flags, *added}))
        return True

    # What is ignored.

    def _space(self, start: int) -> None:
        coming = self.source[start : start + 32]
        self.pos = self._gap_end = start + len(coming) - len(coming.lstrip(_SPACES))

    def _comment(self, _: int) -> None:
        self._skip_through("\n")

    def _skip_through(self, closer: str) -> bool:
        """Move past the end of a comment, if it has one. In Python a backslash keeps it from ending."""
        end = self.source.find(closer, self.pos)
        if end >= 0 and self.source.find("\\", self.pos, end) < 0:
            self.pos = end
        while character := self.peek():
            self.keep_time()
            self.pos += 1
            if character == closer:
                self._gap_end = self.pos
                return True
            if character == "\\" and self.grammar.takes_flags is None:
                if not self.peek():
                    raise self.error("\\ at the end of the pattern", self.pos - 1)
                self.pos += 1
        return False

    # Atoms.

    def _plain_run(self, start: int) -> None:
        """Read a character that stands for itself, and as many more as can go in one string."""
        end = self._outline.find(BAR, start + 1, start + LONGEST_RUN)
        end = end if end > 0 else start + LONGEST_RUN
        if "i" in self.flags:
            self._pieces += map(self._letter, range(start, end))
            return
        if start == self._gap_end:  # A string has no position, but follows the piece before it.
            self._pieces.append(self._letter(start))
            start += 1
        if start < end:
            self.pos = self._run_end = end
            self._pieces.append(self.source[start:end])

    def _letter(self, start: int) -> tree.Term:
        character, self.pos = self.source[start], start + 1
        if not (term := self.recall(character, start)):
            self.remember(character, term := self.term_of(ord(character), start))
        return term

    def _dot(self, start: int) -> None:
        self.pos, skips_line_feed = start + 1, "s" not in self.flags
        members = _LINE_FEED if skips_line_feed else _ANYTHING
        if "a" in self.flags:
            self.check_whole_characters(CODE_POINTS, start)
        self._pieces.append(tree.Set(start, start + 1, members, skips_line_feed))

    def _anchor(self, start: int) -> None:
        self.pos, grammar = start + 1, self.grammar
        anchors = grammar.line_anchors if "m" in self.flags else grammar.anchors
        self._pieces.append(tree.Assertion(start, start + 1, anchors[self.source[start]]))

    def _bracket(self, start: int) -> None:
        self._pieces.append(self.character_class(start))

    def _backslash(self, start: int) -> None:
        written = self.source[start : start + 2]
        if term := self.recall(written, start):
            self._pieces.append(term)
        elif self.grammar.constructs.get(written) == "quote":
            self._quote(start)
        else:
            self._pieces.append(term := self._escape())
            # Whether one of these is whole depends on what follows it.
            if self.pos == start + 2 and written[1] not in self.grammar.open_escapes:
                self.remember(written, term)

    def _quote(self, start: int) -> None:
        """Read from `\\Q` to `\\E` or the end, or read a lone `\\E`."""
        end = self.source.find("\\E", start)
        end = len(self.source) if end < 0 else end
        self.pos = start + 2
        while self.pos < end:
            self.keep_time()
            self.pos += 1
            self._pieces.append(self.term_of(ord(self.source[self.pos - 1]), self.pos - 1))
        self.pos = self._gap_end = min(end + 2, len(self.source))

    def _escape(self) -> tree.Term:
        start, grammar = self.pos, self.grammar
        spelling = self.source[start : start + 2]
        if "\\b{end}" in grammar.anchors and self.peek(2) == "{":  # Rust names more word edges.
            longer = self.source[start : self.source.find("}", start) + 1]
            spelling = longer if longer in grammar.anchors else spelling
        if kind := grammar.anchors.get(spelling):
            self.pos += len(spelling)
            if "word" in kind:
                return tree.Assertion(start, self.pos, kind, self.class_escape("w"))
            return tree.Assertion(start, self.pos, kind)
        if (number := self._referred_number()) is not None:
            for keep in self.keeps:  # The user does not count the number that each `\K` takes.
                number += keep <= number
            return self.reference(number, start)
        self.pos = start
        match grammar.constructs.get(spelling := self.take_spelling(grammar.constructs)):
            case "keep":
                return self.keep(start)
            case "named-reference":
                return self.reference(self.group_name(CLOSERS[spelling[-1]], start), start)
            case "any-reference":
                return self._any_reference(start, is_braced=spelling[-1] == "{")
            case "not-line-feed" if self.peek() != "{" or self._counts_ahead():
                return tree.Set(start, self.pos, _LINE_FEED, True)
            case "line-break":
                span, self.last_directed = (start, self.pos), start
                pair = [tree.Character(*span, ord(each)) for each in "\r\n"]
                return tree.Atomic(
                    *span, tree.either(*span, pair, [tree.Set(*span, (_VERTICAL,))]).body
                )
        self.pos = start
        return self.term_of(self.escaped_member(), start)

    def _referred_number(self) -> int | None:
        """Read a backslash and a group's number, unless what comes is something else, such as octal."""
        coming, style = self.source[self.pos + 1 : self.pos + 4], self.grammar.digits
        if coming[:1] not in DECIMAL_DIGITS or coming[0] == "0" or style not in ("python", "pcre"):
            return None
        self.pos += 1
        if style == "python":
            is_octal = len(coming) == 3 and OCTAL_DIGITS.issuperset(coming)
            return None if is_octal else int(self.take_up_to(2, DECIMAL_DIGITS))
        number = int(self.take_up_to(9, DECIMAL_DIGITS))
        return number if number < 10 or coming[0] in "89" or number <= self.group_count else None

    def _any_reference(self, start: int, *, is_braced: bool) -> tree.Term:
        """Read the rest of PCRE's `\\g1`, `\\g{-1}` or `\\g{name}`."""
        if is_braced:
            written = self.take_until("}", start, "reference").strip(" \t")
        else:
            written = self.take_up_to(1, frozenset("+-")) + self.take_up_to(9, DECIMAL_DIGITS)
        digits = written.lstrip("+-")
        if not (digits.isascii() and digits.isdigit() and len(written) - len(digits) < 2):
            return self.reference(written, start)
        offset = {"-": self.group_count + 1, "+": self.group_count}.get(written[0], 0)
        return self.reference(offset + int(written[:12]) if int(digits[:12]) else 0, start)

    # Repeats.

    def _brace(self, start: int) -> None:
        if self.grammar.counts_in is None:
            counts = self.braced_counts(optional_minimum=self.grammar.has_optional_minimum)
        elif counts := self._counts_ahead():
            self.pos = self.source.index("}", start) + 1
            if counts[2] is not None and counts[1] > counts[2]:
                raise self.error("numbers out of order in quantifier", start)
        if counts is None and not self.grammar.has_literal_braces:
            raise self.error(
                "invalid quantifier", start, start + 1, r"for a literal brace, write \{"
            )
        if counts is None:
            self._plain_run(start)
        elif max(counts[1], counts[2] or 0) > self.grammar.most_count:
            raise self.error("the count is too large", start)
        else:
            self._quantify(start, counts)

    def _counts_ahead(self) -> Counts | None:
        """Return the counts in the braces at the cursor, which stays."""
        assert self.grammar.counts_in
        inside, closed, _ = self.source[self.pos + 1 : self.pos + _LONGEST_COUNTS].partition("}")
        if not closed or (counts := self.grammar.counts_in(inside)) is None:
            return None
        return "{n,}" if counts[1] is None else "{n,m}" if "," in inside else "{n}", *counts

    def _check_nested_counts(self, root: tree.Node) -> None:
        pending = [(root, 1)]
        while pending:
            node, product = pending.pop()
            if type(node) is tree.Quantified:
                product *= max(node.min, node.max or 0, 1)
                if product > self.grammar.most_count:
                    problem = f"nested counts multiply to more than {self.grammar.most_count:,}"
                    raise self.error(problem, node.start, node.end)
            pending += [(each, product) for each in tree.children(node)]

    def _quantifier(self, start: int) -> None:
        self.pos = start + 1
        self._quantify(start, SIMPLE_QUANTIFIERS[self.source[start]])

    def _quantify(self, start: int, counts: Counts) -> None:
        """Repeat the last piece, or its last character. The cursor is just past the counts."""
        pieces = self._pieces
        if len(pieces) == self._sealed:
            raise self.error("nothing to repeat", start)
        if type(atom := pieces.pop()) is tree.Assertion or type(atom) is tree.Quantified:
            if type(atom) is tree.Assertion and not self.grammar.repeats_anchors:
                raise self.error("nothing to repeat", start)
            atom = tree.either(atom.start, atom.end, [atom])
        elif isinstance(atom, str):
            if len(atom) > 1:
                pieces.append(atom[:-1])
            atom = tree.Character(self._run_end - 1, self._run_end, ord(atom[-1]))
        suffix, second = self.source[self.pos : self.pos + 1], self.grammar.second_quantifier
        if self.grammar.takes_flags:
            self._check_suffix()
            suffix = "" if suffix == "+" and second != "possessive" else suffix
        self.pos += suffix in ("?", "+")
        if self.last_keep >= atom.start and (counts[2] is None or counts[2] > 1):
            raise self.refusal(r"a \K that an iteration can skip", atom.start)
        if suffix == "+":
            pieces.append(self._possessive(atom, counts))
        else:
            pieces.append(self._repeat(atom, counts, (suffix == "?") == ("U" in self.flags)))
        if second != "repeat":
            self._sealed = len(pieces)

    def _check_suffix(self) -> None:
        """The engines differ on whether what they ignore may part a quantifier from its `?` or `+`."""
        coming = self.source[self.pos : self.pos + _LONGEST_COUNTS]
        rest = coming.lstrip() if "x" in self.flags else coming
        if rest.startswith(("(?#", "\\E")) and not self.grammar.lacks:
            rest = rest[2:] if rest[0] == "\\" else rest.partition(")")[2]
        if rest != coming and rest[:1] in ("?", "+"):
            raise self.refusal("a gap inside a quantifier", self.pos - 1)

    def _possessive(self, atom: tree.Term, counts: Counts) -> tree.Term:
        self.last_directed = max(self.last_directed, atom.start)
        iteration = tree.Atomic(atom.start, atom.end, tree.enclose(atom))
        return tree.Atomic(
            atom.start, self.pos, tree.enclose(self._repeat(iteration, counts, True))
        )

    def _repeat(self, atom: tree.Term, counts: Counts, greedy: bool) -> tree.Term:
        """Where it would matter that JavaScript rejects an empty `x` in `x?`, return `(?:x|)`."""
        start, end, (form, least, most) = atom.start, self.pos, counts
        if plainly_consumes(atom):
            self.may_depart |= self.last_group >= start and most != 1
            return tree.Quantified(start, end, atom, form, least, most, greedy)
        self.may_depart = True
        if (least, most) == (0, 1) and not (known := self.measurer.facts(atom)).shortest:
            shows_groups = self.grammar.shows_groups and self.last_group >= start
            if shows_groups or (greedy and not known.is_empty_last):
                return tree.either(start, end, *([[atom], []] if greedy else [[], [atom]]))
        if type(atom) is tree.Lookaround:  # JavaScript's grammar does not repeat one.
            atom = tree.either(start, end, [atom])
        return tree.Quantified(start, end, atom, form, least, most, greedy)


_Readers = dict[str, Callable[[PerlParser, int], None]]
_ALWAYS: _Readers = {
    "|": PerlParser._bar,
    "(": PerlParser._open_group,
    ")": PerlParser._close_group,
    ".": PerlParser._dot,
    "[": PerlParser._bracket,
    "\\": PerlParser._backslash,
    "{": PerlParser._brace,
    **dict.fromkeys("^$", PerlParser._anchor),
    **dict.fromkeys(SIMPLE_QUANTIFIERS, PerlParser._quantifier),
}
_IGNORED: _Readers = {"#": PerlParser._comment, **dict.fromkeys(_SPACES, PerlParser._space)}
#: The method for each special character, without the flag `x` and with it.
_READERS = {False: _ALWAYS, True: _ALWAYS | _IGNORED}
_BARS = {is_verbose: bars_for(readers) for is_verbose, readers in _READERS.items()}
