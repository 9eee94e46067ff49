"""`ecmare compare`."""

from __future__ import annotations

import argparse
from dataclasses import asdict
from functools import partial

from ecmare.analysis.comparison import Comparison, compare
from ecmare.api.arguments import Arguments
from ecmare.cli import pages
from ecmare.cli.audit import Record, audit
from ecmare.cli.files import read_lines
from ecmare.cli.options import Parser, arguments_for
from ecmare.cli.reports import group_summary, match_data
from ecmare.cli.side_by_side import engine_answers, show_comparison, show_engines
from ecmare.cli.terminal import counted, say, with_progress, write_json
from ecmare.support.display import quoted, shortened, visible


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


def _compare(arguments: Arguments, text: str) -> Comparison:
    return compare(
        arguments.pattern, text, arguments.flags, syntax=arguments.syntax, timeout=arguments.timeout
    )


def _data(comparison: Comparison) -> Record:
    return {
        "text": comparison.text,
        "agree": comparison.agree,
        "ecma": match_data(comparison.ecma),
        "posix": match_data(comparison.posix),
        "cause": comparison.cause and asdict(comparison.cause),
    }


def _one(args: argparse.Namespace, written: str, text: str) -> int:
    arguments = arguments_for(args, written)
    comparison = _compare(arguments, text)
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
        show_engines(engines)
    return int(args.check and not comparison.agree)


def _many(args: argparse.Namespace, operands: list[str]) -> int:
    texts = (
        [(1, operands[-1])]
        if args.texts is None
        else read_lines(args.texts, args.encoding, keep_blank=True)
    )
    differing: list[tuple[Arguments, Comparison]] = []
    examine = partial(_examine, texts, differing, args.patterns is None)
    if args.patterns is None:
        records = [{"line": 1, "pattern": operands[0], **examine(arguments_for(args, operands[0]))}]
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
        counts = {
            "patterns": len(records),
            "texts": len(texts),
            "differ": len(differing),
            "agree": agreeing,
        }
        write_json({"summary": {**counts, "errors": errors}, "results": records})
    else:
        _show_audit(records, differing)
        say(sentence)
    return 2 if errors else int(args.check and bool(differing))


def _examine(
    texts: list[tuple[int, str]],
    differing: list[tuple[Arguments, Comparison]],
    progress: bool,
    arguments: Arguments,
) -> Record:
    _compare(arguments, "")  # A pattern is bad even if there is no text to try it on.
    comparisons = (
        (n, _compare(arguments, text))
        for n, text in (with_progress(texts, "Texts") if progress else texts)
    )
    found = [(number, comparison) for number, comparison in comparisons if not comparison.agree]
    differences = [{"text_line": number, **_data(comparison)} for number, comparison in found]
    differing += [(arguments, comparison) for _, comparison in found]
    return {"differences": differences}


def _show_audit(records: list[Record], differing: list[tuple[Arguments, Comparison]]) -> None:
    places = (
        (record, each["text_line"]) for record in records for each in record.get("differences", ())
    )
    for (record, text_line), (_, comparison) in zip(places, differing, strict=True):
        pattern, text = visible(shortened(record["pattern"])), quoted(shortened(comparison.text))
        say((f"pattern {record['line']}, text {text_line}: ", "bold"), f"{pattern} on {text}")
        say(
            f"  JavaScript {group_summary(comparison.ecma, 0)}, POSIX {group_summary(comparison.posix, 0)}"
        )
        say(f"  {comparison.cause.sentence if comparison.cause else ''}")
