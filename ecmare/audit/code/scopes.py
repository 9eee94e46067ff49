"""Scopes, and which of a variable's bindings can reach a place where it is read."""

from __future__ import annotations

import ast
from collections import defaultdict
from typing import Any, Literal, NamedTuple

from ecmare.audit.code.nodes import END, Position
from ecmare.audit.sites import Source

Range = tuple[Position, Position]


class Context(NamedTuple):
    """Where a statement lies."""

    scope: Scope
    #: The end of the innermost block round it that may not run.
    until: Position = END
    #: The `else` of each `if` whose body it is in.
    rivals: tuple[Range, ...] = ()
    #: The innermost loop round it, in its function.
    loop: Range | None = None


class Binding(NamedTuple):
    #: None if it cannot be known.
    value: ast.expr | None
    start: Position
    context: Context
    #: Whether it builds on the variable's own value, an unknown number of times. `value` is then
    #: what it adds to a collection.
    accumulates: bool = False


class Module:
    """A file of code, with indexes of what a reader looks for."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.scope = Scope("module", "", None, self)
        #: The scope that each function, class and comprehension opens.
        self.scopes: dict[ast.AST, Scope] = {}
        #: For a call such as `map(f, items)`, the comprehension that it means.
        self.meanings: dict[ast.AST, ast.expr] = {}
        #: The calls, by the last name of what is called, or by the node of a function written in place.
        self.calls: dict[object, list[tuple[ast.Call, Context]]] = defaultdict(list)
        #: The attributes that are read but not called at once, by name.
        self.mentions: dict[str, list[tuple[ast.Attribute, Context]]] = defaultdict(list)
        #: Every value that is stored under a name in any class or object.
        self.attributes: dict[str, list[tuple[ast.expr, Scope]]] = defaultdict(list)
        #: For each name that an import or an assignment gives to another, those others.
        self.aliases: dict[str, set[str]] = defaultdict(set)
        #: The nodes in the condition of a `while`, which is tested again and again.
        self.in_loop_tests: set[ast.AST] = set()
        self.star_imports: list[ast.ImportFrom] = []


class Scope:
    """The names of a module, class, function or block. It is also the value of the first three."""

    def __init__(
        self,
        kind: Literal["module", "class", "function", "block"],
        name: str,
        parent: Scope | None,
        module: Module,
        node: Any = None,
    ) -> None:
        self.kind, self.name, self.parent, self.module, self.node = kind, name, parent, module, node
        #: The function or module whose statements run in order with this scope's.
        self.function: Scope = parent.function if parent and kind != "function" else self
        #: A name may have dots: `a.b = 1` binds "a.b" in the scope of `a`.
        self.bindings: dict[str, list[Binding]] = {}
        self.declared: set[str] = set()
        #: The names that `global` or `nonlocal` leave to another scope.
        self.foreign: set[str] = set()
        #: What a function can return, or a class's bases.
        self.results: list[tuple[ast.expr, Scope]] = []
        #: For a method, the name of the parameter that is its object.
        self.receiver: str | None = None

    def declaring(self, name: str) -> Scope:
        """Return the scope that a name belongs to, as seen from this one."""
        scope = self
        while scope.parent and (
            name not in scope.declared or (scope.kind == "class" and scope is not self)
        ):
            scope = scope.parent
        return scope

    def reaching(self, name: str, reader: Scope | None = None, at: Position = END) -> list[Binding]:
        """Return the bindings that a name can have, for code in `reader` at a position.

        Within one function they follow the flow. Those of any other function may run at any time.
        """
        found: list[Binding] = []
        every = self.bindings.get(name, [])
        flows = {self.function: END} if reader is None else {reader.function: at}
        flows.setdefault(self.function, END)
        for function, position in flows.items():
            own = [each for each in every if each.context.scope.function is function]
            some, is_sure = _latest(own, position)
            found += some
            if is_sure and function is not self.function:
                return found
        return found + [each for each in every if each.context.scope.function not in flows]


def _latest(bindings: list[Binding], at: Position) -> tuple[list[Binding], bool]:
    """Return the bindings back to the last that is sure to have run, and whether there is such a one."""
    found, sure = [], None
    for each in reversed(bindings):
        if each.start <= at and not any(a <= at <= b for a, b in each.context.rivals):
            found.append(each)
            if at <= each.context.until and not each.accumulates:
                sure = each
                break
    for each in bindings:  # A loop brings round those that are written later.
        loop = each.context.loop
        if loop and loop[0] <= at < each.start and (sure is None or sure.start < loop[0]):
            found.append(each)
    return found, sure is not None
