"""Going through a file of patterns, where one bad line must not stop the rest."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import Any

from ecmare.api.parsed import Parsed
from ecmare.cli.files import name_of, read_lines
from ecmare.cli.messages import CommandError, complain
from ecmare.cli.options import parsed_from
from ecmare.cli.terminal import with_progress
from ecmare.support.errors import Error

Record = dict[str, Any]


def audit(args: argparse.Namespace, examine: Callable[[Parsed], Record]) -> list[Record]:
    """Return a record for each pattern of `--patterns`: what `examine` found, or an `error`."""
    records, lines = [], read_lines(args.patterns, args.encoding)
    if not lines:
        raise CommandError(f"{name_of(args.patterns)}: there are no patterns")
    for number, written in with_progress(lines, "Patterns"):
        where = f"{name_of(args.patterns)}:{number}: "
        try:
            findings = examine(parsed_from(args, written, where))
        except Error as error:
            complain(f"{where}{error}")
            findings = {"error": str(error)}
        records.append({"line": number, "pattern": written, **findings})
    return records
