"""What import-linter does not check of the package's shape."""

import ast
from collections import Counter
from graphlib import TopologicalSorter

from tests.support import ROOT

#: Each is a module, and one that it imports and that leads back to it.
CYCLES = {
    # The grammar is recursive, and so is its transcription.
    *((f"ecmare.spec.{name}", "ecmare.spec.subpatterns") for name in ("atoms", "lookarounds")),
    ("ecmare.api.validating", "ecmare.integrations.pydantic"),
}
IMPORTERS = {"import_module", "__import__"}


def modules():
    for path in (ROOT / "ecmare").rglob("*.py"):
        name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        yield name, ast.parse(path.read_text(encoding="utf-8"))


def test_no_import_cycle_even_for_types_or_inside_functions():
    trees = dict(modules())
    imports = {name: set() for name in trees}
    for name, module in trees.items():
        for node in ast.walk(module):
            if isinstance(node, ast.Import):
                imports[name] |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{name}:{node.lineno} is a relative import"
                inside = (f"{node.module}.{alias.name}" for alias in node.names)
                imports[name] |= {each if each in trees else node.module for each in inside}
    for name, imported in CYCLES:
        imports[name].remove(imported)
    assert set(TopologicalSorter(imports).static_order()) >= set(trees)


def unguarded_imports(node, in_function=False):
    """Yield each import in a function that neither `imports_once` nor its lock covers."""
    is_function = isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda)
    guards = getattr(node, "decorator_list", []) + getattr(node, "items", []) * in_function
    if any(ast.unparse(each).lstrip("_") in ("imports_once", "IMPORTING") for each in guards):
        return
    called = ast.unparse(node.func).rpartition(".")[2] if isinstance(node, ast.Call) else ""
    by_name = called in IMPORTERS or called.lstrip("_") in IMPORTERS
    if in_function and (by_name or isinstance(node, ast.Import | ast.ImportFrom)):
        yield ast.unparse(node)
    for child in ast.iter_child_nodes(node):
        yield from unguarded_imports(child, in_function or is_function)


def test_every_kind_of_import_in_a_function_is_noticed():
    for statement in (
        "import a",
        "from a import b",
        "importlib.import_module('a')",
        "__import__('a')",
    ):
        method = f"class C:\n async def f():\n  if x: {statement}"
        assert list(unguarded_imports(ast.parse(method))) == [statement]
        assert not list(unguarded_imports(ast.parse(f"@imports_once\ndef f(): {statement}")))
        assert not list(unguarded_imports(ast.parse(statement)))


def test_no_folder_has_more_than_twenty_source_files():
    for top in ("ecmare", "tests"):
        files = (path for path in (ROOT / top).rglob("*") if path.suffix in (".py", ".c"))
        folder, count = Counter(path.parent for path in files).most_common(1)[0]
        assert count <= 20, folder


def test_no_function_of_the_library_imports_what_might_be_another_copys():
    found = {
        name: imports
        for name, module in modules()
        # The command has its process to itself.
        if not name.startswith("ecmare.cli") and (imports := list(unguarded_imports(module)))
    }
    # It runs as the package is imported.
    assert found == {"ecmare.kernel": ["import ecmare.kernel.native"]}
