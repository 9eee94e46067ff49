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
from ecmare.cli.options import Parser, parsed_from, positive
from ecmare.support.limits import Deadline

_EPILOG = (
    "The automaton matches from the start of a text. A double border marks where a match ends."
)
_CROWDED = 100
_PICTURES = ("svg", "png", "pdf", "jpg", "jpeg", "gif")


def main(argv: list[str]) -> int:
    parser = Parser("automaton", "PATTERN", _EPILOG)
    parser.add_semantics()
    parser.add_argument("--nfa", action="store_true", help="draw Antimirov's NFA, not the DFA")
    parser.add_argument(
        "--symbolic", action="store_true", help="draw the transition regexes, and count them"
    )
    parser.add_argument(
        "--format", choices=["dot", *_PICTURES], help="default: as FILE ends, or else dot"
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="write there, not to standard output"
    )
    parser.add_argument(
        "--max-states", type=positive, default=500, metavar="N", help="default: 500"
    )
    parser.add_argument(
        "--labels",
        choices=["auto", "terms", "numbers"],
        default="auto",
        help="of the states; by default their terms, unless those are long",
    )
    parser.add_argument(
        "--loops",
        action="store_true",
        help=f"draw each count above {MOST_UNROLLED} as * or +, which allows more but takes few states",
    )
    args = parser.read(argv)
    parsed = parsed_from(args, *parser.operands(args, ["PATTERN"]))
    if args.nfa and args.symbolic:
        parser.error("--nfa and --symbolic exclude each other")
    with Deadline(args.timeout):
        if args.symbolic:
            symbolic = symbolic_graph(parsed, args.max_states, args.loops)
            graph: Graph = symbolic
            caption = symbolic.caption()
        else:
            graph = automaton_graph(
                parsed, nfa=args.nfa, most_states=args.max_states, loops=args.loops
            )
            caption = ""
    numbered = has_long_labels(graph) if args.labels == "auto" else args.labels == "numbers"
    kind = args.format or Path(args.output or "").suffix.lower().removeprefix(".")
    if args.json:
        drawing = json.dumps(asdict(graph), indent=1).encode() + b"\n"
    elif kind in _PICTURES:
        if len(graph.nodes) > _CROWDED:
            advice = "; for large counts, try --loops" * (not args.loops)
            complain(
                f"warning: {len(graph.nodes)} states are slow to draw, and hard to read{advice}"
            )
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
        raise CommandError(
            f"{kind.upper()} needs Graphviz's `dot` on the PATH: install graphviz, or use --format dot"
        )
    try:
        done = subprocess.run(
            [program, f"-T{kind}"], input=dot.encode(), capture_output=True, timeout=timeout
        )
    except subprocess.TimeoutExpired:
        raise CommandError("Graphviz ran past the timeout") from None
    if done.returncode:
        raise CommandError(f"Graphviz failed: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout
