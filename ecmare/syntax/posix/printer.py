"""Writing EREs and BREs that GNU grep takes too.

They have no escape for a character, and grep cannot be given a NUL, or a line feed but between two
patterns. In the locale C.UTF-8 it refuses a range that goes beyond ASCII.
"""

from __future__ import annotations

from collections.abc import Sequence

from ecmare.syntax.printer import Capabilities, Printer, readable_ranges
from ecmare.syntax.spelling import class_items
from ecmare.unicode.charset import ASCII, LINE_FEED, SURROGATES, CharSet

#: With more characters beyond ASCII than this, a class has ranges after all.
_MOST_LISTED = 5000
#: `[\t-\v]` holds a line feed without spelling one.
_ROUND_LINE_FEED = CharSet.of("\t\v")
_NUL = CharSet.of("\0")
_UNFIT = {
    LINE_FEED: "a line feed, which grep would take for the end of a pattern",
    _NUL: "a NUL, which a shell drops from an argument; give it to grep in a file, with -f",
    SURROGATES: "a lone surrogate, which has no UTF-8",
}


class ErePrinter(Printer):
    optional_flags = "im"
    special = frozenset("^$\\.*+?()[{|")
    classes = ("[:alnum:]", "[:alpha:]", "[:lower:]", "[:upper:]")
    sets = (".",)
    assertions = ("^", "$", "\\`", "\\'", r"\b", r"\B", r"\<", r"\>")
    can = Capabilities(
        lookarounds=False,
        varying_lookbehinds=False,
        lazy_repeats=False,
        plain_groups=False,
        empty_branches=False,
        escapes=False,
        forward_references=False,
        references_across_branches=False,
        most_count=32_767,
        most_reference=9,
    )

    def character(self, point: int) -> str:
        return "\\" * (chr(point) in self.special) + chr(point)

    def bracket(self, classes: Sequence[str], members: CharSet, negated: bool) -> str | None:
        if negated and ord("\n") in members and not members >= _ROUND_LINE_FEED:
            wider = self._listed(classes, members | _ROUND_LINE_FEED, True)
            back = self._listed((), _ROUND_LINE_FEED - members, False)
            return f"{self.opener}{wider}{self.bar}{back}{self.closer}"
        return self._listed(classes, members, negated)

    def _listed(self, classes: Sequence[str], members: CharSet, negated: bool) -> str | None:
        """Spell a bracket expression. With no escapes, `]`, `^`, `-` and `[` must each be placed right."""
        awkward = "".join(each for each in "][^-" if ord(each) in members)
        beyond = members - ASCII - SURROGATES
        ranges = readable_ranges((members & ASCII) - CharSet.of(awkward))
        if len(beyond) > _MOST_LISTED:
            ranges += readable_ranges(beyond)
        else:
            ranges += [(point, point) for point in beyond]
        items = "".join(class_items(ranges))
        body = "]" * ("]" in awkward) + "".join(classes) + items + awkward.removeprefix("]")
        if body.startswith("^") and not negated:
            return "[-^]" if body == "^-" else None
        if len(body) > 2 and body[0] == body[-1] == ":":  # grep takes it for a misplaced class.
            return None
        return f"[{'^' * negated}{body}]" if body else None

    def advice_on(self, flags: str) -> str:
        ways = {
            "i": " For i, give grep -i.",
            "m": " m is REG_NEWLINE; a tool that reads lines needs nothing for it.",
        }
        return "".join(ways[flag] for flag in flags)

    def objection(self, text: str, flags: str) -> str | None:
        used = CharSet.of(text)
        for characters, problem in _UNFIT.items():
            if not characters.isdisjoint(used):
                return f"It holds {problem}."
        if "[:word:]" in text or "[:ascii:]" in text:
            return "It names a class that POSIX lacks, and GNU grep refuses."
        ranges = [text[i - 1 : i + 2 : 2] for i in range(2, len(text) - 2) if text[i] == "-"]
        if not all(map(str.isascii, ranges)):
            return "It has a range beyond ASCII, which GNU grep refuses in the locale C.UTF-8."
        if "i" in flags and any(
            (a.isupper(), a.islower()) != (b.isupper(), b.islower()) for a, b in map(tuple, ranges)
        ):
            return "It has a range with a letter at only one end, which GNU grep misreads under -i."
        return None


class BrePrinter(ErePrinter):
    special = frozenset("^$\\.*[")
    opener, bar, closer = "\\(", "\\|", "\\)"

    def quantifier(self, least: int, most: int | None) -> str:
        extended = super().quantifier(least, most)
        return extended if extended == "*" else "\\" + extended.replace("}", "\\}")

    def is_special_only_at(self, assertion: str, *, start: bool) -> bool:
        return assertion == ("^" if start else "$")
