"""Going through a file of patterns, where one bad line must not stop the rest."""

from __future__ import annotations

import argparse
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

from ecmare.cli.files import name_of, read_lines
from ecmare.cli.messages import CommandError, complain
from ecmare.cli.output.progress import with_progress
from ecmare.cli.output.terminal import counted, say, write_json
from ecmare.support.display import shortened, visible
from ecmare.support.errors import Error

Record = dict[str, Any]


def audit(args: argparse.Namespace, examine: Callable[[str, str], Record]) -> list[Record]:
    """Return a record for each pattern of `--patterns`: what `examine` found, or an `error`.

    `examine` gets a pattern as it was written, and a prefix for warnings, such as "list.txt:3: ".
    """
    records, lines = [], read_lines(args.patterns, args.encoding)
    if not lines:
        raise CommandError(f"{name_of(args.patterns)}: there are no patterns")
    for number, written in with_progress(lines, len(lines), "Patterns"):
        where = f"{name_of(args.patterns)}:{number}: "
        try:
            findings = examine(written, where)
        except Error as error:
            complain(f"{where}{error}")
            findings = {"error": str(error)}
        records.append({"line": number, "pattern": written, **findings})
    return records


def show_line(record: Record) -> None:
    say((f"line {record['line']}: ", "bold"), visible(shortened(record["pattern"])))


class Tally(Counter[str]):
    """Counts an audit's records by kind. `phrases` maps each kind to its words in the summary."""

    def __init__(
        self, records: list[Record], kind_of: Callable[[Record], str], phrases: Mapping[str, str]
    ) -> None:
        super().__init__(dict.fromkeys([*phrases, "errors"], 0))
        self.update("errors" if "error" in record else kind_of(record) for record in records)
        self._records, self._phrases = records, phrases

    def write_json(self, **more: object) -> None:
        summary = {"patterns": len(self._records), **self}
        write_json({"summary": summary, **more, "results": self._records})

    def summary(self) -> str:
        counts = "".join(f"{self[kind]:,} {phrase}, " for kind, phrase in self._phrases.items())
        return f"{counted(len(self._records), 'pattern')}: {counts}{counted(self['errors'], 'bad pattern')}"

    def exit_code(self, check: bool) -> int:
        """Return 2 after a bad pattern, and under `--check` 1 unless all are proved the same."""
        return 2 if self["errors"] else int(check and self["same"] < len(self._records))
