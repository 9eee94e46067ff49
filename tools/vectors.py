"""Make the public test vectors from checkouts of the projects that they come from.

    python -m tools.vectors ../shared --test262 DIR --regex-tdfa DIR --json-schema DIR

Each source is optional. The tests look in ../shared, or in the folder that ECMARE_SHARED names.
ecmare computes none of the expected answers. Those for Test262 are recorded from V8, in the tests
that V8 passes.
"""

from __future__ import annotations

import argparse
import gzip
import json
import re
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from test262.host import Host, check_host
from test262.suite import Case, SuiteError, find_tests
from test262.verdicts import SKIPPED_FEATURE

Row = dict[str, Any]

#: A test that loops over thousands of characters gives only this many rows of each kind.
_MOST_ROWS_A_TEST = 40
#: The tests that match a text made of whole ranges of code points.
_SWEEPS = re.compile(r"CharacterClassEscapes/|property-escapes/generated/[^/]*$")
#: Each file of the JSON Schema Test Suite that is about regexes, under tests/draft2020-12.
_SCHEMA_FILES = (
    *("pattern", "patternProperties", "optional/ecmascript-regex", "optional/non-bmp-regex"),
    *("optional/format/regex", "optional/format/ecmascript-regex"),
)


def from_test262(checkout: Path, folder: Path) -> None:
    rows: dict[str, list[Row]] = {"exec": [], "syntax": [], "sweeps": []}
    for name, log in _logs(checkout):
        rows["syntax"] += ({"test": name, **check} for check in _sampled(log["checks"]))
        if _SWEEPS.search(name):
            rows["sweeps"] += _sweeps(name, log)
        else:
            rows["exec"] += (
                _search(name, each, log["texts"]) for each in _sampled(log["searches"])
            )
    for kind, some in rows.items():
        _write(folder / f"test262-{kind}.jsonl.gz", some)


def _logs(checkout: Path) -> Iterator[tuple[str, Row]]:
    """Yield the name of each test that V8 passes, and what V8 was asked in it."""
    names, host = find_tests(checkout), Host()
    check_host()
    try:
        for name in names:
            case = Case.load(checkout, name)
            if SKIPPED_FEATURE not in case.features:
                done = host.record(case.job(case.modes()[0]), timeout=600)
                if case.problem(done["thrown"]) is None:
                    yield name, done["log"]
    finally:
        host.close()


def _sampled(rows: Iterable[Row]) -> list[Row]:
    distinct = list({json.dumps(row): row for row in rows}.values())
    return distinct[:: -(-len(distinct) // _MOST_ROWS_A_TEST) or 1]


def _search(name: str, search: Row, texts: Sequence[str]) -> Row:
    named = {"named": dict(search["named"])} if search["named"] else {}
    given = {key: search[key] for key in ("pattern", "flags", "start", "spans")}
    return {"test": name, "input": texts[search["text"]], **given, **named}


def _sweeps(name: str, log: Row) -> Iterator[Row]:
    for number, text in enumerate(log["texts"]):
        searches = (each for each in log["searches"] if each["text"] == number)
        checks = [
            {"pattern": each["pattern"], "flags": each["flags"], "matches": bool(each["spans"])}
            for each in searches
        ]
        yield {"test": name, "ranges": list(_ranges(text)), "checks": checks}


def _ranges(text: str) -> Iterator[tuple[int, int]]:
    for _, run in groupby(enumerate(map(ord, text)), lambda pair: pair[1] - pair[0]):
        points = [point for _, point in run]
        yield points[0], points[-1]


def from_regex_tdfa(checkout: Path, folder: Path) -> None:
    paths = sorted((checkout / "test" / "cases").glob("*.txt"))
    if not paths:
        raise SuiteError(f"{checkout} is not a checkout of regex-tdfa: it has no test/cases/*.txt")
    _write(folder / "posix-submatch.jsonl", [row for path in paths for row in _posix_cases(path)])


def _posix_cases(path: Path) -> Iterator[Row]:
    """Yield the cases in one of regex-tdfa's files.

    A line is a number, a pattern, a text and spans. A negative number marks an answer that is wrong
    on purpose, and is left out. Every case gets the flag i, as regex-tdfa's runner ignores case.
    """
    pattern = ""
    for line in filter(str.strip, path.read_text(encoding="utf-8").splitlines()):
        number, written, text, answer = line.split()
        pattern = pattern if written == "SAME" else written
        pairs = re.findall(r"\((-?[\d?]+),(-?[\d?]+)\)", answer)
        spans = [[int(start), int(end)] if start.isdigit() else None for start, end in pairs]
        if not number.startswith("-"):
            text = "" if text == "NULL" else text
            row = {"pattern": pattern, "flags": "i", "input": text, "spans": spans or None}
            yield {"case": f"{path.stem}/{int(number)}", **row}


def from_json_schema(checkout: Path, folder: Path) -> None:
    (folder / "json-schema").mkdir(exist_ok=True)
    for name in _SCHEMA_FILES:
        flat = name.removeprefix("optional/").replace("/", "-")
        source = checkout / "tests" / "draft2020-12" / f"{name}.json"
        shutil.copyfile(source, folder / "json-schema" / f"{flat}.json")
    print(f"{folder / 'json-schema'}: {len(_SCHEMA_FILES)} files")


def _write(path: Path, rows: Sequence[Row]) -> None:
    data = "".join(json.dumps(row) + "\n" for row in rows).encode()
    path.write_bytes(gzip.compress(data, mtime=0) if path.suffix == ".gz" else data)
    print(f"{path}: {len(rows):,} rows")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path, help="gets a folder named vectors")
    makers = {
        "test262": from_test262,
        "regex-tdfa": from_regex_tdfa,
        "json-schema": from_json_schema,
    }
    for name in makers:
        parser.add_argument(f"--{name}", dest=name, type=Path, metavar="DIR")
    args = vars(parser.parse_args())
    if not any(args[name] for name in makers):
        parser.error("name at least one checkout")
    try:
        (args["folder"] / "vectors").mkdir(parents=True, exist_ok=True)
        for name, make in makers.items():
            if args[name]:
                make(args[name], args["folder"] / "vectors")
    except (SuiteError, OSError) as error:
        print(f"vectors: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
