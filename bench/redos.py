"""`worst_case` on real patterns, beside recheck, with each alarm timed in V8.

    npm install --prefix FOLDER recheck
    python -m bench.redos PATTERNS [--recheck FOLDER] [--show]

PATTERNS has a JSON object a line: a `pattern`, its `flags`, and what is `known` of it, "superlinear",
"linear" or null. An alarm is a verdict of superlinear, with an attack text. It shows in V8 if, once
that text is long enough to take 10 ms, 4 times as much of it takes at least 8 times as long.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import ecmare
from ecmare.support.nodejs import HOW_TO_GET_NODE, find_node

_SCRIPT = Path(__file__).with_name("redos.js")


class Verdict(NamedTuple):
    #: "proved" safe, "guessed" safe by recheck's fuzzer, "alarm" or "unknown".
    kind: str
    #: The attack text in parts. Those at odd indices are repeated to make it longer.
    parts: Sequence[str]
    seconds: float


def ask_node(*words: str, request: object) -> Any:
    node = find_node()
    if node is None:
        raise SystemExit(HOW_TO_GET_NODE)
    return json.loads(
        subprocess.check_output([node, _SCRIPT, *words], input=json.dumps(request).encode())
    )


def ours(row: dict[str, Any]) -> Verdict:
    start = time.perf_counter()
    worst = ecmare.worst_case(row["pattern"], row["flags"], method="search")
    kind = {"linear": "proved", "unknown": "unknown"}.get(worst.growth, "alarm")
    return Verdict(kind, worst._parts, time.perf_counter() - start)


def report(name: str, rows: list[dict[str, Any]], verdicts: list[Verdict], show: bool) -> None:
    pairs = list(zip(rows, verdicts, strict=True))
    alarms = [(row, verdict) for row, verdict in pairs if verdict.kind == "alarm"]
    seen = ask_node("time", request=[[row["pattern"], row["flags"], v.parts] for row, v in alarms])
    groups = {
        kind: [pair for pair in pairs if pair[1].kind == kind]
        for kind in ("proved", "guessed", "alarm", "unknown")
    }
    oddities = {
        "alarms that do not show in V8": [
            pair for pair, shows in zip(alarms, seen, strict=True) if not shows
        ],
        "alarms on what is known to be linear": [
            pair for pair in alarms if pair[0]["known"] == "linear"
        ],
        "missed, of what is known to be superlinear": [
            pair for pair in pairs if pair[0]["known"] == "superlinear" and pair[1].kind != "alarm"
        ],
    }
    times = [verdict.seconds for verdict in verdicts]
    print(f"{name}: {sum(times) / len(times):.3f} s a pattern, and at most {max(times):.1f} s")
    for kind, members in (groups | oddities).items():
        print(f"{len(members):6} {kind}")
        for row, verdict in members if show and (kind in oddities or kind == "unknown") else ():
            print(f"         /{row['pattern']}/{row['flags']} {verdict}"[:400])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("patterns", type=Path)
    parser.add_argument("--recheck", type=Path, metavar="FOLDER")
    parser.add_argument("--show", action="store_true", help="list the patterns that need a look")
    args = parser.parse_args()
    rows = list(map(json.loads, args.patterns.read_text(encoding="utf-8").splitlines()))
    report("ecmare", rows, list(map(ours, rows)), args.show)
    if args.recheck:
        theirs = ask_node("recheck", str(args.recheck.resolve()), request=rows)
        report("recheck", rows, [Verdict(*each) for each in theirs], args.show)


if __name__ == "__main__":
    main()
