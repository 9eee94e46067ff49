"""`ecmare examples`."""

from __future__ import annotations

from itertools import islice

from ecmare.analysis.generating.generator import Examples
from ecmare.analysis.patterns import Analysed
from ecmare.cli.messages import inform
from ecmare.cli.options import Parser, parsed_from, positive
from ecmare.cli.output.terminal import write_json
from ecmare.support.display import visible
from ecmare.support.limits import Deadline

_EPILOG = (
    "Each line is one text, with a backslash and what cannot be printed as escapes. "
    "--json gives them exactly. The exit code is 1 if there are none."
)


def main(argv: list[str]) -> int:
    parser = Parser("examples", "PATTERN", _EPILOG)
    parser.set_defaults(semantics=None)  # It makes no difference, so the syntax's own will do.
    parser.add_argument("-n", "--count", type=positive, default=10, metavar="N", help="default: 10")
    parser.add_argument("--min-length", type=int, default=0, metavar="N")
    parser.add_argument("--max-length", type=int, metavar="N")
    parser.add_argument(
        "--seed", type=int, metavar="N", help="vary them at random, not shortest first"
    )
    args = parser.read(argv)
    analysed, texts = Analysed(parsed_from(args, *parser.operands(args, ["PATTERN"]))), []
    with Deadline(args.timeout):
        for text in islice(
            Examples(analysed, args.min_length, args.max_length).distinct(args.seed), args.count
        ):
            texts.append(text)
            if not args.json:
                print(visible(text.replace("\\", "\\\\")))
    if args.json:
        write_json({"examples": texts})
    elif not texts:
        inform(
            "No text matches"
            + " at those lengths" * bool(args.min_length or args.max_length is not None)
            + "."
        )
    return int(not texts)
