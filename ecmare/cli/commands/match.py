"""`ecmare match`."""

from __future__ import annotations

from itertools import islice

from ecmare.api.engines import build_parsed
from ecmare.cli.files import read_text
from ecmare.cli.options import Parser, parsed_from
from ecmare.cli.output.reports import group_label, group_summary, match_data
from ecmare.cli.output.terminal import say, table, write_json


def main(argv: list[str]) -> int:
    parser = Parser(
        "match", "PATTERN (TEXT | --file FILE)", "The exit code is 1 if nothing matches."
    )
    parser.add_semantics()
    parser.add_engine()
    parser.add_parser_choice()
    parser.add_argument(
        "-g", "--all", action="store_true", help="show every match, as the flag g does"
    )
    parser.add_argument(
        "--file", metavar="FILE", help="read the text from a file, or - for standard input"
    )
    parser.add_encoding()
    parser.add_raw()
    args = parser.read(argv)
    written, *texts = parser.operands(
        args, ["PATTERN", "TEXT"] if args.file is None else ["PATTERN"]
    )
    pattern = build_parsed(parsed_from(args, written))
    text = texts[0] if texts else read_text(args.file, args.encoding, raw=args.raw)
    matches = list(islice(pattern.finditer(text), None if args.all or "g" in pattern.flags else 1))
    if args.json:
        write_json({"matches": list(map(match_data, matches))})
    elif not matches:
        say("no match")
    for match in () if args.json else matches:
        table(
            [
                [
                    "  " * bool(group) + group_label(match, group),
                    group_summary(match, group, len(text) + 1),
                ]
                for group in range(pattern.groups + 1)
            ]
        )
    return 0 if matches else 1
