"""Reading what opens a group in Python's syntax, and its references to groups."""

from __future__ import annotations

from ecmare.support.display import quoted, shortened
from ecmare.support.errors import UnsupportedError, report
from ecmare.syntax import tree
from ecmare.syntax.perl import facts
from ecmare.syntax.perl.characters import CharacterParser
from ecmare.syntax.perl.facts import Facts
from ecmare.syntax.perl.sets import may_hold_odd_case

#: A node, and what is known of it.
KnownTerm = tuple[tree.Term, Facts]

_FLAG_LETTERS = frozenset("aiLmsux")
_MOST_DEPARTURES = 8


class GroupParser(CharacterParser):
    def __init__(self, pattern: str, flags: str) -> None:
        super().__init__(pattern, flags)
        self.names: dict[str, int] = {}
        self.ended: dict[int, KnownTerm] = {}
        self._odd_groups: dict[int, bool] = {}
        #: A bit for each group that has surely taken part by the time the cursor is reached.
        self.certain = 0
        #: While in a lookbehind, the number of the groups before it.
        self.groups_before_lookbehind: int | None = None
        self.departures: list[str] = []
        self.may_move_match = False

    def depart(self, how: tuple[str, str], start: int, *, moves_match: bool = True) -> None:
        self.may_move_match |= moves_match
        if len(self.departures) < _MOST_DEPARTURES:
            place = self.error("", start)
            self.departures.append(report(how[0], self.pattern, place.pos, place.end, how[1]))

    def refusal(self, what: str, start: int, hint: str = "") -> UnsupportedError:
        place = self.error("", start)
        return UnsupportedError(
            report(f"{what} is not supported", self.pattern, place.pos, place.end, hint)
        )

    def group_name(self, closer: str, start: int) -> str:
        name = self.take_until(closer, start, "group name")
        if not name.isidentifier():
            raise self.error("invalid group name", start)
        return name

    def declare(self, name: str, start: int) -> None:
        if name in self.names:
            raise self.error(f"duplicate group name {quoted(shortened(name))}", start)
        self.names[name] = self.group_count + 1

    def reference(self, number: int | None, start: int) -> KnownTerm:
        if number is None or number > self.group_count:
            raise self.error("reference to a group that does not exist", start)
        if number not in self.ended:
            raise self.error("reference to a group that is still open", start)
        if self.groups_before_lookbehind is not None and number > self.groups_before_lookbehind:
            raise self.error("reference to a group in the same lookbehind", start)
        if not self.certain >> number & 1:
            self.depart(facts.UNSET_GROUP, start)
        group, known = self.ended[number]
        term: tree.Term = tree.Backreference(start, self.pos, number, f"\\{number}")
        if "i" in self.flags:
            if number not in self._odd_groups:
                self._odd_groups[number] = may_hold_odd_case(group)
            if self._odd_groups[number]:
                self.depart(facts.CASE_OF_REFERENCE, start)
            term = tree.NonCapturingGroup(start, self.pos, tree.enclose(term), "i")
        return term, known.with_one_way()

    def inline_flags(self, start: int) -> str:
        """Read the letters after `(?`, up to a colon or a parenthesis. Return the flags that result."""
        add = self.take_while(_FLAG_LETTERS)
        remove = self.take_while(_FLAG_LETTERS) if self.eat("-") else None
        if self.peek() not in (":", ")") or not (add or remove) or remove == "":
            raise self.error("invalid group", start, self.pos + 1)
        if "L" in add or {"a", "u"} <= {*add} or {*(remove or "")} & {*add, *"aLu"}:
            hint = "a and u exclude each other, L is not supported, and only i, m, s and x can be cleared"
            raise self.error("invalid flags", start, hint=hint)
        dropped = (remove or "") + "au" * bool({*add} & {*"au"})
        return "".join(sorted({*self.flags} - {*dropped} | {*add}))
