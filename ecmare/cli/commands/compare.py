"""`ecmare compare`."""

from __future__ import annotations

import argparse
from collections import Counter
from dataclasses import asdict
from functools import partial

from ecmare.analysis.comparison import Engines, SideBySide, Variants
from ecmare.api.arguments import Arguments
from ecmare.api.parsed import Parsed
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
from ecmare.support.interface import Semantics


def main(argv: list[str]) -> int:
    parser = Parser("compare", "(PATTERN | --patterns FILE) (TEXT | --texts FILE)")
    parser.add_argument(
        "--engines", action="store_true", help="list each engine's answer, V8's and re's too"
    )
    parser.add_argument("--patterns", metavar="FILE", help="audit a file with one pattern a line")
    parser.add_argument("--texts", metavar="FILE", help="audit a file with one text a line")
    parser.add_argument("--html", metavar="FILE", help="also write a self-contained page")
    parser.add_argument(
        "--check", action="store_true", help="exit with code 1 if the semantics differ"
    )
    parser.add_encoding()
    args = parser.read(argv)
    operands = parser.operands(
        args, ["PATTERN"] * (args.patterns is None) + ["TEXT"] * (args.texts is None)
    )
    if args.patterns is None and args.texts is None:
        return _one(args, *operands)
    if args.engines:
        parser.error("--engines takes one pattern and one text, not --patterns or --texts")
    return _many(args, operands)


def _data(comparison: SideBySide) -> Record:
    return {
        "text": comparison.text,
        "agree": comparison.agree,
        "ecma": match_data(comparison.ecma),
        "posix": match_data(comparison.posix),
        "cause": comparison.cause and asdict(comparison.cause),
        "ran": {semantics.value: comparison.used.ran[semantics] for semantics in Semantics},
    }


def _one(args: argparse.Namespace, written: str, text: str) -> int:
    parsed = parsed_from(args, written)
    arguments, comparison = parsed.arguments, SideBySide(Variants(parsed), text)
    engines = engine_answers(arguments, comparison) if args.engines else {}
    if args.html:
        pages.write_comparisons(args.html, [(arguments, comparison)], engines)
    if args.json:
        extra = {"engines": engines} if engines else {}
        write_json(
            {"pattern": arguments.pattern, "flags": arguments.flags, **_data(comparison), **extra}
        )
    else:
        show_comparison(arguments, comparison)
        say(engines_that_ran([comparison.used]))
        show_engines(engines)
    return int(args.check and not comparison.agree)


def _many(args: argparse.Namespace, operands: list[str]) -> int:
    texts = (
        [(1, operands[-1])]
        if args.texts is None
        else read_lines(args.texts, args.encoding, keep_blank=True)
    )
    if not texts:
        raise CommandError(f"{name_of(args.texts)}: there are no texts")
    differing: list[tuple[Arguments, SideBySide]] = []
    searches: list[Engines] = []
    examine = partial(_examine, texts, differing, searches, args.patterns is None)
    if args.patterns is None:
        records = [{"line": 1, "pattern": operands[0], **examine(parsed_from(args, operands[0]))}]
    else:
        records = audit(args, lambda written, where: examine(parsed_from(args, written, where)))
    errors = sum("error" in record for record in records)
    agreeing = (len(records) - errors) * len(texts) - len(differing)
    sentence = (
        f"{counted(len(records), 'pattern')} on {counted(len(texts), 'text')}: "
        f"{len(differing):,} differ, {agreeing:,} agree, {counted(errors, 'bad pattern')}"
    )
    if args.html:
        pages.write_comparisons(args.html, differing, {}, sentence)
    if args.json:
        counts = {
            "patterns": len(records),
            "texts": len(texts),
            "differ": len(differing),
            "agree": agreeing,
        }
        ran = {each.value: Counter(used.ran[each] for used in searches) for each in Semantics}
        write_json({"summary": {**counts, "errors": errors}, "ran": ran, "results": records})
    else:
        _show_audit(records, differing)
        if searches:
            say(engines_that_ran(searches))
        say(sentence)
    return 2 if errors else int(args.check and bool(differing))


def _examine(
    texts: list[tuple[int, str]],
    differing: list[tuple[Arguments, SideBySide]],
    searches: list[Engines],
    progress: bool,
    parsed: Parsed,
) -> Record:
    variants, found = Variants(parsed), []
    for semantics in Semantics:  # A pattern is bad even if there is no text to try it on.
        variants.pattern(semantics, "auto")
    for number, text in with_progress(texts, "Texts") if progress else texts:
        comparison = SideBySide(variants, text)
        searches.append(comparison.used)
        if not comparison.agree:
            found.append((number, comparison))
    differences = [{"text_line": number, **_data(comparison)} for number, comparison in found]
    differing += [(parsed.arguments, comparison) for _, comparison in found]
    return {"differences": differences}


def _show_audit(records: list[Record], differing: list[tuple[Arguments, SideBySide]]) -> None:
    origins = (
        (record, each["text_line"]) for record in records for each in record.get("differences", ())
    )
    for (record, text_line), (_, comparison) in zip(origins, differing, strict=True):
        pattern, text = visible(shortened(record["pattern"])), quoted(shortened(comparison.text))
        say((f"pattern {record['line']}, text {text_line}: ", "bold"), f"{pattern} on {text}")
        say(
            f"  JavaScript {group_summary(comparison.ecma, 0)}, POSIX {group_summary(comparison.posix, 0)}"
        )
        say(f"  {comparison.cause.sentence if comparison.cause else ''}")
