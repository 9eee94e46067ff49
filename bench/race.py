"""Time ecmare beside other engines, in one run.

    pip install corvus-regex-ecma262 regress rurex google-re2
    python -m bench.race [TEXTS] [--workloads FILE] [--chart FILE]

Each figure is the best of several runs, after compiling. An engine counts on a workload only where
it gives the same answer as ecmare, and the run stops if V8 does not. The cold figure is one first
pass with compiling included.
"""

from __future__ import annotations

import argparse
from contextlib import suppress
from pathlib import Path
from statistics import geometric_mean

from bench.chart import chart
from bench.peers import ENGINES, Run, comparable, time_v8
from bench.timing import best, seconds
from bench.workloads import Workload, listed_workloads, own_workloads

#: Seconds, by engine.
Row = dict[str, float]
_PAIRS = [
    *(("ecmare", peer) for peer in ("re", "corvus", "regress", "rurex", "V8")),
    ("ecmare-posix", "re2-posix"),
    ("ecmare-cold", "re-cold"),
]


def race(workload: Workload, names: list[str], v8: tuple[float, int] | None) -> Row:
    lines = workload.text.split("\n")
    runs: dict[str, Run] = {}
    answers: dict[str, object] = {}
    row: Row = {}
    for name in names:

        def first_pass(name: str = name) -> None:
            runs[name] = ENGINES[name](workload, lines)
            answers[name] = runs[name]()

        with suppress(Exception):
            row[f"{name}-cold"] = seconds(first_pass)
    ours = {
        name: answers.get("ecmare-posix" if name.endswith("posix") else "ecmare")
        for name in answers
    }
    right = [name for name, answer in answers.items() if answer == ours[name]]
    row = {f"{name}-cold": row[f"{name}-cold"] for name in right}
    row |= dict(zip(right, best(*(runs[name] for name in right)), strict=True))
    if v8 and "ecmare" in answers:
        if v8[1] != comparable(answers["ecmare"]):
            raise SystemExit(f"ecmare and V8 give different answers on {workload.name}")
        row["V8"] = v8[0]
    return row


def summarise(table: dict[str, Row]) -> None:
    for ours, theirs in _PAIRS:
        ratios = {
            name: row[theirs] / row[ours]
            for name, row in table.items()
            if {ours, theirs} <= set(row)
        }
        if ratios:
            worst = min(ratios, key=ratios.__getitem__)
            print(
                f"{ours} runs at {geometric_mean(ratios.values()):.2f} x the speed of {theirs} "
                f"(geometric mean of {len(ratios)}); least {ratios[worst]:.2f} x, on {worst}"
            )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument(
        "texts", nargs="?", type=Path, help="a folder of UTF-8 texts, plain or gzipped"
    )
    parser.add_argument(
        "--workloads", type=Path, help="a JSON-lines file to run instead of our patterns"
    )
    parser.add_argument("--only", default="", help="run the workloads whose name holds this")
    parser.add_argument("--engines", default=",".join(ENGINES))
    parser.add_argument("--chart", type=Path, help="write an SVG chart")
    args = parser.parse_args()
    if args.texts and not args.texts.is_dir():
        parser.error(f"{args.texts} is not a folder")
    if args.workloads:
        every = listed_workloads(args.workloads, args.texts or args.workloads.parent)
    else:
        every = own_workloads(args.texts)
    workloads = [workload for workload in every if args.only in workload.name]
    names = args.engines.split(",")
    columns, table = [*names, "V8"], {}
    print(f"{'ms':22}" + "".join(f"{name:>13}" for name in columns))
    for workload in workloads:
        row = table[workload.name] = race(workload, names, next(iter(time_v8([workload])), None))
        cells = (f"{row[name] * 1000:13.3f}" if name in row else f"{'-':>13}" for name in columns)
        print(f"{workload.name:22}" + "".join(cells), flush=True)
    summarise(table)
    if args.chart:
        args.chart.write_text(chart(table), encoding="utf-8")


if __name__ == "__main__":
    main()
