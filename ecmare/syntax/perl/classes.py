"""Reading a class in brackets, in a Perl-like pattern."""

from __future__ import annotations

from collections.abc import Callable

from ecmare.syntax import tree
from ecmare.syntax.perl.characters import LONGEST_KNOWN, CharacterParser, Member
from ecmare.syntax.perl.sets import posix_class
from ecmare.unicode.charset import CODE_POINTS, NONE, CharSet

_Operator = Callable[[CharSet, CharSet], CharSet]
_OPERATORS: dict[str, _Operator] = {
    "&&": CharSet.__and__,
    "--": CharSet.__sub__,
    "~~": lambda a, b: (a - b) | (b - a),
}


def is_reserved(written: str) -> bool:
    """Tell whether `re` may warn that a class will come to mean something else."""
    return (
        "[[" in written or "--" in written or "&&" in written or "||" in written or "~~" in written
    )


class _OpenClass:
    """A class with operators, as far as it has been read."""

    def __init__(self, negated: bool) -> None:
        self.negated, self.left = negated, NONE
        self.operator: _Operator = CharSet.__or__
        #: The members of the operand in hand.
        self.members: list[CharSet] = []


class ClassParser(CharacterParser):
    def character_class(self, start: int) -> tree.Term:
        """If the text up to the likely end of a class has been read as one, it is that class."""
        source = self.source
        end = source.find("]", start + 2)
        while 0 < end < start + LONGEST_KNOWN and source[end - 1] == "\\" != source[end - 2]:
            end = source.find("]", end + 1)
        if self.grammar.has_class_operators:  # There the flag `x` changes a class too.
            return self._new_class(start)
        if not (term := self.recall(source[start : end + 1], start)):
            term, written = self._new_class(start), self.since(start)
            if is_reserved(written):
                self.is_doubtful = True
            else:
                self.remember(written, term)
        return term

    def _new_class(self, start: int) -> tree.Set:
        if self.grammar.has_class_operators:
            members = self._nested_class(start)
            self.check_whole_characters(members, start)
            return tree.Set(start, self.pos, (members,))
        if self.grammar.digits == "pcre" and self._bracketed_name(start):
            raise self.error("a POSIX class belongs inside brackets", start, start + 2)
        source, negated = self.source, self.source[start + 1 : start + 2] == "^"
        self.pos = opened = start + 1 + negated
        intervals: list[tuple[int, int]] = []
        escapes: dict[CharSet, None] = {}
        first: Member
        while (next_ := source[(item_start := self.pos) : item_start + 1]) != "]" or (
            item_start == opened
        ):
            if item_start >= self.next_check:
                self.keep_time()
            if next_ in "\\[":  # So is the empty string, at the end of the pattern.
                first, pos = self._class_member(start), self.pos
            else:
                first, pos = ord(next_), item_start + 1
                self.pos = pos
            is_range = source[pos : pos + 1] == "-" and source[pos + 1 : pos + 2] != "]"
            if is_range and (isinstance(first, int) or not self.grammar.has_lax_ranges):
                self.pos += 1
                intervals.append(self._range(first, start, item_start))
            elif isinstance(first, int):
                intervals.append((first, first + 1))
            else:
                escapes[first] = None
        self.pos += 1
        listed = self.cases_of(CharSet.of_intervals(intervals))
        return tree.Set(start, self.pos, (listed, *escapes), negated)

    def _range(self, first: Member, bracket: int, start: int) -> tuple[int, int]:
        """Read the end of a range. Only PCRE sees a POSIX class there, and not a bracket."""
        last = self._class_member(bracket, may_be_named=self.grammar.digits != "octal")
        if not (isinstance(first, int) and isinstance(last, int) and first <= last):
            raise self.error("invalid range", start)
        return first, last + 1

    def _class_member(self, bracket: int, *, may_be_named: bool = True) -> Member:
        start = self.pos
        if not (character := self.source[start : start + 1]):
            raise self.error("unterminated character class", bracket, bracket + 1)
        if character == "\\":
            if self.grammar.digits == "pcre" and self.peek(1) in ("Q", "E"):
                self.pos += 2
                raise self.refusal("quoting inside a class", start)
            if self.grammar.digits == "pcre" and self.peek(1) in (
                "g",
                "k",
            ):  # No reference is here.
                self.pos += 2
                return ord(self.source[start + 1])
            return self.escaped_member()
        is_named = character == "[" and may_be_named and self.grammar.posix_classes != "plain"
        if is_named and (members := self._posix_class(start)) is not None:
            return members
        self.pos += 1
        return ord(character)

    def _bracketed_name(self, start: int) -> str:
        """Return what looks like `[:alpha:]` at a bracket, or else "". PCRE has `[.a.]` and `[=a=]` too."""
        sign, is_pcre = self.source[start + 1 : start + 2], self.grammar.digits == "pcre"
        if not sign or sign not in (":.=" if is_pcre else ":"):
            return ""
        name, closed, _ = self.source[start + 2 : start + LONGEST_KNOWN].partition(f"{sign}]")
        is_cut = self.grammar.digits != "octal" and ("]" in name or f"[{sign}" in name)
        return "" if is_cut or not closed else f"[{sign}{name}{closed}"

    def _posix_class(self, start: int) -> CharSet | None:
        written, grammar = self._bracketed_name(start), self.grammar
        name = written[2:-2].removeprefix("^")
        if not grammar.folds_classes and "i" in self.flags and name in ("lower", "upper"):
            name = "alpha"
        members = posix_class(name) if written[1:2] == ":" else None
        if not written or (members is None and grammar.has_class_operators):
            return None
        self.pos = start + len(written)
        if grammar.posix_classes == "refused":
            raise self.refusal("a POSIX class", start, r"write its range, or \p{...}, or use -E")
        if name in ("<", ">") and grammar.digits == "pcre":
            raise self.refusal("this spelling of a word's edge", start, r"write \b")
        if members is None:
            raise self.error("unknown POSIX class", start)
        return self.named_class(members, negated=written[2] == "^")

    # Classes that nest.

    def _nested_class(self, start: int) -> CharSet:
        """The operators have one precedence, which is below that of a union and above that of `^`."""
        self.pos = start
        opened = [self._opened_class()]
        while True:
            self.keep_time()
            current, item_start = opened[-1], self._skip_ignored()
            if (sign := self.source[item_start : item_start + 2]) in _OPERATORS:
                self.pos += 2
                current.left, current.operator = self._so_far(current), _OPERATORS[sign]
                current.members = []
            elif self.eat("]"):
                self.ascend()
                members = self._so_far(opened.pop())
                members = CODE_POINTS - members if current.negated else members
                if not opened:
                    return members
                opened[-1].members.append(members)
            elif self.peek() != "[":
                current.members.append(self._member_or_range(start))
            elif (named := self._posix_class(item_start)) is not None:
                current.members.append(named)
            else:
                opened.append(self._opened_class())

    def _opened_class(self) -> _OpenClass:
        self.descend()
        self.pos += 1
        self._skip_ignored()
        opened = _OpenClass(negated=self.eat("^"))
        self._skip_ignored()
        while self.eat("-"):
            opened.members.append(CharSet.of("-"))
            self._skip_ignored()
        if not opened.members and self.eat("]"):
            opened.members.append(CharSet.of("]"))
        return opened

    def _so_far(self, opened: _OpenClass) -> CharSet:
        return opened.operator(opened.left, self.cases_of(CharSet.union(opened.members)))

    def _member_or_range(self, bracket: int) -> CharSet:
        start, first = self.pos, self._class_member(bracket)
        dash = self._skip_ignored()
        if self.eat("-") and self.source[self._skip_ignored() : self.pos + 1] not in ("]", "-"):
            if self.peek() == "[" and isinstance(first, int) and first <= ord("["):
                self.pos += 1
                return CharSet.between(first, ord("["))
            return CharSet.of_intervals([self._range(first, bracket, start)])
        self.pos = dash
        return CharSet.single(first) if isinstance(first, int) else first

    def _skip_ignored(self) -> int:
        """Move past white space and comments, if the flag `x` is on. Return the position."""
        while "x" in self.flags and (self.peek().isspace() or self.peek() == "#"):
            end = self.source.find("\n", self.pos) if self.peek() == "#" else self.pos
            self.pos = end + 1 if end >= 0 else len(self.source)
        return self.pos
