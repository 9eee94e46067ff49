"""`ecmare diverge`."""

from __future__ import annotations

from collections import Counter
from dataclasses import asdict

from ecmare.analysis.answers import Answer
from ecmare.analysis.comparison import SideBySide, Variants
from ecmare.analysis.divergence import divergence_of
from ecmare.api.parsed import Parsed
from ecmare.cli.audit import Record, audit
from ecmare.cli.options import Parser, parsed_from
from ecmare.cli.reports import undecided
from ecmare.cli.side_by_side import show_comparison
from ecmare.cli.terminal import counted, say, write_json
from ecmare.support.display import quoted, shortened, visible


def main(argv: list[str]) -> int:
    parser = Parser("diverge", "(PATTERN | --patterns FILE)")
    parser.add_argument("--groups", action="store_true", help="count a difference in any group too")
    parser.add_argument("--patterns", metavar="FILE", help="audit a file with one pattern a line")
    parser.add_argument(
        "--check", action="store_true", help="exit with code 1 unless it is proved that none exists"
    )
    parser.add_encoding()
    args = parser.read(argv)
    operands = parser.operands(args, ["PATTERN"] * (args.patterns is None))

    def examine(parsed: Parsed) -> Record:
        return asdict(divergence_of(parsed, args.groups))

    if args.patterns is not None:
        tally = _report_audit(audit(args, examine), args.json, args.groups)
        return (
            2 if tally["errors"] else int(args.check and tally["diverge"] + tally["undecided"] > 0)
        )
    parsed = parsed_from(args, operands[0])
    arguments, record = parsed.arguments, examine(parsed)
    witness = record["witness"]
    if args.json:
        write_json({"pattern": arguments.pattern, "flags": arguments.flags, **record})
    else:
        say(_sentence(record, args.groups))
        if witness is not None:
            say()
            show_comparison(arguments, SideBySide(Variants(parsed.but(timeout=None)), witness))
    return int(args.check and _category(record) != "same")


def _sentence(record: Record, groups: bool) -> str:
    answer = Answer(record["witness"], record["proved"], record["searched"])
    if answer.witness is not None:
        return f"JavaScript and POSIX differ on {quoted(answer.witness)}, and on no shorter text."
    if answer.proved:
        what = "match and groups" if groups else "match"
        return f"Proved: JavaScript and POSIX find the same {what} in every text."
    return f"Undecided: JavaScript and POSIX differ on {undecided(answer)}."


def _category(record: Record) -> str:
    if "error" in record:
        return "errors"
    return (
        "diverge" if record["witness"] is not None else "same" if record["proved"] else "undecided"
    )


def _report_audit(records: list[Record], as_json: bool, groups: bool) -> Counter[str]:
    tally = Counter(dict.fromkeys(("diverge", "same", "undecided", "errors"), 0))
    tally.update(map(_category, records))
    if as_json:
        write_json({"summary": {"patterns": len(records), **tally}, "results": records})
        return tally
    for record in records:
        if _category(record) in ("diverge", "undecided"):
            say((f"line {record['line']}: ", "bold"), visible(shortened(record["pattern"])))
            say(f"  {_sentence(record, groups)}")
    say(
        f"{counted(len(records), 'pattern')}: {tally['diverge']:,} diverge, "
        f"{tally['same']:,} proved the same, "
        f"{tally['undecided']:,} undecided, {counted(tally['errors'], 'bad pattern')}"
    )
    return tally
