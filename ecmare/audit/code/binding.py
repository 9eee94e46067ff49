"""One pass over a file's tree, which fills in its scopes and indexes."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Iterator
from typing import Any

from ecmare.audit.code.nodes import (
    END,
    START,
    Argument,
    Block,
    Element,
    Imported,
    Position,
    at,
    constant,
    dotted,
    end_of,
    last_name,
    start_of,
)
from ecmare.audit.code.scopes import Binding, Context, Module, Scope
from ecmare.audit.sites import Source

_Visits = Iterable[tuple[Any, Context]]
_Function = ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda
_Comprehension = ast.ListComp | ast.SetComp | ast.GeneratorExp | ast.DictComp
#: The methods of JavaScript's arrays that call a function on each item.
_ITERATING = {"map", "flatMap", "forEach", "some", "every", "filter", "find", "findIndex"}


def bound(source: Source, statements: list[Any], *, is_python: bool) -> Module:
    binder = _Binder(Module(source), is_python)
    pending = [(each, Context(binder.module.scope)) for each in statements[::-1]]
    while pending:
        node, context = pending.pop()
        if node is not None and type(node) is not ast.Name and type(node) is not ast.Constant:
            pending += list(binder.visit(node, context))[::-1]
    binder.finish()
    return binder.module


class _Binder:
    def __init__(self, module: Module, is_python: bool) -> None:
        self.module, self._is_python = module, is_python
        #: Each binding, with what it adds to a collection. Its scope is known only once all are declared.
        self._bindings: list[tuple[str, Binding, ast.expr | None]] = []

    def visit(self, node: Any, context: Context) -> _Visits:
        """Record what a node binds, and return its parts, each with where it lies."""
        match node:
            case ast.Call():
                return self._call(node, context)
            case ast.Attribute():
                self.module.mentions[node.attr].append((node, context))
                return [(node.value, context)]
            case ast.Assign():
                for target in node.targets:
                    self._assign(target, node.value, end_of(node), context)
            case ast.AnnAssign():
                # For JavaScript this is a declaration, and `simple` means that its scope is a block.
                if not self._is_python:
                    self._declare(
                        node.target, context.scope if node.simple else context.scope.function
                    )
                    context = context._replace(until=END) if node.simple else context
                if node.value:
                    self._assign(node.target, node.value, end_of(node), context)
            case ast.NamedExpr() if self._is_python:
                self._assign(node.target, node.value, end_of(node), context)
            case ast.AugAssign():
                self._extend(node.target, node.op, node.value, node, context)
            case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.Lambda():
                return self._function(node, context)
            case ast.ClassDef():
                inner = self._open("class", node, context)
                inner.results = [(base, context.scope) for base in node.bases]
                outside = [
                    (each, context) for each in node.decorator_list + node.bases + node.keywords
                ]
                return outside + [(each, Context(inner)) for each in node.body]
            case ast.ListComp() | ast.SetComp() | ast.GeneratorExp() | ast.DictComp():
                return self._comprehension(node, context)
            case Block():
                inner = Scope("block", "", context.scope, self.module)
                return [(each, context._replace(scope=inner)) for each in node.body]
            case ast.If() | ast.For() | ast.AsyncFor() | ast.While() | ast.Try() | ast.Match():
                return self._branches(node, context)
            case ast.Return() if node.value:
                context.scope.function.results.append((node.value, context.scope))
            case ast.Import() | ast.ImportFrom():
                self._import(node, context)
            case ast.Global() | ast.Nonlocal():
                context.scope.foreign.update(node.names)
            case ast.withitem() if node.optional_vars:
                self._assign(node.optional_vars, None, end_of(node.context_expr), context)
            case ast.Dict() if not self._is_python:
                for key, value in zip(node.keys, node.values, strict=True):
                    if isinstance(key, ast.Constant):
                        self.module.attributes[str(key.value)].append((value, context.scope))
        return [(each, context) for each in ast.iter_child_nodes(node)]

    def _branches(self, node: Any, context: Context) -> _Visits:
        yield from ((getattr(node, name, None), context) for name in ("test", "iter", "subject"))
        if isinstance(node, ast.While):
            self.module.in_loop_tests.update(ast.walk(node.test))
        if isinstance(node, ast.For | ast.AsyncFor | ast.While):
            context = context._replace(loop=(start_of(node), end_of(node)), until=end_of(node))
        if isinstance(node, ast.For | ast.AsyncFor):
            self._assign(node.target, Element(node.iter), end_of(node.iter), context)
        cases = getattr(node, "handlers", None) or getattr(node, "cases", [])
        yield from ((getattr(case, "guard", None), context) for case in cases)
        blocks = [getattr(node, name, []) for name in ("body", "orelse", "finalbody")]
        for block in filter(None, blocks + [case.body for case in cases]):
            inner = context._replace(until=end_of(block[-1]))
            if isinstance(node, ast.If) and node.orelse and block is node.body:
                inner = inner._replace(
                    rivals=(*inner.rivals, (start_of(node.orelse[0]), end_of(node)))
                )
            yield from ((each, inner) for each in block)

    def _open(self, kind: Any, node: Any, context: Context) -> Scope:
        name = getattr(node, "name", "")
        scope = self.module.scopes[node] = Scope(kind, name, context.scope, self.module, node)
        if name:
            context.scope.declared.add(name)
            self._bindings.append((name, Binding(constant(scope), START, context), None))
        return scope

    def _function(self, node: _Function, context: Context) -> _Visits:
        scope, signature = self._open("function", node, context), node.args
        inner, decorators = Context(scope), getattr(node, "decorator_list", [])
        ordered = signature.posonlyargs + signature.args
        defaults = [None] * (len(ordered) - len(signature.defaults)) + signature.defaults
        parameters = list(zip(ordered, defaults, strict=True))
        values: dict[str, ast.expr | None] = {}
        if context.scope.kind == "class" and ordered and _is_method(node, context.scope.node):
            scope.receiver = parameters.pop(0)[0].arg
            values[scope.receiver] = constant(context.scope)
        values |= {
            p.arg: Argument(p.arg, i, default, False) for i, (p, default) in enumerate(parameters)
        }
        keywords = zip(signature.kwonlyargs, signature.kw_defaults, strict=True)
        values |= {p.arg: Argument(p.arg, None, default, False) for p, default in keywords}
        if signature.vararg:
            values[signature.vararg.arg] = Argument("", len(parameters), None, True)
        if signature.kwarg:
            values[signature.kwarg.arg] = None
        scope.declared.update(values)
        self._bindings += [(name, Binding(v, START, inner), None) for name, v in values.items()]
        body = node.body if isinstance(node.body, list) else [ast.Return(node.body)]
        annotations = [getattr(each, "annotation", None) for each in ordered + signature.kwonlyargs]
        outside = decorators + signature.defaults + signature.kw_defaults + annotations
        yield from ((each, context) for each in outside)
        yield from ((each, inner) for each in body)

    def _comprehension(self, node: _Comprehension, context: Context) -> _Visits:
        """Only its first iterable is worked out in the scope round it."""
        inner = context._replace(scope=self._open("block", node, context), until=END, loop=None)
        for index, loop in enumerate(node.generators):
            self._declare(loop.target, inner.scope)
            iterable = Element(loop.iter)
            inner.scope.results.append((iterable, inner.scope if index else context.scope))
            self._assign(loop.target, iterable, START, inner)
            yield loop.iter, inner if index else context
            yield from ((test, inner) for test in loop.ifs)
        made = [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]
        yield from ((each, inner) for each in made)

    def _call(self, node: ast.Call, context: Context) -> _Visits:
        called, name, arguments = node.func, last_name(node.func), node.args
        owner = called.value if isinstance(called, ast.Attribute) else None
        if self._is_python and name == "map" and not owner and len(arguments) == 2:
            return self._mapping(node, arguments[0], arguments[1], context)
        if not self._is_python and name in _ITERATING and owner and arguments:
            return self._mapping(node, arguments[0], owner, context)
        if owner and arguments and name in ("append", "push", "add", "insert", "unshift"):
            self._extend(owner, ast.Add(), ast.List(arguments[name == "insert" :]), node, context)
        elif owner and arguments and name in ("extend", "update"):
            self._extend(owner, ast.Add(), arguments[0], node, context)
        elif self._is_python and name == "partial" and len(arguments) > 1:
            later = at(
                ast.Call(arguments[0], arguments[1:], node.keywords), start_of(node), end_of(node)
            )
            return [(later, context)]
        self.module.calls[name or called].append((node, context))
        parts = [owner or called, *arguments, *(each.value for each in node.keywords)]
        return [(each, context) for each in parts]

    def _mapping(
        self, node: ast.Call, function: ast.expr, items: ast.expr, context: Context
    ) -> _Visits:
        where = start_of(node), end_of(node)
        item = at(ast.Name("an item"), *where)
        call = at(ast.Call(function, [item], []), *where)
        made, tests = (item, [call]) if last_name(node.func) == "filter" else (call, [])
        loop = ast.comprehension(item, items, list(tests), 0)
        meaning = self.module.meanings[node] = ast.ListComp(made, [loop])
        return [(meaning, context)]

    def _import(self, node: ast.Import | ast.ImportFrom, context: Context) -> None:
        for alias in node.names:
            if isinstance(node, ast.Import):
                full = alias.name if alias.asname else alias.name.partition(".")[0]
                name, value = alias.asname or full, Imported(full, 0)
            elif alias.name == "*":
                self.module.star_imports.append(node)
                continue
            else:
                name = alias.asname or alias.name
                value = Imported(f"{node.module or ''}.{alias.name}".lstrip("."), node.level)
                self.module.aliases[alias.name].add(name)
            self._assign(ast.Name(name), value, end_of(node), context)

    def _declare(self, target: ast.expr, scope: Scope) -> None:
        if isinstance(target, ast.Name):
            scope.declared.add(target.id)
        for part, _ in _parts_of(target, None):
            self._declare(part, scope)

    def _assign(
        self, target: ast.expr, value: ast.expr | None, start: Position, context: Context
    ) -> None:
        scope = context.scope
        for part, piece in _parts_of(target, value):
            self._assign(part, piece, start, context)
        if isinstance(target, ast.Subscript) and value:
            entry = ast.Dict([target.slice], [value])
            self._extend(target.value, ast.Add(), entry, at(ast.Pass(), start, start), context)
        if name := dotted(target):
            self._bindings.append((name, Binding(value, start, context), None))
            if (
                "." not in name
                and (self._is_python or scope.kind == "class")
                and name not in scope.foreign
            ):
                scope.declared.add(name)
            if value and last_name(value):
                self.module.aliases[last_name(value)].add(last_name(target))
        if value and (isinstance(target, ast.Attribute) or (name and scope.kind == "class")):
            self.module.attributes[last_name(target)].append((value, scope))

    def _extend(
        self, target: ast.expr, op: ast.operator, more: ast.expr, node: ast.AST, context: Context
    ) -> None:
        if name := dotted(target):
            value = at(ast.BinOp(target, op, more), start_of(target), end_of(node))
            self._bindings.append((name, Binding(value, end_of(node), context), more))

    def finish(self) -> None:
        """Give each binding to its scope. `self.x = 1` binds `x` in the class."""
        for name, binding, added in sorted(self._bindings, key=lambda each: each[1].start):
            first, _, rest = name.partition(".")
            owner, key = binding.context.scope.declaring(first), name
            if rest and first == owner.receiver and owner.parent:
                owner, key = owner.parent, rest
            earlier = owner.bindings.setdefault(key, [])
            if _accumulates(name, binding, owner, earlier):
                binding = binding._replace(value=added, accumulates=True)
            earlier.append(binding)
        for kind in (each for each in self.module.scopes.values() if each.kind == "class"):
            if "__init__" not in kind.bindings:
                self._bind_fields(kind)

    def _bind_fields(self, kind: Scope) -> None:
        """A dataclass or a named tuple takes its annotated names as arguments."""
        fields = [dotted(each.target) for each in kind.node.body if type(each) is ast.AnnAssign]
        for call, context in self.module.calls.get(kind.name, ()) if fields else ():
            named = ((each.arg, each.value) for each in call.keywords if each.arg in fields)
            for name, value in [*zip(fields, call.args, strict=False), *named]:
                binding = Binding(value, START, context._replace(until=START, rivals=()))
                kind.bindings.setdefault(str(name), []).append(binding)
                self.module.attributes[str(name)].append((value, context.scope))


def _is_method(function: _Function, kind: ast.AST) -> bool:
    """A class's body may call a function of its own, which then gets no object."""
    if isinstance(function, ast.Lambda) or "staticmethod" in map(
        last_name, function.decorator_list
    ):
        return False
    if (function.args.posonlyargs + function.args.args)[0].arg in ("self", "cls", "this"):
        return True
    calls = (each for each in ast.walk(kind) if isinstance(each, ast.Call))
    return all(dotted(call.func) != function.name for call in calls)


