"""`ecmare translate`."""

from __future__ import annotations

import argparse
import sys
import unicodedata
from contextlib import suppress

from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.redos.assessment import Assessment
from ecmare.analysis.redos.calls import Call
from ecmare.analysis.redos.wording import growth_in_words, short_form
from ecmare.analysis.translate.translation import Translation, port, rests_on_unicode_version
from ecmare.cli.files import name_of
from ecmare.cli.messages import complain, inform
from ecmare.cli.options import Parser, parsed_from
from ecmare.cli.output.progress import searching
from ecmare.cli.output.terminal import write_json
from ecmare.cli.output.verdicts import KINDS, Verdict, kind_of
from ecmare.cli.pattern_lists import Record, Tally, audit
from ecmare.support.display import visible
from ecmare.support.errors import LimitError
from ecmare.support.interface import POSIX
from ecmare.support.limits import Budget, Deadline, checked_timeout
from ecmare.syntax.dialects import DIALECTS, dialect_of
from ecmare.syntax.ecma.literals import literal_body
from ecmare.syntax.tree import Set, walk

#: The `Budget` for finding whether a translation can hang a backtracker: a second or two.
_FOR_GROWTH = 40_000


def main(argv: list[str]) -> int:
    usage = "(PATTERN | --patterns FILE) [--from D] --to D"
    epilog = (
        "The translation goes to standard output. Its flags and the verdict go to standard error."
    )
    parser = Parser("translate", usage, epilog, syntaxes=DIALECTS, also=["--from"])
    parser.add_argument("--to", choices=DIALECTS, required=True)
    parser.add_switch("--groups", help="the groups must be the same too")
    parser.add_audit("exit with code 1 unless it is proved to be the same")
    args = parser.read(argv)
    operands = parser.operands(args, ["PATTERN"] * (args.patterns is None))
    args.semantics = dialect_of(args.syntax).native.value
    if args.patterns is not None:
        return _audit(args)
    with searching() as effort:
        translation, verdict = _translate(args, operands[0], "", effort)
    if args.json:
        write_json({"pattern": operands[0], **_data(translation, verdict)})
    else:
        _print(args, translation)
        details = _caveats(verdict) if verdict.is_proof else verdict.causes()
        for line in (*_notes(args, translation, verdict), verdict.sentence(), *details):
            inform(line)
    return int(args.check and not verdict.is_proof)


def _translate(
    args: argparse.Namespace, written: str, where: str, effort: Effort
) -> tuple[Translation, Verdict]:
    source, target = dialect_of(args.syntax), dialect_of(args.to)
    with Deadline(checked_timeout(args.timeout)):
        translation, rivals = port(parsed_from(args, written, where), target, args.groups, effort)
        names = [source.title, target.title]
        verdict = Verdict.of(rivals, names, translation.answer, effort)
        if target.native is not POSIX:
            with suppress(LimitError), Budget(_FOR_GROWTH):  # The warning is only advice.
                _warn_of_growth(rivals.b, where)
    return translation, verdict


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


def _is_literal(args: argparse.Namespace) -> bool:
    return bool(args.literal) and dialect_of(args.to).is_javascript


def _print(args: argparse.Namespace, translation: Translation) -> None:
    pattern, flags = translation.pattern, translation.flags
    written = f"/{literal_body(pattern)}/{flags}" if _is_literal(args) else pattern
    print(visible(written) if sys.stdout.isatty() else written)


def _caveats(proof: Verdict) -> list[str]:
    if not any(map(rests_on_unicode_version, (proof.rivals.a, proof.rivals.b))):
        return []
    version = unicodedata.unidata_version
    return [f"This Python has Unicode {version}, so the proof leaves out newer characters."]


def _notes(args: argparse.Namespace, translation: Translation, verdict: Verdict) -> list[str]:
    """Return what a user must know to use a translation."""
    notes, flags = [], translation.flags
    old, new = verdict.rivals.a.parsed.tree, verdict.rivals.b.parsed.tree
    printer = dialect_of(args.to).printer()
    if flags and not _is_literal(args):
        noun = "flags" if len(flags) > 1 else "flag"
        notes.append(f"Use it with the {noun} {flags}.{printer.advice_on(flags)}")
    if moved := [f"{a} is now {b}" for a, b in translation.groups.items() if a != b]:
        notes.append(f"Group {', '.join(moved)}.")
    for name, numbers in old.groups.names.items():
        renumbered = {translation.groups[number] for number in numbers}
        if unnamed := sorted(renumbered - {*new.groups.names.get(name, ())}):
            notes.append(f"The name {name} is lost from group {' and '.join(map(str, unnamed))}.")
    if sys.stdout.isatty() and not translation.pattern.isprintable():
        notes.append(
            "The control characters, shown here as escapes, are themselves in a pipe or a file."
        )
    classes = (new.source[node.start : node.end] for node in walk(new.root) if type(node) is Set)
    pieces = translation.pattern.replace("-", ""), *classes
    objections = (printer.objection(piece, flags) for piece in pieces)
    return notes + list(dict.fromkeys(filter(None, objections)))


def _audit(args: argparse.Namespace) -> int:
    """Print each translation on the line number of its pattern, so that the two lists line up."""
    made: dict[str, tuple[Translation, Verdict]] = {}

    def examine(written: str, where: str) -> Record:
        made[written] = _translate(args, written, where, Effort())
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
