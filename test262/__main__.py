"""Run the regular expression tests of a Test262 checkout on ecmare."""

from __future__ import annotations

import argparse
import json
import os
import sys
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict
from functools import partial
from pathlib import Path

from rich.console import Console
from rich.progress import track

import ecmare
from test262.host import check_host
from test262.referee import Settings
from test262.suite import SuiteError, find_tests
from test262.verdicts import STATUSES, SYNTAX_ONLY, Verdict, judge_in_worker


def _arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m test262", description=__doc__)
    add = parser.add_argument
    add("suite", type=Path, metavar="SUITE", help="a checkout of tc39/test262")
    add(
        "--engine",
        default="auto",
        help="auto (the default), spec, or another that ecmare.compile takes",
    )
    add("--parser", default="native", help="native (the default) or regexp-tree")
    add("--semantics", default="ecma", help="ecma (the default) or posix")
    add(
        "--filter",
        action="append",
        metavar="TEXT",
        help="run only paths that hold TEXT; may be repeated",
    )
    add("--jobs", type=int, default=os.cpu_count(), metavar="N", help="tests to run at once")
    add("--sweeps", action="store_true", help="on spec, also run the sweeps over all of Unicode")
    add(
        "--timeout",
        type=float,
        default=Settings.timeout,
        metavar="SECONDS",
        help="for each run of a test",
    )
    add("--json", type=Path, metavar="FILE", help="write the counts and each test's result")
    args = parser.parse_args(argv)
    if args.jobs < 1:
        parser.error("--jobs must be at least 1")
    return args


def _run(args: argparse.Namespace) -> list[Verdict]:
    probe = ecmare.compile(
        "", engine=args.engine, parser=args.parser, semantics=args.semantics, timeout=args.timeout
    )
    check_host()
    sweeps = args.sweeps or args.engine != "spec"
    settings = Settings(args.engine, args.parser, probe.semantics, sweeps, args.timeout)
    names = [
        n
        for n in find_tests(args.suite)
        if any(text in f"test/{n}" for text in args.filter or [""])
    ]
    if not names:
        raise SuiteError("no test was selected")
    console = Console(stderr=True)
    with ProcessPoolExecutor(args.jobs) as pool:
        verdicts = pool.map(partial(judge_in_worker, args.suite, settings), names)
        return list(
            track(verdicts, "Test262", len(names), console=console, disable=not console.is_terminal)
        )


def main(argv: Sequence[str] | None = None) -> int:
    args = _arguments(argv)
    try:
        verdicts = _run(args)
        tally = Counter(verdict.status for verdict in verdicts)
        counts = {status: tally[status] for status in STATUSES}
        for verdict in verdicts:
            if verdict.status == "failed":
                print(f"FAILED {verdict.test}: {verdict.detail[:200]!a}")
        for cause, count in Counter(v.cause for v in verdicts if v.cause).most_common():
            print(f"{count} failed by {cause}")
        syntax_only = sum(verdict.detail == SYNTAX_ONLY for verdict in verdicts)
        print(f"{syntax_only} of those that passed asked only whether patterns are valid")
        print(", ".join(f"{count} {status}" for status, count in counts.items()))
        if args.json:
            args.json.write_text(
                json.dumps({**counts, "tests": list(map(asdict, verdicts))}, indent=1)
            )
    except (SuiteError, ecmare.Error, OSError) as error:
        print(f"test262: {error}", file=sys.stderr)
        return 2
    return int(counts["failed"] > 0)


if __name__ == "__main__":
    sys.exit(main())
