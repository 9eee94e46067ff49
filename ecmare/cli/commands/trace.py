"""`ecmare trace`."""

from __future__ import annotations

import json
from dataclasses import asdict, replace

from ecmare.analysis.tracing.brief_traces import brief
from ecmare.analysis.tracing.traces import Event, Trace, trace
from ecmare.cli.messages import CommandError
from ecmare.cli.options import Parser, parsed_from
from ecmare.cli.output import pages
from ecmare.cli.output.reports import group_summary, match_data
from ecmare.cli.output.terminal import Cell, room_beside, say, table, write_json
from ecmare.support.display import quoted, shortened, visible
from ecmare.support.interface import ECMA
from ecmare.support.limits import in_time

_STYLES = {"fail": "red", "backtrack": "yellow", "match": "bold green", "attempt": "bold", "": ""}
#: A brief line stands for fewer of the standard's steps than this, as a rule.
_STEPS_PER_LINE = 20
#: The columns that a brief line needs, beside its part of the pattern or its derivative.
_BESIDE_A_PART, _BESIDE_A_DERIVATIVE = 54, 17


def main(argv: list[str]) -> int:
    parser = Parser("trace", "PATTERN TEXT")
    parser.add_semantics()
    parser.add_count("--max-steps", default=1000, help="cut the trace at N lines (1000)")
    parser.add_file("--html", help="write a page on which to step through the trace")
    parser.add_switch("--brief", help="show only what was tried, matched and taken back")
    parser.add_switch("--escaped", help="PATTERN and TEXT have the escapes of a JSON string")
    args = parser.read(argv)
    written, text = parser.operands(args, ["PATTERN", "TEXT"])
    if args.escaped:
        written, text = _unescaped(written), _unescaped(text)
    parsed = parsed_from(args, written)
    derives = parsed.arguments.semantics is not ECMA  # Such a trace is brief already.
    is_brief = args.brief and not derives
    most_events = (args.max_steps + 100) * _STEPS_PER_LINE if is_brief else args.max_steps
    traced = trace(parsed, text, most_events)
    briefly = [] if derives else in_time(args.timeout, brief, traced, parsed.tree.root)
    events = briefly if is_brief else traced.events
    is_cut, events = traced.is_cut or len(events) > args.max_steps, events[: args.max_steps]
    ending = f"Result: {group_summary(traced.match, 0)}."
    if is_cut:
        ending = f"The trace is cut at {len(events)} steps; --max-steps raises that. {ending}"
    if args.html:
        pages.write_trace(args.html, parsed.arguments, traced, briefly, is_brief, ending)
    if args.json:
        steps = list(map(asdict, events))
        write_json({"steps": steps, "cut": is_cut, "match": match_data(traced.match)})
        return 0
    if args.brief and derives:
        room = room_beside(_BESIDE_A_DERIVATIVE)
        events = [replace(each, title=shortened(each.title, room)) for each in events]
    heading, row = _DERIVATIVES if derives else _BRIEF if is_brief else _STEPS
    table([heading, *(row(traced, event) for event in events)])
    say(ending)
    return 0


def _unescaped(operand: str) -> str:
    try:
        return str(json.loads(f'"{operand}"', strict=False))
    except ValueError:
        raise CommandError(f"--escaped: {operand!r} is not the inside of a JSON string") from None


def _brief_row(traced: Trace, event: Event) -> list[Cell]:
    part = _part(traced, event, room_beside(_BESIDE_A_PART))
    return [str(event.position), part, (event.title, _STYLES[event.kind])]


def _part(traced: Trace, event: Event, most: int = 24) -> str:
    """Return the part of the pattern at work. A long one keeps its end, to tell `[...]` from `[...]*`."""
    part = traced.source[slice(*event.span)] if event.span else ""
    return visible(part if len(part) <= most else shortened(part, most - 9) + part[-9:])


def _derivative_row(traced: Trace, event: Event) -> list[Cell]:
    read = quoted(traced.text[event.position - 1]) if event.position else ""
    return [str(event.position), read, (event.kind, _STYLES[event.kind]), event.title]


def _step_row(traced: Trace, event: Event) -> list[Cell]:
    steps = event.steps[0] + f"-{event.steps[-1]}" * (len(event.steps) > 1)
    spans = [f"{n}={span[0]}-{span[1]}" for n, span in enumerate(event.captures, 1) if span]
    captures, kind = shortened(" ".join(spans), 40), (event.kind, _STYLES[event.kind])
    part = _part(traced, event)
    return [str(event.position), event.section, steps, kind, part, captures, event.title]


#: For each view, its headings and how to make a row.
_DERIVATIVES = ["at", "after", "", "left to match"], _derivative_row
_BRIEF = ["at", "pattern", ""], _brief_row
_STEPS = ["at", "section", "steps", "", "pattern", "captures", "algorithm"], _step_row
