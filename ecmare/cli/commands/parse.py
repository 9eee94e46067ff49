"""`ecmare parse`."""

from __future__ import annotations

from ecmare.cli.messages import CommandError
from ecmare.cli.options import Parser, parsed_from
from ecmare.cli.output.terminal import write_json
from ecmare.support.limits import Deadline
from ecmare.syntax.dialects import PARSERS
from ecmare.syntax.notation import as_data, outline


def main(argv: list[str]) -> int:
    parser = Parser("parse", "PATTERN")
    parser.add_choice("--parser", choices=PARSERS, default="native")
    args = parser.read(argv)
    root = parsed_from(args, *parser.operands(args, ["PATTERN"])).tree.root
    with Deadline(args.timeout):
        shown = as_data(root) if args.json else outline(root)
    if not args.json:
        print(shown)
        return 0
    try:
        write_json(shown)
    except RecursionError:
        problem = "the tree is too deep for JSON; without --json it is shown whole"
        raise CommandError(problem) from None
    return 0
