"""`ecmare equiv`."""

from __future__ import annotations

from dataclasses import asdict

from ecmare.analysis.answers import Answer
from ecmare.analysis.languages import only_first, shortest_text
from ecmare.cli.options import Parser, parsed_from
from ecmare.cli.reports import undecided
from ecmare.cli.terminal import say, write_json
from ecmare.support.display import quoted

#: By whether only A matches some text, and whether only B does.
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
    parser = Parser("equiv", "A B", "Patterns are compared by the texts that they match in full.")
    parser.add_argument(
        "--check", action="store_true", help="exit with code 1 unless they are proved equal"
    )
    args = parser.read(argv)
    a, b = (parsed_from(args, written) for written in parser.operands(args, ["A", "B"]))
    if set(a.arguments.flags) - set("dgy") != set(b.arguments.flags) - set("dgy"):
        parser.error("both literals must have the same flags; for one side alone, write (?i:...)")
    only_a, only_b = (shortest_text(pair, only_first) for pair in ((a, b), (b, a)))
    found = only_a.witness is not None, only_b.witness is not None
    relation = (
        _RELATIONS[found]
        if only_a.proved and only_b.proved
        else "different"
        if any(found)
        else "undecided"
    )
    if args.json:
        write_json({"relation": relation, "only_a": asdict(only_a), "only_b": asdict(only_b)})
    else:
        say(_SENTENCES[relation])
        _show_side("A", only_a)
        _show_side("B", only_b)
    return int(args.check and relation != "equal")


def _show_side(name: str, answer: Answer) -> None:
    if answer.witness is not None:
        say(f"  Only {name} matches {quoted(answer.witness)}.")
    elif not answer.proved:
        say(f"  {name} alone matches {undecided(answer)}.")
