"""What import-linter does not check of the package's shape."""

import ast
from graphlib import TopologicalSorter

from tests.support import ROOT

#: The grammar is recursive, and so is its transcription: these compile the parts of a subpattern.
GRAMMAR = {"ecmare.spec.assertions", "ecmare.spec.atoms", "ecmare.spec.lookarounds"}


def modules():
    for path in (ROOT / "ecmare").rglob("*.py"):
        name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        yield name, ast.parse(path.read_text(encoding="utf-8"))


def test_no_import_cycle_but_the_grammars_even_for_types_or_on_demand():
    trees = dict(modules())
    imports = {name: set() for name in trees}
    for name, module in trees.items():
        for node in ast.walk(module):
            if isinstance(node, ast.Import):
                imports[name] |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                inside = (f"{node.module}.{alias.name}" for alias in node.names)
                imports[name] |= {each if each in trees else node.module for each in inside}
    for name in GRAMMAR:
        imports[name].discard("ecmare.spec.subpatterns")
    assert set(TopologicalSorter(imports).static_order()) >= set(trees)


def test_no_function_imports_a_part_that_might_come_from_another_copy():
    for name, module in modules():
        functions = (node for node in ast.walk(module) if isinstance(node, ast.FunctionDef))
        for node in (node for function in functions for node in ast.walk(function)):
            assert not isinstance(node, ast.ImportFrom), f"{name}:{node.lineno}: use OnDemand"
