"""The nodes that are added to Python's syntax tree. JavaScript is translated into that tree too."""

from __future__ import annotations

import ast
import sys
from dataclasses import dataclass
from typing import Any, TypeVar

N = TypeVar("N", bound=ast.AST)

#: A line, and an offset into its UTF-8.
Position = tuple[int, int]
START, END = (0, 0), (sys.maxsize, 0)


@dataclass(eq=False)
class Other(ast.expr):
    """A construct whose value is unknown. Its parts may still hold patterns."""

    _fields = ("parts",)
    parts: list[Any]


@dataclass(eq=False)
class Block(ast.stmt):
    """Statements with a scope of their own, as JavaScript's `let` and `const` have."""

    _fields = ("body",)
    body: list[Any]


@dataclass(eq=False)
class Element(ast.expr):
    """Any one item of what a loop goes through."""

    _fields = ("iterable",)
    iterable: ast.expr


@dataclass(eq=False)
class Argument(ast.expr):
    """What a function is given for a parameter. `index` is None if that has to be by keyword."""

    _fields = ("name", "index", "default", "takes_rest")
    name: str
    index: int | None
    default: ast.expr | None
    takes_rest: bool


@dataclass(eq=False)
class Imported(ast.expr):
    """A module of Python's or a name in one, with dots, and the `level` of a relative import."""

    _fields = ("name", "level")
    name: str
    level: int


def constant(value: Any) -> ast.expr:
    """Return a node for a value that is known already."""
    return ast.Constant(value)


def start_of(node: Any) -> Position:
    return node.lineno, node.col_offset


def end_of(node: Any) -> Position:
    return node.end_lineno, node.end_col_offset


def at(node: N, start: Position, end: Position) -> N:
    located: Any = node
    (located.lineno, located.col_offset), (located.end_lineno, located.end_col_offset) = start, end
    return node


def dotted(node: ast.AST) -> str | None:
    """Return the text of `a` or `a.b.c`, or None for any other expression."""
    names = []
    while isinstance(node, ast.Attribute):
        names.append(node.attr)
        node = node.value
    return ".".join([node.id, *names[::-1]]) if isinstance(node, ast.Name) else None


def last_name(node: ast.AST) -> str:
    return (
        node.attr
        if isinstance(node, ast.Attribute)
        else node.id
        if isinstance(node, ast.Name)
        else ""
    )
