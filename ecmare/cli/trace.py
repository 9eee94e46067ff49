"""`ecmare trace`."""

from __future__ import annotations

from dataclasses import asdict

from ecmare.analysis.traces import Event, Trace, trace
from ecmare.cli import pages
from ecmare.cli.options import Parser, parsed_from, positive
from ecmare.cli.reports import group_summary, match_data
from ecmare.cli.terminal import Cell, say, table, write_json
from ecmare.support.display import quoted, shortened, visible
from ecmare.support.interface import POSIX

_STYLES = {"fail": "red", "backtrack": "yellow", "match": "bold green", "attempt": "bold", "": ""}


def main(argv: list[str]) -> int:
    parser = Parser("trace", "PATTERN TEXT")
    parser.add_semantics()
    parser.add_argument(
        "--max-steps",
        type=positive,
        default=1000,
        metavar="N",
        help="cut the trace at N lines (1000)",
    )
    parser.add_argument(
        "--html", metavar="FILE", help="write a page on which to step through the trace"
    )
    args = parser.read(argv)
    written, text = parser.operands(args, ["PATTERN", "TEXT"])
    parsed = parsed_from(args, written)
    arguments, traced = parsed.arguments, trace(parsed, text, args.max_steps)
    ending = f"Result: {group_summary(traced.match, 0)}."
    if traced.is_cut:
        ending = f"The trace is cut at {args.max_steps} steps; --max-steps raises that. {ending}"
    if args.html:
        pages.write_trace(args.html, arguments, traced, ending)
    if args.json:
        write_json(
            {
                "steps": list(map(asdict, traced.events)),
                "cut": traced.is_cut,
                "match": match_data(traced.match),
            }
        )
        return 0
    if arguments.semantics is POSIX:
        table(
            [
                ["at", "after", "", "left to match"],
                *(_derivative_row(traced, e) for e in traced.events),
            ]
        )
    else:
        heading = ["at", "section", "steps", "", "pattern", "captures", "algorithm"]
        table([heading, *(_step_row(traced, event) for event in traced.events)])
    say(ending)
    return 0


def _derivative_row(traced: Trace, event: Event) -> list[Cell]:
    read = quoted(traced.text[event.position - 1]) if event.position else ""
    return [str(event.position), read, (event.kind, _STYLES[event.kind]), event.title]


def _step_row(traced: Trace, event: Event) -> list[Cell]:
    steps = event.steps[0] + f"-{event.steps[-1]}" * (len(event.steps) > 1)
    part = visible(shortened(traced.source[slice(*event.span)], 24)) if event.span else ""
    captures = " ".join(
        f"{n}={span[0]}-{span[1]}" for n, span in enumerate(event.captures, 1) if span
    )
    kind = event.kind, _STYLES[event.kind]
    return [
        str(event.position),
        event.section,
        steps,
        kind,
        part,
        shortened(captures, 40),
        event.title,
    ]