def _accumulates(name: str, binding: Binding, owner: Scope, earlier: list[Binding]) -> bool:
    """Tell whether a binding reads its own variable, and may run again before that is set afresh."""
    context, value = binding.context, binding.value
    if value is None or not (context.loop or context.scope.function is not owner.function):
        return False
    since = context.loop[0] if context.loop else START
    for each in earlier[-8:]:
        is_sure = since <= each.start <= binding.start <= each.context.until
        if (
            is_sure
            and each.context.scope.function is context.scope.function
            and not each.accumulates
        ):
            return False
    return not isinstance(value, Element | Argument) and name in map(dotted, ast.walk(value))


def _parts_of(
    target: ast.expr, value: ast.expr | None
) -> Iterator[tuple[ast.expr, ast.expr | None]]:
    """Yield the targets inside one such as `a, b` or `{a, b}`, each with its piece of `value`."""
    if isinstance(target, ast.NamedExpr):  # JavaScript's default, as in `{a = 1}`.
        yield target.target, ast.BoolOp(ast.Or(), [value, target.value]) if value else None
    elif isinstance(target, ast.Tuple | ast.List):
        for index, part in enumerate(target.elts):
            value = None if isinstance(part, ast.Starred) else value
            piece = value and ast.Subscript(value, constant(index))
            yield part.value if isinstance(part, ast.Starred) else part, piece
    elif isinstance(target, ast.Dict):
        for key, part in zip(target.keys, target.values, strict=True):
            is_named = value and isinstance(key, ast.Constant)
            yield part, ast.Attribute(value, str(key.value)) if is_named else None  # type: ignore[arg-type, union-attr]
