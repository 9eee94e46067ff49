"""`ecmare examples`."""

from __future__ import annotations

from itertools import islice

from ecmare.analysis.budgets import at_most
from ecmare.analysis.generating.generator import Examples
from ecmare.analysis.patterns import Analysed
from ecmare.cli.messages import inform
from ecmare.cli.options import Parser, parsed_from
from ecmare.cli.output.terminal import write_json
from ecmare.support.display import quoted, visible
from ecmare.support.limits import Deadline

#: The `Budget` for a text in which a search succeeds: a few seconds.
_FOR_A_SEARCH = 200_000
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
    parsed, texts = parsed_from(args, *parser.operands(args, ["PATTERN"])), []
    with Deadline(args.timeout):
        analysed = Analysed(parsed)
        examples = Examples(analysed, args.min_length, args.max_length)
        for text in islice(examples.distinct(args.seed), args.count):
            texts.append(text)
            if not args.json:
                print(visible(text.replace("\\", "\\\\")))
        found_in = None if texts else _found_in(analysed, args.min_length, args.max_length)
    if args.json:
        write_json({"examples": texts} | ({} if found_in is None else {"found_in": found_in}))
    elif not texts:
        is_bounded = args.min_length or args.max_length is not None
        search = "" if found_in is None else f" A search succeeds in {quoted(found_in)}."
        inform(f"No text matches in full{' at those lengths' * bool(is_bounded)}.{search}")
    return int(not texts)


def _found_in(analysed: Analysed, least: int, most: int | None) -> str | None:
    """Return a shortest text in which a search succeeds, if one is soon found."""
    with at_most(_FOR_A_SEARCH):
        return next(Examples(analysed, least, most, in_full=False).distinct(None), None)
    return None
