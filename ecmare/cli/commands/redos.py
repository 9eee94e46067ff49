"""`ecmare redos`."""

from __future__ import annotations

import argparse
from math import inf, log10

from ecmare.analysis.answers import PROOF
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.redos.assessment import Assessment
from ecmare.analysis.redos.constants import large_constant
from ecmare.analysis.redos.remedies import remedy
from ecmare.analysis.redos.worst_case import backtracking_semantics, competing_spans, described
from ecmare.cli.options import Parser, parsed_from
from ecmare.cli.output.growth import growth_in_words, short_form
from ecmare.cli.output.terminal import Cell, marked_rows, room_beside, say, table, write_json
from ecmare.cli.pattern_lists import Record, Tally, audit, show_line
from ecmare.support.display import quoted, shortened, visible
from ecmare.support.limits import Deadline, checked_timeout
from ecmare.syntax.dialects import DIALECTS, dialect_of

_KINDS = {kind: kind for kind in ("exponential", "polynomial", "unknown", "linear")}
_ALLOWED = {"linear": 1, "quadratic": 2}


def main(argv: list[str]) -> int:
    parser = Parser("redos", "(PATTERN | --patterns FILE)", syntaxes=DIALECTS)
    parser.add_audit("exit with code 1 unless it is proved to be linear")
    allow = "the most that --check lets pass"
    parser.add_argument("--allow", choices=_ALLOWED, default="linear", help=allow)
    args = parser.read(argv)
    args.semantics = backtracking_semantics(dialect_of(args.syntax)).value
    operands = parser.operands(args, ["PATTERN"] * (args.patterns is None))
    if args.patterns is None:
        records = [_examine(args, operands[0], "")]
        (write_json if args.json else _show)(records[0])
    else:
        records = audit(args, lambda written, where: _examine(args, written, where))
        if _report(records, args.json)["errors"]:
            return 2
    worst = max(each["at_most"] or inf for each in records)
    return int(args.check and worst > _ALLOWED[args.allow])


def _examine(args: argparse.Namespace, written: str, where: str) -> Record:
    with Deadline(checked_timeout(args.timeout)):
        parsed = parsed_from(args, written, where)
        found = Assessment(Analysed(parsed))
        worst = described(found)
        record: Record = {"source": parsed.arguments.pattern, "flags": parsed.arguments.flags}
        record |= {"growth": worst.growth, "degree": worst.degree, "proved": worst.proved}
        record |= {"spans": worst.spans, "sentence": worst.sentence}
        record["at_most"] = None if found.bound == inf else int(found.bound)
        return {"pattern": written, **record, **_text(found), **_constant(found), **_rewrite(found)}


def _text(found: Assessment) -> Record:
    if found.attack is None:
        return {"text": None, "steps": None}
    small = 10 if found.degree == inf else 100 if found.degree <= 3 else 20
    attack, count = found.attack, found.backtracker.steps
    steps = [{"n": n, "steps": count(attack.text(n))} for n in (small, 2 * small)]
    return {"text": attack.parts, "steps": steps}


def _constant(found: Assessment) -> Record:
    constant = large_constant(found)
    if constant is None:
        return {"constant": None}
    attack, n, steps = constant
    spans = competing_spans(found.analysed, attack.overlaps)
    return {"constant": {"spans": spans, "text": attack.parts, "n": n, "steps": steps}}


def _rewrite(found: Assessment) -> Record:
    better = remedy(found)
    if better is None:
        return {"rewrite": None}
    pattern = better.assessment.analysed.parsed.arguments.pattern
    groups = {"same_groups": better.groups == PROOF, "groups_differ_on": better.groups.witness}
    return {"rewrite": {"pattern": pattern, "degree": int(better.assessment.bound), **groups}}


def _heading(record: Record) -> str:
    words = growth_in_words(record["growth"], record["degree"])
    is_exact = record["proved"] or record["growth"] == "unknown"
    heading = words.capitalize() if is_exact else f"At least {words}"
    return heading + ", but with a large constant" * bool(record["constant"])


def _show(record: Record) -> None:
    say((f"{_heading(record)}.", "bold"), " ", record["sentence"])
    constant = record["constant"]
    marks = record["spans"] or (constant["spans"] if constant else ())
    rows: list[list[Cell]] = marked_rows("pattern", record["source"], marks, room_beside(7))
    if record["text"]:
        counts = [f"{_number(each['steps'])} at n = {each['n']}" for each in record["steps"]]
        rows += [["text", short_form(record["text"])], ["steps", ", and ".join(counts)]]
    if marks or record["text"]:
        say()
        table(rows)
    for line in _advice(record):
        say()
        say(line)


def _advice(record: Record) -> list[str]:
    lines = []
    if constant := record["constant"]:
        cost = f"takes {_number(constant['steps'])} steps at n = {constant['n']}"
        lines.append(f"Its bounded repeats multiply: {short_form(constant['text'])} {cost}.")
    if rewrite := record["rewrite"]:
        words = growth_in_words("polynomial", rewrite["degree"])
        same = "first match and groups" if rewrite["same_groups"] else "first match"
        if (text := rewrite["groups_differ_on"]) is not None:
            same += f", though its groups differ on {quoted(shortened(text))}"
        pattern = visible(rewrite["pattern"])
        lines.append(f"This is {words}, and is proved to find the same {same}: {pattern}")
    return lines


def _number(steps: int) -> str:
    return f"{steps:,}" if steps < 10**15 else f"about 10^{round(log10(steps))}"


def _report(records: list[Record], as_json: bool) -> Tally:
    tally = Tally(records, lambda record: str(record["growth"]), _KINDS)
    if as_json:
        tally.write_json()
        return tally
    for record in records:
        if "error" not in record and (record["growth"] != "linear" or record["constant"]):
            show_line(record)
            text = f", on {short_form(record['text'])}" if record["text"] else ""
            for line in (f"{_heading(record)}{text}.", *_advice(record)):
                say(f"  {line}")
    say(tally.summary())
    return tally
