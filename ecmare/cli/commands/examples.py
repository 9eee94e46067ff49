"""`ecmare examples`."""

from __future__ import annotations

from itertools import islice

from ecmare.analysis.generating.generator import Examples
from ecmare.analysis.patterns import Analysed
from ecmare.cli.messages import inform
from ecmare.cli.options import Parser, parsed_from
from ecmare.cli.output.terminal import write_json
from ecmare.support.display import visible
from ecmare.support.limits import Deadline

_EPILOG = (
    "Each line is one text, with a backslash and what cannot be printed as escapes. "
    "--json gives them exactly. The exit code is 1 if there are none."
)


def main(argv: list[str]) -> int:
    parser = Parser("examples", "PATTERN", _EPILOG, analyses=True)
    parser.add_semantics()
    parser.add_count("-n", "--count", default=10)
    parser.add_argument("--min-length", type=int, default=0, metavar="N")
    parser.add_argument("--max-length", type=int, metavar="N")
    seed = "vary them at random, not shortest first"
    parser.add_argument("--seed", type=int, metavar="N", help=seed)
    args = parser.read(argv)
    analysed, texts = Analysed(parsed_from(args, *parser.operands(args, ["PATTERN"]))), []
    with Deadline(args.timeout):
        examples = Examples(analysed, args.min_length, args.max_length)
        for text in islice(examples.distinct(args.seed), args.count):
            texts.append(text)
            if not args.json:
                print(visible(text.replace("\\", "\\\\")))
    if args.json:
        write_json({"examples": texts})
    elif not texts:
        is_bounded = args.min_length or args.max_length is not None
        inform("No text matches at those lengths." if is_bounded else "No text matches.")
    return int(not texts)
