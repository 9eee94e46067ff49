"""Reading what opens a group in a Perl-like pattern, and the references to groups."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import partial

from ecmare.support.caching import cached_property
from ecmare.support.display import quoted, shortened
from ecmare.support.walks import preorder
from ecmare.syntax import tree
from ecmare.syntax.base_parser import decimal
from ecmare.syntax.perl.classes import ClassParser
from ecmare.syntax.perl.facts import Measurer
from ecmare.syntax.perl.grammars import Grammar
from ecmare.unicode import interpreter
from ecmare.unicode.charset import CODE_POINTS

#: Python 3.11 only warns of a name beyond ASCII in bytes, and of a number such as `+1` or `1_0`.
HAS_LAX_NAMES = sys.version_info < (3, 12)
NO_LOCALE = "the flag L is not supported"
_WIDEST_LOOKBEHIND = 2**32 - 1
#: What ends a name or a number, by what comes before it.
CLOSERS = {"<": ">", "'": "'", "{": "}", "=": ")"}

#: Makes the node of a group from its start, its end and its body.
Closer = Callable[[int, int, tree.Disjunction], tree.Term]


def _integer(text: str) -> int | None:
    try:
        return int(text)
    except ValueError:
        return None


class GroupParser(ClassParser):
    #: The letters that groups such as `(?i)` have set, sorted.
    unscoped_flags = ""
    #: Where the latest of each starts. A group, a reference or an atomic group is *directed*: it
    #: would mean something else if it were matched from right to left.
    last_group = last_directed = last_keep = -1
    #: Whether it has met a part of a kind that departures.py may report on.
    may_depart = False
    #: While in a lookbehind, the number of the groups before it.
    _groups_before_lookbehind: int | None = None

    def __init__(self, pattern: str, grammar: Grammar) -> None:
        super().__init__(pattern, grammar)
        self.names: dict[str, int] = {}
        #: The capturing groups that have ended, by number.
        self.groups: dict[int, tree.Group] = {}
        self.keeps: list[int] = []
        self.conditionals: list[tree.Conditional] = []
        #: The number or the name, the start and the end of each reference to a group that had not ended.
        self.forward_references: list[tuple[int | str, int, int]] = []

    @cached_property
    def measurer(self) -> Measurer:
        return Measurer(self.groups)

    def opening(self) -> Closer | tree.Term:
        """Read from a parenthesis to the group's body, and return what will close the group.

        `(?P=name)` has no body, so for that return the finished reference.
        """
        start, constructs = self.pos, self.grammar.constructs
        if self.eat("(?:"):
            return tree.NonCapturingGroup
        self.check_support()
        if self.source[start + 1 : start + 2] != "?":
            self.pos += 1
            return tree.NonCapturingGroup if "n" in self.flags else self._capturing(None, start)
        self.pos += len("(?")
        if looks := self.lookaround_signs():
            return self._lookaround(*looks)
        self.pos = start
        match constructs.get(spelling := self.take_spelling(constructs)):
            case "named-group":
                return self._capturing(self.group_name(CLOSERS[spelling[-1]], start), start)
            case "named-reference":
                return self.reference(self.group_name(")", start), start)
            case "conditional":
                return partial(self._conditional, self._tested_group(start))
        if spelling := self.take_spelling(self.grammar.hints):
            raise self.error("invalid group", start, hint=self.grammar.hints[spelling])
        if self.eat("(?>"):
            self.last_directed = start
            return tree.Atomic
        was_ascii, self.flags = "a" in self.flags, self.inline_flags()
        self.pos += 1
        # The sets inside carry their flags already. A change of `a` is noted for departures.py.
        change = "" if was_ascii == ("a" in self.flags) else "u" if was_ascii else "a"
        change *= self.grammar.takes_flags is None
        self.may_depart |= bool(change)
        return partial(tree.NonCapturingGroup, add=change)

    def inline_flags(self) -> str:
        """Read from `(?` up to a colon or a parenthesis, and return the flags that result."""
        start = self.pos
        self.pos += len("(?")
        resets = "^" in self.grammar.flag_letters and self.eat("^")
        add = self.take_while(letters := self.grammar.flag_letters - {"^"})
        remove = self.take_while(letters) if not resets and self.eat("-") else None
        if takes_flags := self.grammar.takes_flags:
            if self.peek() not in (":", ")") or not takes_flags(add, remove):
                raise self.error("invalid group", start, self.pos + 1)
            if odd := "xx" * ("xx" in add) or "".join({*add} & {*"aJRr"}):
                raise self.refusal(f"the flag {odd}", start)
            flags = {*self.flags, *add} if not resets else {*self.flags} - {*"imnsx"} | {*add}
            # Rust's `u` is on at first. To have it off is what the other flags call `a`.
            flags = flags - {*(remove or ""), *"a" * ("u" in add)} | {
                *"a" * ("u" in (remove or ""))
            }
            return "".join(sorted(flags))
        if self.peek() not in (":", ")") or not (add or remove) or remove == "":
            raise self.error("invalid group", start, self.pos + 1)
        if "L" in add:
            raise self.error(NO_LOCALE, start)
        if {"a", "u"} <= {*add} or {*(remove or "")} & {*add, *"aLu"}:
            hint = "a and u exclude each other, and only i, m, s and x can be cleared"
            raise self.error("invalid flags", start, hint=hint)
        if "u" in add and self.grammar.is_bytes:
            raise self.error("a bytes pattern cannot have the flag u", start)
        dropped = (remove or "") + "au" * bool({*add} & {*"au"})
        return "".join(sorted({*self.flags} - {*dropped} | {*add}))

    def group_name(self, closer: str, start: int) -> str:
        return self._checked_name(self.take_until(closer, start, "group name"), start)

    def _checked_name(self, name: str, start: int) -> str:
        is_wide = self.grammar.is_bytes and not name.isascii()
        if not self.grammar.is_name(name) or (is_wide and not HAS_LAX_NAMES):
            raise self.error("invalid group name", start)
        self.is_doubtful |= is_wide
        return name

    def _capturing(self, name: str | None, start: int) -> Closer:
        if name in self.names and self.grammar.has_duplicate_names:
            name = None
        elif name in self.names:
            raise self.error(f"duplicate group name {quoted(shortened(name))}", start)
        number = self.open_group()
        self.last_group = self.last_directed = start
        if name is not None:
            self.names[name] = number

        def close(start: int, end: int, body: tree.Disjunction) -> tree.Term:
            self.closed_groups.append(number)
            group = self.groups[number] = tree.Group(start, end, body, name)
            return group

        return close

    def keep(self, start: int) -> tree.Term:
        self.keeps.append(number := self.open_group())
        self.closed_groups.append(number)
        self.last_keep = start
        return tree.Keep(start, self.pos)

    def _lookaround(self, ahead: bool, negated: bool) -> Closer:
        outer = self._groups_before_lookbehind
        if not ahead and outer is None:
            self._groups_before_lookbehind = self.group_count

        def close(start: int, end: int, body: tree.Disjunction) -> tree.Term:
            self._groups_before_lookbehind = outer
            if self.last_keep > start:
                raise self.refusal(r"a \K in a lookaround", start)
            body = body if ahead else self._behind(body, start)
            return tree.Lookaround(start, end, body, ahead, negated)

        return close

    def _behind(self, body: tree.Disjunction, start: int) -> tree.Disjunction:
        """Return a lookbehind's body. This family steps back by its width, and matches it forwards."""
        facts = self.measurer.facts(body)
        shortest, longest = facts.shortest, facts.longest
        if shortest != longest and self.grammar.has_fixed_lookbehind:
            raise self.error("a lookbehind must have a fixed width", start)
        if self.grammar.widest_varying_lookbehind < _WIDEST_LOOKBEHIND:
            top: tree.Node = body
            inside = preorder(top, lambda n: () if type(n) is tree.Lookaround else tree.children(n))
            if any(type(node) is tree.Quantified and node.max is None for node in inside):
                raise self.error("the lookbehind is too wide", start)
        if shortest != longest and self.grammar.runs_natively:
            widths = [self.measurer.facts(each) for each in body.alternatives]
            if any(w.shortest != w.longest for w in widths) and (
                longest > self.grammar.widest_varying_lookbehind
            ):
                raise self.error("the lookbehind is too wide", start)
            if self.last_directed > start:
                raise self.refusal("a group in a lookbehind of varying width", start)
        if shortest > _WIDEST_LOOKBEHIND and self.grammar.runs_natively:
            raise self.error("the lookbehind is too wide", start)
        if shortest != longest or self.last_directed < start:
            return body
        span, width = (start, self.pos), int(longest)
        back = tree.Quantified(*span, tree.Set(*span, (CODE_POINTS,)), "{n}", width, width, True)
        return tree.enclose(tree.Lookaround(*span, body, True, False), back)

    def _tested_group(self, start: int) -> int:
        name = self.take_until(")", start, "group name")
        number = decimal(name) if name.isascii() and name.isdigit() else None
        is_lax = HAS_LAX_NAMES and self.grammar.engine == "re"
        if number is None and is_lax and (lax := _integer(name)) is not None:
            number, self.is_doubtful = max(lax, 0), True
        if number is None:
            number = self.names.get(self._checked_name(name, start))
        if not number or self._groups_before_lookbehind is not None:
            number = self._ended_group(number or None, start)
        self.last_directed = start
        return number

    def _conditional(self, group: int, start: int, end: int, body: tree.Disjunction) -> tree.Term:
        if len(body.alternatives) > 2:
            raise self.error("a conditional has at most two alternatives", start)
        both = (*body.alternatives, tree.Alternative(body.end, body.end, ()))[:2]
        node = tree.Conditional(start, end, tree.Disjunction(body.start, body.end, both), group)
        self.conditionals.append(node)
        return node

    def _ended_group(self, number: int | None, start: int) -> int:
        if number is None or number > self.group_count:
            raise self.error("reference to a group that does not exist", start)
        if number not in self.groups:
            raise self.error("reference to a group that is still open", start)
        if self._groups_before_lookbehind is not None and number > self._groups_before_lookbehind:
            raise self.error("reference to a group in the same lookbehind", start)
        return number

    def reference(self, group: int | str, start: int) -> tree.Term:
        number = self.names.get(group) if isinstance(group, str) else group
        is_behind = (outer := self._groups_before_lookbehind) is not None and (number or 0) > outer
        if self.grammar.has_forward_references and (number not in self.groups or is_behind):
            self.forward_references.append((group, start, self.pos))
            return tree.either(start, self.pos, [])
        number, self.last_directed = self._ended_group(number, start), start
        self.may_depart = True
        if "i" in self.flags and self.grammar.runs_natively and self.grammar.engine == "re":
            folding = interpreter.IN_ASCII if "a" in self.flags else interpreter.IN_REFERENCES
            return tree.Backreference(start, self.pos, number, f"\\{number}", folding)
        term = tree.Backreference(start, self.pos, number, f"\\{number}")
        if "i" in self.flags:
            return tree.NonCapturingGroup(start, self.pos, tree.enclose(term), "i")
        return term
