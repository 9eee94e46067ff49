"""`ecmare compare`."""

from __future__ import annotations

import argparse
from collections import Counter
from dataclasses import asdict

from ecmare.analysis.comparison import Engines, Pair, SideBySide, Variants, read_under
from ecmare.api.arguments import Arguments, two_semantics
from ecmare.cli.files import name_of, read_lines
from ecmare.cli.messages import CommandError
from ecmare.cli.options import Parser, parsed_from
from ecmare.cli.output import pages
from ecmare.cli.output.progress import with_progress
from ecmare.cli.output.reports import group_summary, match_data
from ecmare.cli.output.side_by_side import (
    engine_answers,
    engines_that_ran,
    show_comparison,
    show_engines,
)
from ecmare.cli.output.terminal import counted, say, write_json
from ecmare.cli.pattern_lists import Record, audit
from ecmare.support.display import quoted, shortened, visible
from ecmare.support.errors import Error
from ecmare.support.interface import ECMA, POSIX, TITLES


def _pair(text: str) -> Pair:
    try:
        return two_semantics(text.split(","))
    except Error:
        problem = "must be two of ecma, posix and python, such as ecma,python"
        raise argparse.ArgumentTypeError(problem) from None


def main(argv: list[str]) -> int:
    parser = Parser("compare", "(PATTERN | --patterns FILE) (TEXT | --texts FILE)")
    between = "two semantics, of ecma, posix and python; the default is ecma,posix"
    parser.add_argument("--between", type=_pair, default=(ECMA, POSIX), metavar="S,S", help=between)
    parser.add_switch("--engines", help="list each engine's answer, V8's and re's too")
    parser.add_file("--patterns", help="audit a file with one pattern a line")
    parser.add_file("--texts", help="audit a file with one text a line")
    parser.add_file("--html", help="also write a self-contained page")
    parser.add_switch("--check", help="exit with code 1 if the semantics differ")
    parser.add_encoding()
    args = parser.read(argv)
    args.semantics = read_under(args.between).value
    needed = ["PATTERN"] * (args.patterns is None) + ["TEXT"] * (args.texts is None)
    operands = parser.operands(args, needed)
    if args.patterns is None and args.texts is None:
        return _one(args, *operands)
    if args.engines:
        parser.error("--engines takes one pattern and one text, not --patterns or --texts")
    return _many(args, operands)


def _data(comparison: SideBySide) -> Record:
    return {
        "text": comparison.text,
        "agree": comparison.agree,
        **{each.value: match_data(match) for each, match in comparison.matches.items()},
        "cause": comparison.cause and asdict(comparison.cause),
        "ran": {each.value: engine for each, engine in comparison.used.ran.items()},
    }


def _one(args: argparse.Namespace, written: str, text: str) -> int:
    parsed = parsed_from(args, written)
    arguments, comparison = parsed.arguments, SideBySide(Variants(parsed), text, args.between)
    engines = engine_answers(arguments, comparison) if args.engines else {}
    if args.html:
        pages.write_comparisons(args.html, [(arguments, comparison)], engines)
    if args.json:
        data = {"pattern": arguments.pattern, "flags": arguments.flags, **_data(comparison)}
        write_json((data | {"engines": engines}) if engines else data)
    else:
        show_comparison(arguments, comparison)
        say(engines_that_ran([comparison.used]))
        show_engines(engines)
    return int(args.check and not comparison.agree)


def _many(args: argparse.Namespace, operands: list[str]) -> int:
    if args.texts is None:
        texts = [(1, operands[-1])]
    else:
        texts = read_lines(args.texts, args.encoding, keep_blank=True)
    if not texts:
        raise CommandError(f"{name_of(args.texts)}: there are no texts")
    differing: list[tuple[Arguments, SideBySide]] = []
    searches: list[Engines] = []

    def examine(written: str, where: str) -> Record:
        variants, found = Variants(parsed_from(args, written, where)), []
        for (
            semantics
        ) in args.between:  # Compile first, so that a bad pattern fails before any search.
            variants.pattern(semantics, "auto")
        for number, text in (
            with_progress(texts, len(texts), "Texts") if args.patterns is None else texts
        ):
            comparison = SideBySide(variants, text, args.between)
            searches.append(comparison.used)
            if not comparison.agree:
                found.append((number, comparison))
        differences = [{"text_line": number, **_data(comparison)} for number, comparison in found]
        differing.extend((variants.parsed.arguments, comparison) for _, comparison in found)
        return {"differences": differences}

    if args.patterns is None:
        records = [{"line": 1, "pattern": operands[0], **examine(operands[0], "")}]
    else:
        records = audit(args, examine)
    errors = sum("error" in record for record in records)
    agreeing = (len(records) - errors) * len(texts) - len(differing)
    sentence = (
        f"{counted(len(records), 'pattern')} on {counted(len(texts), 'text')}: "
        f"{len(differing):,} differ, {agreeing:,} agree, {counted(errors, 'bad pattern')}"
    )
    if args.html:
        pages.write_comparisons(args.html, differing, {}, sentence)
    if args.json:
        sizes = {"patterns": len(records), "texts": len(texts)}
        counts = {**sizes, "differ": len(differing), "agree": agreeing, "errors": errors}
        ran = {each.value: Counter(used.ran[each] for used in searches) for each in args.between}
        write_json({"summary": counts, "ran": ran, "results": records})
    else:
        _show_audit(records, differing)
        if searches:
            say(engines_that_ran(searches))
        say(sentence)
    return 2 if errors else int(args.check and bool(differing))


def _show_audit(records: list[Record], differing: list[tuple[Arguments, SideBySide]]) -> None:
    origins = [(r, each["text_line"]) for r in records for each in r.get("differences", ())]
    for (record, text_line), (_, comparison) in zip(origins, differing, strict=True):
        pattern, text = visible(shortened(record["pattern"])), quoted(shortened(comparison.text))
        say((f"pattern {record['line']}, text {text_line}: ", "bold"), f"{pattern} on {text}")
        found = comparison.matches.items()
        say("  " + ", ".join(f"{TITLES[each]} {group_summary(match, 0)}" for each, match in found))
        say(f"  {comparison.cause.sentence if comparison.cause else ''}")
