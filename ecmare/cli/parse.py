"""`ecmare parse`."""

from __future__ import annotations

from ecmare.cli.main import CommandError
from ecmare.cli.options import Parser, arguments_for
from ecmare.cli.terminal import write_json
from ecmare.support.limits import Deadline
from ecmare.syntax.notation import as_data, outline
from ecmare.syntax.parse import parse


def main(argv: list[str]) -> int:
    parser = Parser("parse", "PATTERN")
    parser.add_parser_choice()
    args = parser.read(argv)
    arguments = arguments_for(args, *parser.operands(args, ["PATTERN"]))
    with Deadline(args.timeout):
        root = parse(arguments.pattern, arguments.flags, arguments.syntax, arguments.parser).root
    if not args.json:
        print(outline(root))
        return 0
    try:
        write_json(as_data(root))
    except RecursionError:
        raise CommandError(
            "the tree is too deep for JSON; without --json it is shown whole"
        ) from None
    return 0
