"""`ecmare translate`."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict

from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.redos.assessment import Assessment
from ecmare.analysis.redos.calls import Call
from ecmare.analysis.redos.wording import growth_in_words, short_form
from ecmare.analysis.translate.caveats import later_difference, on_unicode
from ecmare.analysis.translate.translation import (
    Port,
    Translation,
    compared_by,
    port,
    read_back,
    shorter,
    target_named,
)
from ecmare.cli.files import name_of
from ecmare.cli.messages import complain, inform
from ecmare.cli.options import Parser, parsed_from
from ecmare.cli.output.code import as_code
from ecmare.cli.output.progress import searching
from ecmare.cli.output.terminal import write_json
from ecmare.cli.output.verdicts import KINDS, Verdict, kind_of
from ecmare.cli.pattern_lists import Record, Tally, audit
from ecmare.support.display import quoted, visible
from ecmare.support.errors import Error, LimitError
from ecmare.support.interface import POSIX
from ecmare.support.limits import Budget, Deadline, checked_timeout
from ecmare.syntax.dialects import DIALECTS, dialect_of
from ecmare.syntax.tree import Set, walk
from ecmare.unicode.charset import SURROGATES, CharSet

#: The `Budget` for finding whether a translation can hang a backtracker: a second or two.
_FOR_GROWTH = 40_000


def main(argv: list[str]) -> int:
    usage = "(PATTERN | --patterns FILE) [--from D] --to D[,D...]"
    epilog = (
        "The translation goes to standard output. Its flags and the verdict go to standard error."
    )
    parser = Parser("translate", usage, epilog, syntaxes=DIALECTS, also=["--from"])
    several = f"one of {', '.join(DIALECTS)}; or several, for one spelling that is right in all"
    parser.add_argument("--to", required=True, metavar="D[,D...]", help=several)
    parser.add_by()
    pasted = "write it to be pasted into a program, or as a JSON string"
    parser.add_argument("--as", dest="form", choices=("code", "json"), help=pasted)
    parser.add_audit("exit with code 1 unless it is proved to be the same")
    args = parser.read(argv)
    operands = parser.operands(args, ["PATTERN"] * (args.patterns is None))
    args.semantics = dialect_of(args.syntax).native.value
    args.target, args.by = target_named(args.to.split(",")), compared_by(args.by, args.groups)
    if args.literal and args.to == "ecma":
        args.form = args.form or "code"
    if args.patterns is not None:
        return _audit(args)
    with searching() as effort:
        translation, verdict = _translate(args, operands[0], "", effort)
    with Deadline(checked_timeout(args.timeout)):
        short = shorter(Port(translation, verdict.rivals), args.target, args.by)
    if args.json:
        brief = short and {
            "translation": short.translation.pattern,
            **asdict(short.translation.answer),
        }
        write_json({"pattern": operands[0], **_data(translation, verdict), "shorter": brief})
    else:
        _check_writable(args, translation)
        _print(args, translation)
        details = _caveats(args, translation, verdict) if verdict.is_proof else verdict.causes()
        details += _of_a_shorter(args, short.translation) if short else []
        for line in (*_notes(args, translation, verdict), verdict.sentence(), *details):
            inform(line)
    return int(args.check and not verdict.is_proof)


def _translate(
    args: argparse.Namespace, written: str, where: str, effort: Effort
) -> tuple[Translation, Verdict]:
    with Deadline(checked_timeout(args.timeout)):
        translation, rivals = port(parsed_from(args, written, where), args.target, args.by, effort)
        source, target = (each.parsed.arguments.dialect for each in (rivals.a, rivals.b))
        verdict = Verdict.of(rivals, [source.title, target.title], translation.answer, effort)
        verdict.others = [each.title for each in args.target.members if each is not args.target]
        for result in _results(args, translation):
            dialect = result.parsed.arguments.dialect
            if dialect.native is not POSIX and not dialect.is_automaton:
                with suppress(LimitError), Budget(_FOR_GROWTH):  # The warning is only advice.
                    _warn_of_growth(result, where)
                break
    return translation, verdict


def _results(args: argparse.Namespace, translation: Translation) -> Iterator[Analysed]:
    return (
        read_back(translation.pattern, translation.flags, m, args.target)
        for m in args.target.members
    )


def _warn_of_growth(result: Analysed, where: str) -> None:
    arguments = result.parsed.arguments
    found = Assessment(result, Call.of(arguments, "search"))
    if found.attack:
        title = arguments.dialect.title
        growth, text = growth_in_words(found.degree), short_form(found.attack.parts)
        problem = f"in {title} a search for this is {growth}, on {text}"
        complain(f"{where}warning: {problem}; `ecmare redos` tells more")


def _data(translation: Translation, verdict: Verdict) -> Record:
    pattern, flags, groups = translation.pattern, translation.flags, translation.groups
    return {"translation": pattern, "flags": flags, "groups": groups, **verdict.data()}


def _written(args: argparse.Namespace, translation: Translation) -> str:
    if args.form == "code":
        return as_code(translation.pattern, translation.flags, args.target)
    return json.dumps(translation.pattern) if args.form == "json" else translation.pattern


def _check_writable(args: argparse.Namespace, translation: Translation) -> None:
    if halves := CharSet.of(_written(args, translation)) & SURROGATES:
        problem = f"the result holds U+{min(halves):04X}, a lone surrogate, which has no UTF-8"
        raise Error(f"{problem}; --as json writes it as an escape")


def _print(args: argparse.Namespace, translation: Translation) -> None:
    written = _written(args, translation)
    print(visible(written) if sys.stdout.isatty() else written)


def _caveats(args: argparse.Namespace, translation: Translation, proof: Verdict) -> list[str]:
    source, results = proof.rivals.a, list(_results(args, translation))
    caveats = [*dict.fromkeys(filter(None, map(on_unicode, [source, *results])))]
    if "g" not in source.parsed.arguments.flags or "g" in translation.flags:
        return caveats
    caveats.append("The flag g is dropped: there the call says whether to find all matches.")
    for result in () if source.root.shortest or proof.rivals.by_test else results:
        title, text = result.parsed.arguments.dialect.title, later_difference(source, result)
        shown = "may differ" if text is None else f"differ on {quoted(text)}"
        if not result.parsed.arguments.dialect.is_javascript:
            caveats.append(
                f"Warning: {title} goes on in another way after an empty match, so later matches {shown}."
            )
    return caveats


def _of_a_shorter(args: argparse.Namespace, short: Translation) -> list[str]:
    if short.answer.witness is not None:
        return [
            f"This is shorter, but differs on {quoted(short.answer.witness)}: {_written(args, short)}"
        ]
    rests = (
        f"This is shorter, but rests on the engine's version of Unicode: {_written(args, short)}"
    )
    return [rests] * short.answer.proved


def _notes(args: argparse.Namespace, translation: Translation, verdict: Verdict) -> list[str]:
    """Return what a user must know to use a translation."""
    notes, flags = [], translation.flags
    old, new = verdict.rivals.a.parsed.tree, verdict.rivals.b.parsed.tree
    printer, is_literal = args.target.portable.printer(), args.form == "code" and args.to == "ecma"
    if flags and len(args.target.members) > 1:
        notes.append(f"In JavaScript, use it with the flag {flags}.")
    elif flags and not is_literal:
        noun = "flags" if len(flags) > 1 else "flag"
        notes.append(f"Use it with the {noun} {flags}.{printer.advice_on(flags)}")
    if moved := [f"{a} is now {b}" for a, b in translation.groups.items() if a != b]:
        notes.append(f"Group {', '.join(moved)}.")
    if lost := [str(n) for n in range(1, old.groups.count + 1) if n not in translation.groups]:
        notes.append(f"Group {', '.join(lost)} is gone.")
    for name, numbers in old.groups.names.items():
        renumbered = {translation.groups[each] for each in numbers if each in translation.groups}
        if unnamed := sorted(renumbered - {*new.groups.names.get(name, ())}):
            notes.append(f"The name {name} is lost from group {' and '.join(map(str, unnamed))}.")
    if sys.stdout.isatty() and not translation.pattern.isprintable():
        notes.append(
            "The control characters, shown here as escapes, are themselves in a pipe or a file."
        )
    classes = (new.source[node.start : node.end] for node in walk(new.root) if type(node) is Set)
    pieces = translation.pattern.replace("-", ""), *classes
    objections = (printer.objection(piece, flags + new.inline_flags) for piece in pieces)
    return notes + list(dict.fromkeys(filter(None, objections)))


def _audit(args: argparse.Namespace) -> int:
    """Print each translation on the line number of its pattern, so that the two lists line up."""
    made: dict[str, tuple[Translation, Verdict]] = {}

    def examine(written: str, where: str) -> Record:
        made[written] = _translate(args, written, where, Effort())
        if not args.json:
            _check_writable(args, made[written][0])
        return _data(*made[written])

    records = audit(args, examine)
    tally = Tally(records, kind_of, KINDS)
    if args.json:
        tally.write_json()
        return tally.exit_code(args.check)
    last = 0
    for record in records:
        print(end="\n" * (record["line"] - 1 - last))
        last = record["line"]
        if "error" in record:
            print()
            continue
        translation, verdict = made[record["pattern"]]
        _print(args, translation)
        lines = _notes(args, translation, verdict)
        for line in lines if verdict.is_proof else [*lines, verdict.sentence(), *verdict.causes()]:
            complain(f"{name_of(args.patterns)}:{record['line']}: {line}")
    inform(tally.summary())
    return tally.exit_code(args.check)
