"""Reading the step numbers off the source of `ecmare.spec`, for traces and for the audit."""

from __future__ import annotations

import ast
import io
import re
import tokenize
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ecmare import spec

_HEADING = re.compile(r"((?:22|B)(?:\.\d+)+) (.+?)\.(?:\n\n|\s*$)", re.DOTALL)
_STEP = re.compile(r"# (\d+(?:\.\w+)*)$")


@dataclass(frozen=True)
class StepMark:
    """A statement that transcribes one step. Its code lies on `lines`."""

    section: str
    #: The name of an operation, or a production.
    title: str
    step: str
    path: str
    lines: range


@cache
def step_marks() -> list[StepMark]:
    """Return every numbered statement of `ecmare.spec`, in the order of the source."""
    paths = sorted(Path(spec.__file__).parent.rglob("*.py"))
    return [mark for path in paths for mark in _marks_in(path)]


def _marks_in(path: Path) -> list[StepMark]:
    source = path.read_text(encoding="utf-8")
    statements: list[tuple[str, range]] = []
    first_line = step = None
    for token in tokenize.generate_tokens(io.StringIO(source).readline):
        if token.type == tokenize.COMMENT and (found := _STEP.search(token.string)):
            step = found[1]
        elif token.type == tokenize.NEWLINE:
            if step and first_line:
                statements.append((step, range(first_line, token.end[0] + 1)))
            first_line = step = None
        elif token.string.strip() and token.type != tokenize.COMMENT:
            first_line = first_line or token.start[0]
    marks = []
    for node in ast.parse(source).body:
        docstring = ast.get_docstring(node) if isinstance(node, ast.FunctionDef) else None
        if heading := _HEADING.match(docstring or ""):
            section, title = heading[1], " ".join(heading[2].split())
            inside = range(node.lineno, (node.end_lineno or 0) + 1)
            own = [(step, lines) for step, lines in statements if lines.start in inside]
            marks += [StepMark(section, title, step, str(path), lines) for step, lines in own]
    return marks
