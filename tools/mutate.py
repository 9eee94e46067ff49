"""Make one wrong edit at a time to the optimiser and the derivative engines, and see if a test fails.

    python -m tools.mutate 100 --seed 1
    python -m tools.mutate --only ecmare/core/trie.py:41

Each edit is made in a copy of the checkout. One that survives shows a gap in the tests, unless it
changes no answer: many only cost speed. The exit code is 1 if any survives.
"""

from __future__ import annotations

import argparse
import ast
import copy
import os
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from random import Random

from pytest import ExitCode  # noqa: PT013 - without pytest, every edit would seem to be noticed

ROOT = Path(__file__).resolve().parents[1]

#: The modules to edit, by their folder in the package.
_TARGETS = {
    "core": "counts rewrites shapes trie",
    "compiler": "assembler emit first_sets in_place literals parts prefilter",
    "derivative": "alphabet antimirov automaton builders engine lengths locations regexes scanner "
    "symbolic tags rules/bitcoded rules/longest rules/ordered",
}
_KERNEL_TESTS = (
    "tests/compiler",
    "tests/kernel/test_windows.py",
    "tests/kernel/test_strategy.py",
    "tests/api/test_posix_references.py",
)
#: The tests to run on an edit in each folder, after tests/test_agreement.py.
_TESTS = {
    "core": (*_KERNEL_TESTS, "tests/derivative"),
    "compiler": _KERNEL_TESTS,
    "derivative": (
        "tests/derivative",
        "tests/test_limits.py::test_at_the_limit_of_nesting_on_every_engine",
    ),
}
#: The engines that an edit can affect. To run the others would only take time.
_RIVALS = {"core": "auto derivative", "compiler": "auto", "derivative": "derivative antimirov"}
#: Tests that run for this many seconds count as hung.
_PATIENCE = 600
_SWAPS: dict[type, type] = {
    ast.Lt: ast.LtE,
    ast.LtE: ast.Lt,
    ast.Gt: ast.GtE,
    ast.GtE: ast.Gt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.BitAnd: ast.BitOr,
}


@dataclass(frozen=True)
class Mutant:
    path: Path
    tests: tuple[str, ...]
    original: ast.expr
    replacement: ast.expr

    @property
    def place(self) -> str:
        return f"{self.path.as_posix()}:{self.original.lineno}"

    def __str__(self) -> str:
        return f"{self.place}: {ast.unparse(self.original)}  ->  {ast.unparse(self.replacement)}"

    def source(self) -> bytes:
        lines, node = (ROOT / self.path).read_bytes().splitlines(keepends=True), self.original
        assert node.end_lineno is not None
        before = b"".join(lines[: node.lineno - 1]) + lines[node.lineno - 1][: node.col_offset]
        after = lines[node.end_lineno - 1][node.end_col_offset :] + b"".join(
            lines[node.end_lineno :]
        )
        return before + f"({ast.unparse(self.replacement)})".encode() + after


def _edits(node: ast.AST) -> Iterator[ast.expr]:
    """Yield each wrong version of one expression."""
    match node:
        case ast.BoolOp(op, values):
            for index in range(len(values)):
                rest = values[:index] + values[index + 1 :]
                yield ast.BoolOp(op, rest) if len(rest) > 1 else rest[0]
        case ast.UnaryOp(ast.Not(), operand):
            yield operand
        case ast.IfExp(_, body, otherwise):
            yield from (body, otherwise)
        case ast.BinOp(left, op, right) if type(op) in _SWAPS:
            yield ast.BinOp(left, _SWAPS[type(op)](), right)
        case ast.Compare(left, [op, *others], rights) if type(op) in _SWAPS:
            yield ast.Compare(left, [_SWAPS[type(op)](), *others], rights)
        case ast.Call(ast.Name("min" | "max" | "any" | "all" as name)):
            other = copy.copy(node)
            other.func = ast.Name({"min": "max", "max": "min", "any": "all", "all": "any"}[name])
            yield other
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield ast.Constant(value - 1 if value else 1)


def mutants() -> Iterator[Mutant]:
    """Yield every edit inside a function. Those at module level would mostly change only speed."""
    for folder, names in _TARGETS.items():
        tests = "tests/test_agreement.py", *_TESTS[folder]
        for path in (Path("ecmare", folder, f"{name}.py") for name in names.split()):
            module = ast.parse((ROOT / path).read_bytes())
            functions = (node for node in ast.walk(module) if isinstance(node, ast.FunctionDef))
            inside = {id(n): n for f in functions for line in f.body for n in ast.walk(line)}
            for node in inside.values():
                if isinstance(node, ast.expr):
                    yield from (Mutant(path, tests, node, edit) for edit in _edits(node))


def outcome(selection: str, mutant: Mutant) -> str:
    with tempfile.TemporaryDirectory() as folder:
        for name in ("bench", "ecmare", "test262", "tests", "tools"):
            skipped = shutil.ignore_patterns("node_modules")
            shutil.copytree(ROOT / name, Path(folder, name), ignore=skipped)
        shutil.copy(ROOT / "pyproject.toml", folder)
        Path(folder, mutant.path).write_bytes(mutant.source())
        command = [sys.executable, "-m", "pytest", "-qx", "-m", "", "-k", selection, *mutant.tests]
        env = {**os.environ, "ECMARE_RIVALS": _RIVALS[mutant.path.parts[1]]}
        try:
            done = subprocess.run(
                command, cwd=folder, env=env, capture_output=True, timeout=_PATIENCE
            )
        except subprocess.TimeoutExpired:
            return "hung"
    return "SURVIVED" if done.returncode == ExitCode.OK else "killed"


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("count", type=int, nargs="?", help="how many edits; the default is all")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="+", metavar="FILE:LINE", help="edit only these lines")
    parser.add_argument("-k", default="", help="pytest's choice of tests, for a quick first round")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    args = parser.parse_args()
    chosen = [mutant for mutant in mutants() if not args.only or mutant.place in args.only]
    Random(args.seed).shuffle(chosen)
    chosen, counts = chosen[: args.count], Counter[str]()
    with ThreadPoolExecutor(args.jobs) as pool:
        for mutant, result in zip(chosen, pool.map(partial(outcome, args.k), chosen), strict=True):
            counts[result] += 1
            print(f"{result:8}", mutant, flush=True)
    print(f"{len(chosen)} edits, {counts['SURVIVED']} survived, {counts['hung']} hung")
    return int(counts["SURVIVED"] > 0)


if __name__ == "__main__":
    sys.exit(main())
