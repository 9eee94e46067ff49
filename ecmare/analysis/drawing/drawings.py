"""A drawing of an automaton, and its text in Graphviz's DOT."""

from __future__ import annotations

from dataclasses import dataclass, field

from ecmare.analysis.patterns import NO_AUTOMATON, analysis_cache
from ecmare.api.parsed import Parsed
from ecmare.core import form
from ecmare.core.form import Expr
from ecmare.core.rewrites import optimise
from ecmare.core.traversal import rewrite
from ecmare.core.tuning import PLAIN
from ecmare.derivative.engine import DerivativeEngine
from ecmare.support import limits
from ecmare.support.errors import LimitError
from ecmare.support.interface import Semantics

#: With a term longer than this, a drawing is mostly labels.
_LONG = 20
#: With `--loops`, a larger count than this is drawn as `*` or `+`.
MOST_UNROLLED = 8
_DOT_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})


@dataclass
class Vertex:
    label: str
    #: "always", the condition under which a match ends here, or None if none does.
    accepts: str | None = None


@dataclass
class Decision(Vertex):
    """Not a state, but a condition inside a transition regex. Its edges are "yes" and "no"."""

    decision: bool = True


@dataclass
class Graph:
    """Vertex 0 is the start. An edge is its source, its target and its label."""

    nodes: list[Vertex] = field(default_factory=list)
    edges: list[tuple[int, int, str]] = field(default_factory=list)


def engine_to_draw(parsed: Parsed, semantics: Semantics, loops: bool) -> DerivativeEngine:
    """Return an engine to draw. With `loops`, a large count has no maximum, and so takes few states."""

    def rule(expr: Expr, _: bool) -> Expr:
        if loops and type(expr) is form.Repeat and MOST_UNROLLED < expr.max < form.UNBOUNDED:
            return expr.with_counts(min(expr.min, 1), form.UNBOUNDED)
        return expr

    pattern = parsed.core(semantics).needing_automaton(NO_AUTOMATON)
    pattern = pattern.with_root(rewrite(pattern.root, rule))
    return DerivativeEngine(optimise(pattern, PLAIN), cache=analysis_cache())


def too_many(what: str, most: int) -> LimitError:
    advice = "see --max-states, and --loops for large counts"
    return limits.exceeded(f"{what} in a drawing ({advice})", most)


def has_long_labels(graph: Graph) -> bool:
    return any(len(each.label) > _LONG for each in graph.nodes if not isinstance(each, Decision))


def as_dot(graph: Graph, caption: str = "", *, numbered: bool = False) -> str:
    """If the states are `numbered`, their terms are tooltips."""
    lines = ["digraph automaton {", "  rankdir=LR;"]
    lines += [f"  label={_dot_string(caption)};"] if caption else []
    lines += [
        '  node [shape=box, style=rounded, fontname="monospace"];',
        '  edge [fontname="monospace"];',
        '  start [shape=point, label=""];',
        "  start -> 0;",
    ]
    for number, vertex in enumerate(graph.nodes):
        is_numbered = numbered and not isinstance(vertex, Decision)
        label = [str(number) if is_numbered else vertex.label]
        label += [] if vertex.accepts in (None, "always") else [f"accepts if {vertex.accepts}"]
        look = ", peripheries=2" * bool(vertex.accepts)
        look += ", shape=diamond, style=solid" * isinstance(vertex, Decision)
        tip = vertex.label.replace("\\", "\\\\")  # Graphviz reads a tooltip's escapes twice.
        look += f", width=0.4, tooltip={_dot_string(tip)}" * is_numbered
        lines.append(f"  {number} [label={_dot_string(*label)}{look}];")
    for source, target, text in graph.edges:
        lines.append(f"  {source} -> {target} [label={_dot_string(text)}];")
    return "\n".join([*lines, "}"]) + "\n"


def _dot_string(*lines: str) -> str:
    """Graphviz reads backslash escapes and HTML entities in a label, so both are quoted."""
    quoted = (line.translate(_DOT_ESCAPES) for line in lines)
    return '"' + "\\n".join(quoted) + '"'
