"""Check `ecmare audit` on real source: against known sites, by timing, and beside two other tools.

    pip install regexploit && npm install --prefix MODULES recheck
    python -m bench.audit FOLDER [--sites FILE] [--regexploit] [--recheck MODULES] [--show]

A slow finding is confirmed if, once its text makes the real call take 10 ms, 4 times as much of it takes
at least 8 times as long. FILE has a JSON object a line: a `package`, which is a folder of FOLDER, a `file`
in that, its first and last `lines`, and whether the site is `slow`.
"""

from __future__ import annotations

import argparse
import json
import re
import signal
import subprocess
import sys
import time
import warnings
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import ceil, inf
from pathlib import Path
from typing import Any

import ecmare
from bench.redos import ask_node
from ecmare.analysis.redos.attacks import pumped
from ecmare.audit.reading import read_files

_LONGEST = 1 << 22
#: A file and a line.
Alarm = tuple[str, int]


def _seconds_in_re(finding: dict[str, Any], n: int) -> float:
    def interrupt(*_: object) -> None:
        raise TimeoutError

    given: Any = (lambda text: text.encode("latin-1")) if finding["bytes"] else str
    flags = sum(getattr(re, letter.upper()) for letter in finding["flags"])
    with warnings.catch_warnings(action="ignore"):
        call = getattr(re.compile(given(finding["pattern"]), flags), finding["method"])
    text, start = given(pumped(finding["text"], n)), time.process_time()
    signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.5)
    try:
        found = call(text, finding["offset"])
        deque(found if finding["method"] == "finditer" else (), maxlen=0)
    except TimeoutError:
        return inf
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    return time.process_time() - start


def _shows_in_re(finding: dict[str, Any]) -> bool:
    n = 4
    while n * len("".join(finding["text"])) < _LONGEST:
        if (seconds := _seconds_in_re(finding, n)) >= 0.01:
            return _seconds_in_re(finding, 4 * n) >= 8 * seconds
        n = ceil(n * 1.4)
    return False


def unconfirmed(findings: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    scripts = [each for each in findings if each["syntax"] == "ecma"]
    jobs = [
        [each[key] for key in ("pattern", "flags", "text", "method", "offset")] for each in scripts
    ]
    seen = ask_node("time", request=jobs)
    unseen = [each for each, shows in zip(scripts, seen, strict=True) if not shows]
    return unseen + [
        each for each in findings if each["syntax"] == "python" and not _shows_in_re(each)
    ]


def by_regexploit(paths: Sequence[str]) -> Iterator[Alarm]:
    for path in paths:
        program = Path(sys.executable).with_name(
            "regexploit-py" if path.endswith(".py") else "regexploit-js"
        )
        output = subprocess.run([program, path], capture_output=True, text=True).stdout
        yield from (
            (path, int(line))
            for line in re.findall(r"^Vulnerable regex in .* #(\d+)", output, re.M)
        )


def by_recheck(paths: Sequence[str], rows: list[dict[str, Any]], modules: Path) -> Iterator[Alarm]:
    """It reads no source and only JavaScript's syntax, so it gets ecmare's patterns, translated."""
    places, request = [], []
    for place, (pattern, flags, syntax) in read_files(paths).uses:
        if any(_holds(row, (place.path, place.line)) for row in rows):
            with suppress(ecmare.Error):
                text = pattern if isinstance(pattern, str) else pattern.decode("latin-1")
                if syntax == "python":
                    ascii_flags = (
                        flags.replace("u", "") + "a"
                    )  # Or `\w` would be a very large class.
                    ported = ecmare.translate(text, ascii_flags, source=syntax, target="ecma")
                    text, flags = ported.pattern, ported.flags
                places.append((place.path, place.line))
                request.append({"pattern": text, "flags": flags})
    verdicts = ask_node("recheck", str(modules.resolve()), request=request)
    return (place for place, (kind, *_) in zip(places, verdicts, strict=True) if kind == "alarm")


def _holds(row: dict[str, Any], alarm: Alarm) -> bool:
    return bool(alarm[0] == row["path"] and row["lines"][0] <= alarm[1] <= row["lines"][1])


def score(name: str, alarms: Sequence[Alarm], rows: list[dict[str, Any]]) -> None:
    for is_slow, kind in ((True, "slow sites"), (False, "others")):
        some = [row for row in rows if row["slow"] == is_slow]
        flagged = sum(any(_holds(row, alarm) for alarm in alarms) for row in some)
        print(f"{name} flags {flagged} of {len(some)} {kind}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sites", type=Path)
    parser.add_argument("--regexploit", action="store_true")
    parser.add_argument("--recheck", type=Path, metavar="MODULES")
    parser.add_argument(
        "--show", action="store_true", help="list the findings that are not confirmed"
    )
    args = parser.parse_args()
    start, command = time.perf_counter(), [sys.executable, "-m", "ecmare", "audit", "--json"]
    report = json.loads(subprocess.run([*command, args.folder], stdout=subprocess.PIPE).stdout)
    print(
        f"{time.perf_counter() - start:.0f} s: {report['summary']}; {len(report['unread'])} unread"
    )
    slow = [each for each in report["findings"] if each["rule"] == "slow"]
    unseen = unconfirmed(slow)
    print(f"{len(slow) - len(unseen)} of {len(slow)} slow findings are confirmed by timing")
    print(f"{sum(bool(each['rewrite']) for each in slow)} have a rewrite", flush=True)
    for each in unseen if args.show else ():
        print(
            *(each[key] for key in ("path", "line", "message")),
            ascii(each["pattern"])[:200],
            each["text"],
        )
    rows = list(map(json.loads, args.sites.read_text("utf-8").splitlines())) if args.sites else []
    for row in rows:
        row["path"] = (args.folder / row["package"] / row["file"]).as_posix()
    paths = sorted({row["path"] for row in rows})
    if rows:
        score("ecmare", [(each["path"], each["line"]) for each in slow], rows)
    if args.regexploit:
        score("regexploit", list(by_regexploit(paths)), rows)
    if args.recheck:
        score("recheck", list(by_recheck(paths, rows, args.recheck)), rows)


if __name__ == "__main__":
    main()
