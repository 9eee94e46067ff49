"""`ecmare equiv`."""

from __future__ import annotations

import argparse
from dataclasses import asdict

from ecmare.analysis.answers import Answer
from ecmare.analysis.deciding.inclusion import only_first
from ecmare.analysis.deciding.rivals import Rivals
from ecmare.analysis.languages import COMPARED_BY
from ecmare.analysis.patterns import Analysed
from ecmare.cli.options import Parser, parsed_from
from ecmare.cli.output.progress import searching
from ecmare.cli.output.reports import undecided
from ecmare.cli.output.terminal import say, write_json
from ecmare.cli.output.verdicts import Verdict, kind_of
from ecmare.support.display import quoted
from ecmare.support.limits import Deadline

#: The key is whether some text matches only A, and whether some text matches only B.
_RELATIONS = {
    (False, False): "equal",
    (False, True): "narrower",
    (True, False): "wider",
    (True, True): "neither",
}
_SENTENCES = {
    "equal": "Proved: A and B are equal. They match the same texts in full.",
    "narrower": "Proved: A is narrower than B. B matches every text that A does.",
    "wider": "Proved: A is wider than B. A matches every text that B does.",
    "neither": "Neither pattern contains the other.",
    "different": "A and B differ. Whether one contains the other is undecided.",
    "undecided": "Undecided: the search reached its budget.",
}


def main(argv: list[str]) -> int:
    parser = Parser("equiv", "A B", analyses=True)
    by = "the texts that they match in full (the default), those in which a search succeeds, "
    by += "the spans of their first matches, or those and their groups"
    parser.add_argument("--by", choices=COMPARED_BY, default="fullmatch", help=by)
    parser.add_semantics()
    parser.add_switch("--check", help="exit with code 1 unless they are proved equal")
    args = parser.read(argv)
    operands = parser.operands(args, ["A", "B"])
    parsed = [parsed_from(args, written) for written in operands]
    compare = _by_texts if args.by == "fullmatch" else _by_searches
    with Deadline(args.timeout):
        a, b = map(Analysed, parsed)
        is_equal = compare(a, b, args)
    return int(args.check and not is_equal)


def _by_searches(a: Analysed, b: Analysed, args: argparse.Namespace) -> bool:
    rivals = Rivals.by(a, b, args.by)
    with searching() as effort:
        verdict = Verdict.of(rivals, "AB", rivals.answer(effort), effort)
    if args.json:
        relation = {"same": "equal", "diverge": "different", "undecided": "undecided"}
        write_json({"relation": relation[kind_of(verdict.data())], **verdict.data()})
    else:
        verdict.show()
    return verdict.is_proof


def _by_texts(a: Analysed, b: Analysed, args: argparse.Namespace) -> bool:
    only_a, only_b = _only_first(a, b), _only_first(b, a)
    found = only_a.witness is not None, only_b.witness is not None
    is_settled = all(each.proved or each.witness is not None for each in (only_a, only_b))
    relation = _RELATIONS[found] if is_settled else "different" if any(found) else "undecided"
    if args.json:
        write_json({"relation": relation, "only_a": asdict(only_a), "only_b": asdict(only_b)})
    else:
        say(_SENTENCES[relation])
        _show_side("A", only_a)
        _show_side("B", only_b)
    return relation == "equal"


def _only_first(a: Analysed, b: Analysed) -> Answer:
    with searching() as effort:
        return only_first([a, b], effort)


def _show_side(name: str, answer: Answer) -> None:
    if answer.witness is not None:
        say(f"  Only {name} matches {quoted(answer.witness)}.")
    elif not answer.proved:
        say(f"  {name} alone matches {undecided(answer)}.")
