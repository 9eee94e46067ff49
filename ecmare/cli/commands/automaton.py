"""`ecmare automaton`."""

from __future__ import annotations

import json
import shutil
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

from ecmare.analysis.drawing.automata import automaton_graph
from ecmare.analysis.drawing.drawings import MOST_UNROLLED, Graph, as_dot, has_long_labels
from ecmare.analysis.drawing.transition_regexes import symbolic_graph
from ecmare.cli.messages import CommandError, complain
from ecmare.cli.options import Parser, parsed_from
from ecmare.support.limits import Deadline, for_a_process

_CROWDED = 100
_PICTURES = ("svg", "png", "pdf", "jpg", "jpeg", "gif")


def main(argv: list[str]) -> int:
    epilog = (
        "The automaton matches from the start of a text. A double border marks where a match ends."
    )
    parser = Parser("automaton", "PATTERN", epilog)
    parser.add_semantics()
    parser.add_switch("--nfa", help="draw Antimirov's NFA, not the DFA")
    parser.add_switch("--symbolic", help="draw the transition regexes, and count them")
    formats = ["dot", *_PICTURES]
    parser.add_argument("--format", choices=formats, help="default: as FILE ends, or else dot")
    parser.add_file("-o", "--output", help="write there, not to standard output")
    parser.add_count("--max-states", default=500)
    labels = "of the states; by default their terms, unless those are long"
    parser.add_argument(
        "--labels", choices=["auto", "terms", "numbers"], default="auto", help=labels
    )
    loops = (
        f"draw each count above {MOST_UNROLLED} as * or +, which allows more but takes few states"
    )
    parser.add_switch("--loops", help=loops)
    args = parser.read(argv)
    parsed = parsed_from(args, *parser.operands(args, ["PATTERN"]))
    if args.nfa and args.symbolic:
        parser.error("--nfa and --symbolic exclude each other")
    most, caption = args.max_states, ""
    with Deadline(args.timeout):
        if args.symbolic:
            symbolic = symbolic_graph(parsed, most, args.loops)
            graph: Graph = symbolic
            caption = symbolic.caption()
        else:
            graph = automaton_graph(parsed, nfa=args.nfa, most_states=most, loops=args.loops)
    numbered = has_long_labels(graph) if args.labels == "auto" else args.labels == "numbers"
    kind = args.format or Path(args.output or "").suffix.lower().removeprefix(".")
    if args.json:
        drawing = json.dumps(asdict(graph), indent=1).encode() + b"\n"
    elif kind in _PICTURES:
        if (states := len(graph.nodes)) > _CROWDED:
            advice = "; for large counts, try --loops" * (not args.loops)
            complain(f"warning: {states} states are slow to draw, and hard to read{advice}")
        drawing = _picture(as_dot(graph, caption, numbered=numbered), kind, args.timeout)
    else:
        drawing = as_dot(graph, caption, numbered=numbered).encode()
    if args.output:
        Path(args.output).write_bytes(drawing)
        if caption:
            print(caption)
    else:
        sys.stdout.buffer.write(drawing)
    return 0


def _picture(dot: str, kind: str, timeout: float | None) -> bytes:
    program = shutil.which("dot")
    if program is None:
        advice = "install graphviz, or use --format dot"
        raise CommandError(f"{kind.upper()} needs Graphviz's `dot` on the PATH: {advice}")
    command = [program, f"-T{kind}"]
    try:
        done = subprocess.run(
            command, input=dot.encode(), capture_output=True, timeout=for_a_process(timeout)
        )
    except subprocess.TimeoutExpired:
        raise CommandError("Graphviz ran past the timeout") from None
    if done.returncode:
        raise CommandError(f"Graphviz failed: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout
