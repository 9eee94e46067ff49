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

    @classmethod
    def of(cls, rivals: Rivals, names: Sequence[str], answer: Answer, effort: Effort) -> Verdict:
        """Return the verdict for an answer, with the causes of any difference."""
        effort.leave(_FOR_CAUSES)
        found = [] if answer.witness is None else findings(rivals, names, answer.witness, effort)
        return cls(rivals, names, answer, found)

    @property
    def is_proof(self) -> bool:
        return self.answer == PROOF

    def data(self) -> dict[str, Any]:
        causes = [{**asdict(cause), "witness": witness} for cause, witness in self.findings]
        return {**asdict(self.answer), "causes": causes}

    def sentence(self) -> str:
        answer, both = self.answer, " and ".join(self.names)
        if answer.witness is not None:
            witness = quoted(shortened(answer.witness, _LONGEST_WITNESS))
            return f"{both} differ on {witness}{', and on no shorter text' * answer.proved}."
        if answer.proved:
            what = "match and groups" if self.rivals.groups else "match"
            return f"Proved: {both} find the same {what} in every text."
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
            return
        say()
        a, b = (each.parsed.arguments for each in (self.rivals.a, self.rivals.b))
        sides = list(map(Side, self.names, (a, b), self.rivals.matches(text)))
        show_sides(sides, text, [cause.span for cause, _ in self.findings])
        for line in [""] * bool(self.findings) + self.causes():
            say(line)
