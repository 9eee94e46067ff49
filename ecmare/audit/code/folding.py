"""Working out the values that an expression can have.

A *run* gives one value. Wherever there are several, as with the items of a loop or the branches of an
`if`, it chooses one and keeps to that choice. Runs are repeated until every choice has been made, so a
pattern stays with the flags of its own row of a table.
"""

from __future__ import annotations

import ast
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from ecmare.audit.code import operations
from ecmare.audit.code.nodes import Argument, Element, Imported, dotted, last_name, start_of
from ecmare.audit.code.scopes import Binding, Module, Scope
from ecmare.audit.code.values import Computed, Entries, External, Frame, Impossible, Items, Lazy

T = TypeVar("T")

#: For all the runs of one expression, in nodes; and for the calls that are followed into one another.
_MOST_WORK, _MOST_CALLS = 400_000, 8
#: The work of the runs since the last that gave a value. Most expressions never give one.
_MOST_IDLE_WORK = 3_000


class Folder(ABC):
    """What Python and JavaScript share. A subclass knows the library, and finds modules."""

    def __init__(self) -> None:
        self._known: dict[ast.AST, object] = {}
        #: What is being worked out. A value that needs itself, as `x = x[1:]` in a loop, is computed.
        self._open: set[object] = set()
        self._choices: dict[object, int] = {}
        self._untried: list[dict[object, int]] = []
        #: How often a value has depended on the run. One that never did is kept in `_known`.
        self._varied = self._work = 0
        #: Whether a compiled pattern is sought, and not a text.
        self._is_following = False
        #: In this run, where each text that came out of a table or an argument was written.
        self.origins: dict[object, Lazy] = {}

    @abstractmethod
    def call_external(self, function: External, call: ast.Call, frame: Frame) -> object: ...

    @abstractmethod
    def call_method(self, owner: object, name: str, call: ast.Call, frame: Frame) -> object: ...

    @abstractmethod
    def member(self, owner: object, name: str) -> object:
        """Return an attribute of anything but a class."""

    def imported(self, node: Imported, module: Module) -> object:
        raise Computed

    def unbound(self, name: str, module: Module) -> object:
        return External(name)

    # Runs.

    def runs(self, compute: Callable[[], T]) -> Iterator[T | None]:
        """Yield the result under each set of choices, and None for any that is computed or not tried."""
        self._untried, self._work, idle_since = [{}], 0, 0
        while self._untried and self._work <= min(_MOST_WORK, idle_since + _MOST_IDLE_WORK):
            self._choices, self.origins = self._untried.pop(), {}
            try:
                result = compute()
            except Impossible:
                continue
            except (Computed, RecursionError):
                result = None
            idle_since = self._work if result else idle_since
            yield result
        if self._untried:
            yield None

    def choose(self, key: object, options: Sequence[T]) -> T:
        if len(options) == 1:
            return options[0]
        if not options:
            raise Impossible
        self._varied += 1
        if (key := (key, len(options))) not in self._choices:
            self._untried += [self._choices | {key: i} for i in range(len(options) - 1, 0, -1)]
        return options[self._choices.setdefault(key, 0)]

    @contextmanager
    def following(self, is_on: bool = True) -> Iterator[None]:
        """While a compiled pattern is sought, an attribute of an unknown object is found by its name."""
        before, self._is_following = self._is_following, is_on
        try:
            yield
        finally:
            self._is_following = before

    # Values.

    def value(self, node: ast.expr, frame: Frame) -> Any:
        self._work += 1
        if self._work > _MOST_WORK:
            raise Computed
        if type(node) is ast.Constant:
            return node.value
        if not frame.given and node in self._known:
            return self._known[node]
        key, varied = (node, id(frame.given) if frame.given else None), self._varied
        if key in self._open:
            raise Computed
        self._open.add(key)
        try:
            result = self._folded(node, frame)
        finally:
            self._open.remove(key)
        if not frame.given and varied == self._varied:
            self._known[node] = result
        return result

    def forced(self, item: object) -> Any:
        if not isinstance(item, Lazy):
            return item
        result = self.value(item.node, item.frame)
        is_written_here = hasattr(item.node, "lineno") and not dotted(item.node)
        if is_written_here and isinstance(result, str | bytes):
            self._varied += 1
            self.origins.setdefault(result, item)
        return result

    def plain(self, item: object) -> Any:
        """Return a value as Python's own object, on which an operation can be run."""
        value = self.forced(item)
        if isinstance(value, Items) and value.whole:
            self._work += len(value.items)
            return (tuple if value.is_tuple else list)(map(self.plain, value.items))
        if isinstance(value, Entries) and value.whole:
            return _Fields(value, self.plain)
        if isinstance(value, str | bytes | int | None):
            return value
        raise Computed

    def items_of(self, value: object) -> Items:
        if isinstance(value, Entries):
            return Items(list(value.entries), value.whole)
        if isinstance(value, str):
            return Items(value)
        if not isinstance(value, Items):
            raise Computed
        return value

    def _folded(self, node: Any, frame: Frame) -> object:
        module = frame.scope.module
        match node:
            case ast.Name():
                return self._name(node, frame)
            case ast.Attribute():
                return self._attribute(node, frame)
            case ast.Call():
                meaning = module.meanings.get(node)
                return self.value(meaning, frame) if meaning else self._call(node, frame)
            case ast.BinOp():
                return self._binary(node, frame)
            case ast.JoinedStr():
                return operations.text_method(
                    "", "join", [[self.value(v, frame) for v in node.values]]
                )
            case ast.FormattedValue():
                spec = self.value(node.format_spec, frame) if node.format_spec else ""
                field = (
                    "{" + ("" if node.conversion < 0 else f"!{node.conversion:c}") + f":{spec}}}"
                )
                return operations.formatted(field, [self.plain(Lazy(node.value, frame))], {})
            case ast.Tuple() | ast.List() | ast.Set():
                return self._items(node.elts, frame, is_tuple=type(node) is ast.Tuple)
            case ast.Dict():
                return self._entries(node, frame)
            case ast.ListComp() | ast.SetComp() | ast.GeneratorExp() | ast.DictComp():
                return self._comprehension(node, frame)
            case ast.Subscript():
                return self.subscript(self.value(node.value, frame), node.slice, frame)
            case ast.UnaryOp(ast.USub()):
                return operations.binary(ast.Sub(), 0, self.plain(Lazy(node.operand, frame)))
            case ast.IfExp():
                return self.value(self.choose(node, [node.body, node.orelse]), frame)
            case ast.BoolOp():
                return self.value(self.choose(node, node.values), frame)
            case ast.NamedExpr() | ast.Assign():
                return self.value(node.value, frame)
            case ast.Lambda() | ast.ClassDef():
                return module.scopes[node]
            case Element():
                return self.forced(self._element(node, frame))
            case Argument():
                return self.forced(self._argument(node, frame))
            case Imported():
                return self.imported(node, module)
        raise Computed

    # Names.

    def _name(self, node: ast.Name, frame: Frame) -> object:
        scope = frame.scope.declaring(node.id)
        bindings = scope.reaching(node.id, frame.scope, start_of(node))
        if not bindings and scope.kind == "class" and scope.parent:
            return self._name(node, frame._replace(scope=scope.parent))
        if bindings or node.id in scope.declared:
            return self.bound_value(bindings, frame)
        return self.unbound(node.id, scope.module)

    def bound_value(self, bindings: Sequence[Binding], frame: Frame | None = None) -> object:
        if not bindings:
            raise Computed
        chosen = self.choose(tuple(map(id, bindings)), bindings)
        if chosen.value is None:
            raise Computed
        value = self.value(chosen.value, Frame(chosen.context.scope, frame.given if frame else {}))
        if not any(each.accumulates for each in bindings):
            return value
        if isinstance(value, Entries):
            return Entries(value.entries, whole=False)
        if isinstance(value, Items):
            return Items(value.items, whole=False)
        raise Computed

    def _attribute(self, node: ast.Attribute, frame: Frame) -> object:
        if (name := dotted(node)) and hasattr(node, "lineno"):
            scope = frame.scope.declaring(name.partition(".")[0])
            if bindings := scope.reaching(name, frame.scope, start_of(node)):
                return self.bound_value(bindings, frame)
        if (owner := self.value_if_known(node.value, frame)) is not None:
            is_lacking = isinstance(owner, Entries) and node.attr not in owner.entries
            if not is_lacking:
                return self.attribute_of(owner, node.attr)
        stored = frame.scope.module.attributes.get(node.attr)
        if not (self._is_following and stored):
            raise Computed
        self._varied += 1
        value, scope = self.choose(node, stored)
        return self.value(value, Frame(scope))

    def attribute_of(self, owner: object, name: str) -> object:
        if isinstance(owner, Scope) and owner.kind == "class":
            found = self.bound_value(self.inherited(owner, name) + _overriding(owner, name))
            if isinstance(found, Scope) and found.results and _is_property(found.node):
                result, scope = self.choose(found, found.results)
                return self.value(result, Frame(scope))
            return found
        return self.member(owner, name)

    def inherited(self, kind: Scope, name: str) -> list[Binding]:
        """Return a class's bindings of a name, or else those of its first base that has any."""
        if name in kind.bindings:
            return kind.reaching(name)
        found = (self.inherited(base, name) for base in self.bases(kind) if isinstance(base, Scope))
        return next(filter(None, found), [])

    def bases(self, kind: Scope) -> Iterator[object]:
        for node, scope in kind.results:
            if dotted(node) and (base := self.value_if_known(node, Frame(scope))) is not kind:
                yield base

    def value_if_known(self, node: ast.expr, frame: Frame) -> object:
        try:
            return self.value(node, frame)
        except Computed:
            self._varied += 1
            return None

    # Collections.

    def _binary(self, node: ast.BinOp, frame: Frame) -> object:
        chain = [node]  # A long sum leans to the left, and must not take a call for each term.
        while isinstance(chain[-1].left, ast.BinOp):
            chain.append(chain[-1].left)
        result = self.value(chain[-1].left, frame)
        for each in reversed(chain):
            more = self.value(each.right, frame)
            if isinstance(result, Items | Entries):
                result = operations.joined_collections(result, more)
            else:
                result = self.operate(each.op, self.plain(result), self.plain(more))
        return result

    def operate(self, op: ast.operator, a: object, b: object) -> object:
        return operations.binary(op, a, b)

    def _items(self, nodes: Sequence[ast.expr], frame: Frame, *, is_tuple: bool = False) -> Items:
        items: list[object] = []
        whole = True
        for node in nodes:
            if isinstance(node, ast.Starred):
                more = self.items_of(self.value(node.value, frame))
                items, whole = [*items, *more.items], whole and more.whole
                self._work += len(items)
            else:
                items.append(Lazy(node, frame))
        return Items(items, whole, is_tuple)

    def _entries(self, node: ast.Dict, frame: Frame) -> Entries:
        entries: dict[object, object] = {}
        whole = True
        for key, value in zip(node.keys, node.values, strict=True):
            if key is not None:
                name = key.value if isinstance(key, ast.Constant) else Lazy(key, frame)
                entries[name] = Lazy(value, frame)
            elif isinstance(more := self.value_if_known(value, frame), Entries):
                entries |= more.entries
            else:
                whole = False
        return Entries(entries, whole and not any(isinstance(key, Lazy) for key in entries))

    def _comprehension(self, node: Any, frame: Frame) -> Items | Entries:
        scope = frame.scope.module.scopes[node]
        frames, whole = [frame._replace(scope=scope)], not any(loop.ifs for loop in node.generators)
        for element, outer in scope.results:
            assert isinstance(element, Element)
            longer = []
            for each in frames:
                items = self.items_of(self.value(element.iterable, each._replace(scope=outer)))
                longer += [Frame(scope, {**each.given, element: item}) for item in items.items]
                whole, self._work = whole and items.whole, self._work + len(items.items)
            frames = longer
        if isinstance(node, ast.DictComp):
            return Entries({Lazy(node.key, each): Lazy(node.value, each) for each in frames}, False)
        return Items([Lazy(node.elt, each) for each in frames], whole)

    def _element(self, node: Element, frame: Frame) -> object:
        if node in frame.given:
            return frame.given[node]
        scope = next((outer for each, outer in frame.scope.results if each is node), frame.scope)
        return self.choose(
            node, self.items_of(self.value(node.iterable, frame._replace(scope=scope))).items
        )

    def subscript(self, owner: object, index: ast.expr, frame: Frame) -> object:
        """An index that is not known may be any."""
        if isinstance(index, ast.Slice):
            ends = [
                each and self.plain(Lazy(each, frame))
                for each in (index.lower, index.upper, index.step)
            ]
            return operations.checked(lambda whole: whole[slice(*ends)], self.plain(owner))
        key = self.value_if_known(index, frame)
        if isinstance(owner, Entries):
            is_there = isinstance(key, str | int) and key in owner.entries
            options = [owner.entries[key]] if is_there else list(owner.entries.values())
            return self.forced(self.choose(index, options))
        if isinstance(owner, str) and not hasattr(index, "lineno"):
            raise Impossible  # Code that unpacks a row has first made sure that it is not a text.
        items = self.items_of(owner)
        if isinstance(key, int) and items.whole:
            return self.forced(operations.checked(items.items.__getitem__, key))
        return self.forced(self.choose(index, items.items))

    # Calls.

    def _call(self, node: ast.Call, frame: Frame) -> object:
        if isinstance(called := node.func, ast.Attribute):
            with self.following(False):
                owner = self.value(called.value, frame)
            if not isinstance(owner, Scope | External):
                return self.call_method(owner, called.attr, node, frame)
        with self.following(False):
            function = self.value(called, frame)
        if isinstance(function, External):
            return self.call_external(function, node, frame)
        if isinstance(function, Scope) and function.kind == "class":
            return function  # An object stands for its class.
        if (
            not isinstance(function, Scope)
            or not function.results
            or len(frame.given) > _MOST_CALLS
        ):
            raise Computed
        result, scope = self.choose((node, function), function.results)
        return self.value(
            result, Frame(scope, {**frame.given, function: (node, frame), object(): None})
        )

    def _argument(self, node: Argument, frame: Frame) -> object:
        """Take it from the call that is being followed, or else from any call in the same file."""
        function = frame.scope
        caller = frame.given.get(function) or self._any_call(function)
        default = node.default and function.parent and Lazy(node.default, Frame(function.parent))
        given: object
        if caller is None:
            given = self.choose(node, [default, None]) if default else None
        elif node.takes_rest:
            given = self._items(caller[0].args[node.index :], caller[1], is_tuple=True)
        else:
            given = self.argument(caller[0], caller[1], node.index, node.name) or default
        if given is None:
            raise Computed
        return given

    def _any_call(self, function: Scope) -> tuple[ast.Call, Frame] | None:
        """Choose a call of a function, or None for those that other files may make."""
        callee = function.parent if function.name == "__init__" and function.parent else function
        calls = function.module.calls
        options: Sequence[Any] = calls.get(function.node) or [
            *calls.get(callee.name or None, []),
            None,
        ]
        self._varied += 1
        if (chosen := self.choose(function, options)) is None:
            return None
        call, frame = chosen[0], Frame(chosen[1].scope)
        if self.value_if_known(call.func, frame) is not callee:
            raise Impossible
        return call, frame

    def argument(self, call: ast.Call, frame: Frame, index: int | None, name: str = "") -> object:
        """Return what a call passes at an index or by a name, not yet worked out; or None if nothing."""
        for keyword in call.keywords:
            if keyword.arg == name:
                return Lazy(keyword.value, frame)
        if index is not None:
            items = self._items(call.args[: index + 1], frame)
            if not items.whole:
                raise Computed
            if index < len(items.items):
                return items.items[index]
        if any(keyword.arg is None for keyword in call.keywords):
            raise Computed
        return None

    def given(self, call: ast.Call, frame: Frame, index: int | None, name: str = "") -> Any:
        """Return the value of that argument. A text that is written in the call has no other origin."""
        item = self.argument(call, frame, index, name)
        return self.value(item.node, item.frame) if isinstance(item, Lazy) else item

    def arguments(self, call: ast.Call, frame: Frame) -> Any:
        """Return what a call passes by position, as plain values."""
        return self.plain(self._items(call.args, frame))


def _is_property(node: ast.AST) -> bool:
    return any(last_name(each).endswith("property") for each in getattr(node, "decorator_list", ()))


def _overriding(kind: Scope, name: str) -> list[Binding]:
    """Return the bindings of a name in the classes of the same file that derive from one."""
    names, found = {kind.name}, []
    for each in kind.module.scopes.values():
        if each.kind == "class" and any(last_name(base) in names for base, _ in each.results):
            names.add(each.name)
            found += each.reaching(name) if each is not kind else []
    return found


class _Fields(dict[object, Any]):
    """A dict for `%` and `format`, which works out only the values that they ask for."""

    def __init__(self, value: Entries, plain: Callable[[object], Any]) -> None:
        super().__init__(value.entries)
        self._plain = plain

    def __getitem__(self, key: object) -> Any:
        return self._plain(super().__getitem__(key))
