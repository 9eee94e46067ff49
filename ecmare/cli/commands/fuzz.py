"""`ecmare fuzz`."""

from __future__ import annotations

import argparse
import hashlib
import shlex
from collections.abc import Sequence
from itertools import islice
from math import inf
from pathlib import Path

from ecmare.cli.files import name_of, read_lines
from ecmare.cli.messages import CommandError
from ecmare.cli.options import BareParser
from ecmare.cli.output.differences import as_json, show
from ecmare.cli.output.progress import with_progress
from ecmare.cli.output.terminal import write_json
from ecmare.fuzz.cases import is_allowed, random_cases
from ecmare.fuzz.child import Engine
from ecmare.fuzz.differences import Difference, grouped
from ecmare.fuzz.engines import NAMES, engine_named
from ecmare.fuzz.features import FEATURES, features_named
from ecmare.fuzz.javascript import as_test262
from ecmare.fuzz.protocol import Case, EngineError
from ecmare.fuzz.run import Run
from ecmare.fuzz.vectors import as_vector, read_vectors

_CASES, _SECONDS = 75_000, 90


def _seconds(text: str) -> float:
    if not float(text) > 0:
        raise argparse.ArgumentTypeError("must be more than 0")
    return float(text)


def _parser() -> BareParser:
    epilog = f"ENGINE is one of {', '.join(NAMES)}. The features are {', '.join(FEATURES)}."
    parser = BareParser("fuzz", '(ENGINE | --command "PROGRAM ARGS")', epilog)
    parser.add_argument(
        "--command", help="an adapter, which answers each line of JSON with another"
    )
    parser.add_argument(
        "--without", action="append", default=[], metavar="FEATURE,...", help="leave these out"
    )
    parser.add_argument(
        "--seed", type=int, default=0, metavar="N", help="fixes the cases; default: 0"
    )
    parser.add_count("--cases", default=None, help="stop after this many")
    limits = f"or after this long; by default, {_CASES:,} cases or {_SECONDS} seconds"
    parser.add_argument("--seconds", type=_seconds, metavar="N", help=limits)
    hang = "after which a case is a hang; default: 2"
    parser.add_argument("--timeout", type=_seconds, default=2, metavar="SECONDS", help=hang)
    parser.add_count(
        "--memory", default=256, help="the megabytes that a case may take; default: 256"
    )
    parser.add_file("--save", help="add the cases that differ to this file")
    parser.add_file("--replay", help="run the cases of such a file, and no others")
    parser.add_argument(
        "--test262", metavar="FOLDER", help="write each as a test in that suite's form"
    )
    parser.add_switch("--json", help="write the result as JSON")
    return parser


def main(argv: list[str]) -> int:
    parser = _parser()
    args = parser.read(argv)
    command, lacking = _engine(parser, args)
    without = features_named([*lacking, *",".join(args.without).split(",")])
    replayed = None if args.replay is None else _saved(args.replay)
    # A file or a folder that will not do must be refused now, and not after a long run.
    if args.save is not None:
        _save(args.save, [])
    if args.test262 is not None:
        Path(args.test262).mkdir(parents=True, exist_ok=True)
    if replayed is None and not args.cases and not args.seconds:
        args.cases, args.seconds = _CASES, _SECONDS
    with Engine(command, args.memory) as engine:
        run = Run(engine, args.timeout, without, args.seconds or inf)
        try:
            _carry_out(run, replayed, args)
        except (KeyboardInterrupt, EngineError):
            engine.stop()
            if run.differences:
                _report(run, args)
            raise
    _report(run, args)
    return int(bool(run.differences))


def _engine(parser: BareParser, args: argparse.Namespace) -> tuple[list[str], tuple[str, ...]]:
    if args.command is None:
        return engine_named(*parser.operands(args, ["ENGINE"]))
    if args.operands:
        parser.error("give ENGINE or --command, not both; quote a command that has arguments")
    try:
        return shlex.split(args.command) or parser.error("--command is empty"), ()
    except ValueError as error:
        parser.error(f"--command: {str(error).lower()}")


def _carry_out(run: Run, replayed: list[Case] | None, args: argparse.Namespace) -> None:
    if replayed is None:
        run.probe()
        cases, total, test = random_cases(args.seed, run.without), args.cases, run.test
    else:
        allowed = [case for case in replayed if is_allowed(case, run.without)]
        cases, total, test = iter(allowed), len(allowed), run.replay
    for case in with_progress(islice(cases, args.cases), total, "Fuzzing"):
        if run.is_over:
            break
        test(case)


def _report(run: Run, args: argparse.Namespace) -> None:
    is_replay = args.replay is not None
    differences = run.differences if is_replay else grouped(run.differences)
    seed = None if is_replay else args.seed
    if args.save is not None:
        _save(args.save, differences)
    for each in differences if args.test262 is not None else ():
        name = f"{each.kind}-{hashlib.sha256(each.case.request()).hexdigest()[:10]}.js"
        Path(args.test262, name).write_text(as_test262(each), encoding="ascii")
    if args.json:
        write_json(as_json(differences, run, seed))
    else:
        show(differences, run, seed)


def _saved(path: str) -> list[Case]:
    return read_vectors(read_lines(path, None), name_of(path))


def _save(path: str, differences: Sequence[Difference]) -> None:
    """Add to the file, in place of overwriting it. It must hold only cases."""
    if path == "-":
        raise CommandError("--save needs a file; for standard output, use --json")
    with open(path, "a+b") as file:
        known = set(_saved(path))
        file.seek(0)
        old = file.read()
        if b"\0" in old:
            raise CommandError(f"{path}: cases are saved as UTF-8, and this file is UTF-16")
        lines = [as_vector(each) + "\n" for each in differences if each.case not in known]
        gap = "\n" * bool(lines and old and not old.endswith(b"\n"))
        file.write((gap + "".join(lines)).encode())
