"""Which names a function uses.

Its code object lists them, without telling a global from an attribute or an import. Its source
does tell, but a function has none if it was typed at a prompt or shipped as a `.pyc`.
"""

from __future__ import annotations

import ast
import linecache
import sys
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType, FunctionType


def module_of(function: FunctionType) -> str:
    """Return where a function was written. A decorator may have changed its `__module__`."""
    return str(function.__globals__.get("__name__"))


def nested_code(code: CodeType) -> Iterator[CodeType]:
    """Yield a code object, and those of the functions and classes that are defined inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_code(constant)


def constants(function: FunctionType) -> list[str | bytes]:
    codes = nested_code(function.__code__)
    return [each for code in codes for each in code.co_consts if isinstance(each, str | bytes)]


def globals_and_imports(function: FunctionType) -> tuple[set[str], set[str]]:
    """Return the globals that a function reads, and the modules that it imports in its body.

    Where there is no source, either set may have too many. The standard library and ecmare never
    name a keyword of jsonschema, so their functions are not looked into.
    """
    package = module_of(function).partition(".")[0]
    if package in sys.stdlib_module_names or package == "ecmare":
        return set(), set()
    names, read = set[str](), set[str]()
    for code in nested_code(function.__code__):
        names.update(code.co_names)
        read |= set(code.co_names) - {*code.co_varnames, *code.co_cellvars, *code.co_freevars}
    if package == "jsonschema":
        return read, set()
    nodes = source_nodes(function)
    if not nodes:
        return read, names - (read & function.__globals__.keys())
    variables = {node.id for node in nodes if isinstance(node, ast.Name)}
    attributes = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    imports = {each.name for node in nodes if isinstance(node, ast.Import) for each in node.names}
    imports |= {node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)}
    return read - ((attributes | imports) - variables), imports


def source_nodes(function: FunctionType) -> list[ast.AST]:
    """Return every node of a function's syntax tree, or none if its source is not found."""
    if module_of(function).startswith("jsonschema."):
        return []  # Parsing it would slow `extend`, and the names in its code objects are enough.
    code = function.__code__
    source = "".join(linecache.getlines(code.co_filename, function.__globals__))
    return _nodes_by_first_line(source).get(code.co_firstlineno, [])


@lru_cache(maxsize=32)
def _nodes_by_first_line(source: str) -> dict[int, list[ast.AST]]:
    found: dict[int, list[ast.AST]] = {}
    try:
        module = ast.parse(source)
    except SyntaxError:  # The file has been edited since it was imported.
        return found
    for node in ast.walk(module):
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda):
            first = node if isinstance(node, ast.Lambda) else [*node.decorator_list, node][0]
            found.setdefault(first.lineno, []).extend(ast.walk(node))
    return found
