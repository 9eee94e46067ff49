"""The POSIX basic (BRE) parser, with GNU's `\\|`, `\\+` and `\\?`, and the escapes that ERE has.

Its operators mostly take a backslash. The others, `*`, `^` and `$`, are special only in some places.
"""

from __future__ import annotations

from ecmare.support.trampoline import Step, Task
from ecmare.syntax import tree
from ecmare.syntax.base_parser import SIMPLE_QUANTIFIERS, Counts
from ecmare.syntax.posix.ere import EreParser

_INTERVAL = "\\{"


class BreParser(EreParser):
    bar, closer = "\\|", "\\)"

    def alternative(self) -> Task[tree.Alternative]:
        start, terms = self.pos, list[tree.Term]()
        if self.eat("^"):
            terms.append(self.simple_atom(start, "^"))
        while not self.ends_alternative():
            terms.append(self.quantified((yield self.atom())))
        return tree.Alternative(start, self.pos, tuple(terms))

    def quantifier(self) -> Counts | None:
        start = self.pos
        if self.source.startswith(_INTERVAL, start):
            counts = self.braced_counts(optional_minimum=True, closer="\\}")
            if counts is None:
                hint = r"write \{m,n\}; for a literal brace, write {"
                raise self.error("invalid interval", start, start + 2, hint)
        elif self.eat("*") or self.eat("\\+") or self.eat("\\?"):
            counts = SIMPLE_QUANTIFIERS[self.source[self.pos - 1]]
        else:
            return None
        if self.source.startswith(("*", _INTERVAL), self.pos) and not self.lenient:
            hint = r"to repeat a repeat, put it in \( and \)"
            raise self.error("nothing to repeat", self.pos, self.pos + 1, hint)
        return counts

    def atom(self) -> Step[tree.Term]:
        """Read an atom. A `*` with nothing before it to repeat is an ordinary character."""
        start, character = self.pos, self.peek()
        if self.eat("\\("):
            return self.group(start)
        if self.eat(self.closer):
            raise self.error("unmatched \\)", start, hint="for a literal parenthesis, write )")
        if not self.lenient and self.eat(_INTERVAL):
            raise self.error("nothing to repeat", start, hint="for a literal brace, write {")
        self.pos += 1
        if character == "^" or (character == "$" and not self.ends_alternative()):
            return tree.Character(start, self.pos, ord(character))
        return self.simple_atom(start, character)

    def may_refer_to(self, group: int) -> bool:
        """Unlike an ERE, a BRE may refer only to a group that has ended."""
        return group in self.closed_groups
