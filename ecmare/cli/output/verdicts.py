"""The verdict on two patterns' searches: whether they differ, on which text, and why."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from ecmare.analysis.answers import PROOF, Answer
from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.deciding.rivals import Rivals
from ecmare.analysis.explaining.causes import Finding
from ecmare.analysis.explaining.contrasts import findings
from ecmare.analysis.explaining.topics import topic
from ecmare.analysis.translate.caveats import on_unicode
from ecmare.cli.output.reports import undecided
from ecmare.cli.output.side_by_side import Side, show_sides
from ecmare.cli.output.terminal import say
from ecmare.support.display import quoted, shortened

#: The kinds of verdict, and how a summary counts them.
KINDS = {"diverge": "diverge", "same": "proved the same", "undecided": "undecided"}
_LONGEST_WITNESS = 2000
#: The share of the budget that goes to finding causes.
_FOR_CAUSES = 0.3


def kind_of(record: dict[str, Any]) -> str:
    if record["witness"] is not None:
        return "diverge"
    return "same" if record["proved"] else "undecided"


@dataclass
class Verdict:
    rivals: Rivals
    #: What the two rivals are called, such as "JavaScript" and "POSIX".
    names: Sequence[str]
    answer: Answer
    findings: Sequence[Finding]
    #: The names of the other dialects for which a proof holds too.
    others: Sequence[str] = ()

    @classmethod
    def of(cls, rivals: Rivals, names: Sequence[str], answer: Answer, effort: Effort) -> Verdict:
        """Return the verdict for an answer, with the causes of any difference."""
        effort.leave(_FOR_CAUSES)
        found = [] if answer.witness is None else findings(rivals, names, answer.witness, effort)
        return cls(rivals, names, answer, found)

    @property
    def is_proof(self) -> bool:
        return self.answer == PROOF

    @property
    def everyone(self) -> Sequence[str]:
        return list(dict.fromkeys([*self.names, *self.others])) if self.others else self.names

    def caveats(self) -> list[str]:
        sides = (self.rivals.a, self.rivals.b) if self.is_proof else ()
        return list(dict.fromkeys(filter(None, map(on_unicode, sides))))

    def data(self) -> dict[str, Any]:
        pattern = self.rivals.a.parsed.arguments.pattern
        causes = [
            {**asdict(cause), "witness": witness, "topic": topic(cause, pattern)}
            for cause, witness in self.findings
        ]
        return {**asdict(self.answer), "causes": causes}

    def sentence(self) -> str:
        answer, names = self.answer, self.everyone if self.is_proof else self.names
        both = f"{', '.join(names[:-1])} and {names[-1]}"
        if answer.witness is not None:
            witness = quoted(shortened(answer.witness, _LONGEST_WITNESS))
            return f"{both} differ on {witness}{', and on no shorter text' * answer.proved}."
        if answer.proved and self.rivals.by_test:
            return f"Proved: a search succeeds on the same texts in {both}."
        if answer.proved:
            what = "match and groups" if self.rivals.groups else "match"
            first = "first " * ("g" in self.rivals.a.parsed.arguments.flags)
            return f"Proved: {both} find the same {first}{what} in every text."
        if reason := self.rivals.unmodelled:
            return f"Unproved: {reason}."
        if not self.rivals.have_automata:
            return "Unproved: with a backreference, an atomic group or a conditional, there is no automaton."
        return f"Undecided: {both} differ on {undecided(answer)}."

    def causes(self) -> list[str]:
        return [
            cause.sentence
            + f" That shows on {quoted(shortened(text))}." * (text != self.answer.witness)
            for cause, text in self.findings
        ]

    def show(self) -> None:
        say(self.sentence())
        if (text := self.answer.witness) is None:
            for line in self.caveats():
                say(line)
            return
        say()
        a, b = (each.parsed.arguments for each in (self.rivals.a, self.rivals.b))
        sides = list(map(Side, self.names, (a, b), self.rivals.matches(text)))
        show_sides(sides, text, [cause.span for cause, _ in self.findings])
        for line in [""] * bool(self.findings) + self.causes():
            say(line)
