"""`ecmare redos`."""

from __future__ import annotations

import argparse
import os
from math import inf, log10

from ecmare.analysis.answers import PROOF
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.redos.assessment import Assessment
from ecmare.analysis.redos.calls import METHODS, Call
from ecmare.analysis.redos.constants import Constant, steps_on
from ecmare.analysis.redos.diagnosis import Diagnosis
from ecmare.analysis.redos.hangs import SHORT
from ecmare.analysis.redos.remedies import Remedy
from ecmare.analysis.redos.wording import ALLOWED, competing_spans, growth_in_words, short_form
from ecmare.analysis.redos.worst_case import described, for_a_backtracker
from ecmare.api.arguments import Arguments
from ecmare.cli.messages import complain
from ecmare.cli.options import Parser, parsed_from
from ecmare.cli.output.terminal import Cell, marked_rows, room_beside, say, table, write_json
from ecmare.cli.pattern_lists import Record, Tally, audit, show_line
from ecmare.support.display import quoted, shortened, visible
from ecmare.support.limits import Deadline, checked_timeout
from ecmare.syntax.dialects import DIALECTS, dialect_of

_KINDS = {kind: kind for kind in ("exponential", "polynomial", "unknown", "linear")}


def main(argv: list[str]) -> int:
    parser = Parser("redos", "(PATTERN | --patterns FILE)", syntaxes=DIALECTS)
    parser.add_audit("exit with code 1 unless it is proved linear, and no short text hangs it")
    allow = "the most that --check lets pass"
    parser.add_argument("--allow", choices=ALLOWED, default="linear", help=allow)
    method = "the call; the default is finditer with the flag g, and otherwise search"
    parser.add_argument("--method", choices=METHODS, help=method)
    args = parser.read(argv)
    args.semantics = for_a_backtracker(Arguments("", syntax=args.syntax)).semantics.value
    operands = parser.operands(args, ["PATTERN"] * (args.patterns is None))
    if (dialect := dialect_of(args.syntax)).is_automaton:
        complain(f"warning: {dialect.title} never backtracks; this is about an engine that does")
    if args.patterns is None:
        if os.path.exists(operands[0]):
            advice = "for source code use `ecmare audit`, and for a list of patterns --patterns"
            complain(f"warning: {operands[0]} names a file, but is read as a pattern; {advice}")
        records = [_examine(args, operands[0], "")]
        (write_json if args.json else _show)(records[0])
    else:
        records = audit(args, lambda written, where: _examine(args, written, where))
        if _report(records, args.json)["errors"]:
            return 2
    return int(args.check and not all(_passes(each, ALLOWED[args.allow]) for each in records))


def _passes(record: Record, allowed: int) -> bool:
    return (record["at_most"] or inf) <= allowed and (record["hangs_at"] or inf) >= SHORT


def _examine(args: argparse.Namespace, written: str, where: str) -> Record:
    with Deadline(checked_timeout(args.timeout)):
        parsed = parsed_from(args, written, where)
        diagnosis = Diagnosis(Analysed(parsed), Call.of(parsed.arguments, args.method))
        constant = diagnosis.constant()
        better = diagnosis.remedy(may_change_groups=True)
    found, worst = diagnosis.found, described(diagnosis, better)
    record: Record = {"pattern": written, "source": parsed.arguments.pattern}
    record |= {"flags": parsed.arguments.flags, "method": found.call.method}
    record |= {"growth": worst.growth, "degree": worst.degree, "proved": worst.proved}
    record |= {"spans": worst.spans, "sentence": worst.sentence, "hangs_at": worst.hangs_at}
    record["at_most"] = None if found.bound == inf else int(found.bound)
    record |= _text(found, is_late=diagnosis.cut_short) | _constant(found, constant)
    return record | _rewrite(better) | {"timed_out": diagnosis.cut_short}


def _text(found: Assessment, *, is_late: bool) -> Record:
    if found.attack is None:
        return {"text": None, "steps": None}
    small = 10 if found.degree == inf else 100 if found.degree <= 3 else 20
    counts = {n: steps_on(found, found.attack, n) for n in (small, 2 * small) if not is_late}
    steps = [{"n": n, "steps": count} for n, count in counts.items() if count]
    return {"text": found.attack.parts, "steps": steps}


def _constant(found: Assessment, constant: Constant | None) -> Record:
    if constant is None:
        return {"constant": None}
    attack, n, steps = constant
    spans = competing_spans(found.analysed, attack.overlaps)
    return {"constant": {"spans": spans, "text": attack.parts, "n": n, "steps": steps}}


def _rewrite(better: Remedy | None) -> Record:
    if better is None:
        return {"rewrite": None}
    groups = {"same_groups": better.groups == PROOF, "groups_differ_on": better.groups.witness}
    return {"rewrite": {"pattern": better.pattern, "degree": better.degree, **groups}}


def _heading(record: Record) -> str:
    words = growth_in_words(record["degree"]) if record["degree"] else str(record["growth"])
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
        rows += [["text", short_form(record["text"])]]
        rows += [["steps", ", and ".join(counts)]] if counts else []
    if marks or record["text"]:
        say()
        table(rows)
    for line in [""] * bool(advice := _advice(record)) + advice:
        say(line)


def _advice(record: Record) -> list[str]:
    lines = []
    if constant := record["constant"]:
        cost = f"takes {_number(constant['steps'])} steps at n = {constant['n']}"
        lines.append(f"Its bounded repeats multiply: {short_form(constant['text'])} {cost}.")
    if record["hangs_at"]:
        lines.append(f"It hangs at about {record['hangs_at']:,} characters.")
    if rewrite := record["rewrite"]:
        same = "matches" if record["method"] == "finditer" else "match"
        same += " and groups" * rewrite["same_groups"]
        if (text := rewrite["groups_differ_on"]) is not None:
            same += f", though its groups differ on {quoted(shortened(text))}"
        words, pattern = growth_in_words(rewrite["degree"]), visible(rewrite["pattern"])
        lines.append(f"This is {words}, and is proved to find the same {same}: {pattern}")
    if record["timed_out"]:
        lines.append("The time ran out, so this is only what was known by then.")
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
