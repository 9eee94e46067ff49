"""`ecmare diverge`."""

from __future__ import annotations

import argparse
from copy import copy

from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.deciding.rivals import Rivals
from ecmare.analysis.explaining.topics import counted_by_topic, in_a_sentence
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.translate.translation import compared_by
from ecmare.cli.options import Parser, parsed_from
from ecmare.cli.output.progress import searching
from ecmare.cli.output.terminal import say, write_json
from ecmare.cli.output.verdicts import KINDS, Verdict, kind_of
from ecmare.cli.pattern_lists import Record, Tally, audit, show_line
from ecmare.cli.patterns import pattern_and_flags
from ecmare.support.errors import PatternError
from ecmare.support.interface import ECMA, POSIX
from ecmare.support.limits import Deadline, checked_timeout
from ecmare.syntax.dialect import Dialect
from ecmare.syntax.dialects import DIALECTS, dialect_of

_NAMES = ", ".join(DIALECTS)


def _two_dialects(text: str) -> list[Dialect]:
    names = text.split(",")
    if len(set(names)) != 2 or len(names) != 2 or not set(names) <= set(DIALECTS):
        raise argparse.ArgumentTypeError(f"must be two of {_NAMES}, such as ecma,python")
    return list(map(dialect_of, names))


def main(argv: list[str]) -> int:
    parser = Parser("diverge", "(PATTERN | --patterns FILE)")
    parser.add_by()
    between = f"read the pattern in two dialects, of {_NAMES}"
    parser.add_argument("--between", type=_two_dialects, metavar="D,D", help=between)
    parser.add_audit("exit with code 1 unless it is proved that none exists")
    args = parser.read(argv)
    operands = parser.operands(args, ["PATTERN"] * (args.patterns is None))
    args.by = compared_by(args.by, args.groups)
    if args.between and args.syntax != "ecma":
        parser.error("--between names both syntaxes, so --syntax cannot")
    if args.patterns is not None:
        return _audit(args)
    with searching() as effort:
        verdict = _examine(args, operands[0], "", effort)
    if args.json:
        pattern, flags = pattern_and_flags(operands[0], args.flags, args.literal)
        write_json({"pattern": pattern, "flags": "".join(sorted(flags)), **verdict.data()})
    else:
        verdict.show()
    return int(args.check and not verdict.is_proof)


def _examine(args: argparse.Namespace, written: str, where: str, effort: Effort) -> Verdict:
    with Deadline(checked_timeout(args.timeout)):
        if args.between:
            a, b = (_read_in(each, args, written, where) for each in args.between)
            names = [each.title for each in args.between]
        else:
            one = Analysed(parsed_from(args, written, where))
            a, b, names = one.under(ECMA), one.under(POSIX), ["JavaScript", "POSIX"]
        rivals = Rivals.by(a, b, args.by)
        return Verdict.of(rivals, names, rivals.answer(effort), effort)


def _read_in(dialect: Dialect, args: argparse.Namespace, written: str, where: str) -> Analysed:
    """Read a pattern in one dialect of `--between`, without the flags that only the other has."""
    pattern, flags = pattern_and_flags(written, args.flags, args.literal)
    own = [f for f in flags if dialect.takes(f) or not any(each.takes(f) for each in args.between)]
    options = copy(args)
    options.syntax, options.semantics = dialect.name, dialect.native.value
    options.flags, options.literal = "".join(own), False
    try:
        return Analysed(parsed_from(options, pattern, where))
    except PatternError as error:
        error.msg = f"in {dialect.title}: {error.msg}"
        raise


def _audit(args: argparse.Namespace) -> int:
    verdicts: dict[str, list[str]] = {}

    def examine(written: str, where: str) -> Record:
        verdict = _examine(args, written, where, Effort())
        verdicts[written] = [] if verdict.is_proof else [verdict.sentence()]
        return verdict.data()

    records = audit(args, examine)
    tally = Tally(records, kind_of, KINDS)
    topics = counted_by_topic((c["topic"] for c in each.get("causes", ())) for each in records)
    if args.json:
        tally.write_json(causes=topics)
    else:
        for record in records:
            for sentence in verdicts.get(record["pattern"], ()):
                show_line(record)
                say(f"  {sentence}")
        if topics:
            say(in_a_sentence(topics))
        say(tally.summary())
    return tally.exit_code(args.check)
