"""`ecmare match`."""

from __future__ import annotations

from itertools import islice

from ecmare.api.arguments import ENGINES
from ecmare.api.engines import build_parsed
from ecmare.cli.files import read_text
from ecmare.cli.options import Parser, parsed_from
from ecmare.cli.output.reports import group_label, group_summary, match_data
from ecmare.cli.output.terminal import say, table, write_json
from ecmare.syntax.dialects import PARSERS


def main(argv: list[str]) -> int:
    epilog = "The exit code is 1 if nothing matches."
    parser = Parser("match", "PATTERN (TEXT | --file FILE)", epilog)
    parser.add_semantics()
    parser.add_choice("--engine", choices=ENGINES, default="auto")
    parser.add_choice("--parser", choices=PARSERS, default="native")
    parser.add_switch("-g", "--all", help="show every match, as the flag g does")
    parser.add_file("--file", help="read the text from a file, or - for standard input")
    parser.add_encoding()
    parser.add_raw()
    args = parser.read(argv)
    written, *texts = parser.operands(args, ["PATTERN"] + ["TEXT"] * (args.file is None))
    pattern = build_parsed(parsed_from(args, written))
    text = texts[0] if texts else read_text(args.file, args.encoding, raw=args.raw)
    matches = list(islice(pattern.finditer(text), None if args.all or "g" in pattern.flags else 1))
    if args.json:
        write_json({"matches": list(map(match_data, matches))})
    elif not matches:
        say("no match")
    groups, whole = range(pattern.groups + 1), len(text) + 1
    for match in () if args.json else matches:
        labels = ["  " * bool(group) + group_label(match, group) for group in groups]
        table([[labels[group], group_summary(match, group, whole)] for group in groups])
    return 0 if matches else 1
