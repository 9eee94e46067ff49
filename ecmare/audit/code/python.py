"""Patterns in Python: those of `re` and `ecmare.re`, of Django's validators and URLs, and of Pygments."""

from __future__ import annotations

import ast
import os
import re
import warnings
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from ecmare.audit.code import operations
from ecmare.audit.code.binding import bound
from ecmare.audit.code.nodes import Imported, at, end_of, start_of
from ecmare.audit.code.reader import CodeReader, place_of
from ecmare.audit.code.scopes import Module, Scope
from ecmare.audit.code.values import Computed, Entries, External, Frame, Impossible, Items, Lazy
from ecmare.audit.loading import load
from ecmare.audit.sites import Site, Slip, Unreadable, Use, Written
from ecmare.syntax.flags import LETTERS


class _Function(NamedTuple):
    """Something that takes a pattern."""

    #: Its parameters in order, of which the first is the pattern.
    parameters: str
    #: The call that it makes of it, if it makes one.
    method: str | None = None


_RE = {
    "compile": _Function("pattern flags"),
    **{name: _Function("pattern string flags", name) for name in ("search", "match", "fullmatch")},
    **{name: _Function("pattern string flags", "finditer") for name in ("findall", "finditer")},
    **{name: _Function("pattern repl string count flags", "finditer") for name in ("sub", "subn")},
    "split": _Function("pattern string maxsplit flags", "finditer"),
}
_DJANGO = {
    "_lazy_re_compile": _Function("regex flags"),
    "RegexValidator": _Function("regex message code inverse_match flags", "search"),
    "RegexField": _Function("regex", "search"),
    "re_path": _Function("route view", "search"),
    "url": _Function("regex view", "search"),
}
_FUNCTIONS = {"re": _RE, "django": _DJANGO}
#: For the methods of a compiled pattern, the parameter after the texts, and its index.
_NUMBERS = {"sub": ("count", 2), "subn": ("count", 2), "split": ("maxsplit", 1)}
_METHODS = {name: each.method for name, each in _RE.items() if each.method} | {
    "scanner": "finditer"
}
#: These are known by name, even where their source is among the files.
_PYGMENTS = ("RegexLexer", "ExtendedRegexLexer", "words", "include", "default", "inherit")
_BY_NAME = {"django": tuple(_DJANGO), "pygments": _PYGMENTS}
_STANDARD = ("re", "string", "textwrap")


class PythonReader(CodeReader):
    def parsed(self, path: str) -> Module:
        source = load(path, "python")
        try:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(source.text)
        except SyntaxError as error:
            raise Unreadable(f"it is not valid Python: {error.msg}", error.lineno or 0) from None
        except (MemoryError, RecursionError, ValueError):
            raise Unreadable("Python cannot parse it") from None
        return bound(source, tree.body, is_python=True)

    # Finding sites.

    def read(self, module: Module) -> None:
        for call, context in self.calls_of(module, _METHODS.keys() | _RE.keys() | _DJANGO.keys()):
            frame = Frame(context.scope)
            called = set(filter(None, self.runs(partial(self._function_called, call, frame))))
            for function in called:
                self._read_function(function, call, frame)
            if not called and isinstance(call.func, ast.Attribute) and call.func.attr in _METHODS:
                self._read_method(call.func, call, frame)
        for call, context in self.calls_of(module, ["Scanner"]):
            frame = Frame(context.scope)
            if External("re.Scanner") in self.runs(partial(self.value, call.func, frame)):
                self.record(call, frame, partial(self._read_scanner, call, frame))
        for name in _METHODS:
            for mention, context in module.mentions.get(name, ()):
                self._read_method(mention, None, Frame(context.scope))
        for kind in (each for each in module.scopes.values() if each.kind == "class"):
            if "tokens" in kind.bindings and self._derives(kind, "pygments"):
                self.record(kind.node, Frame(kind), partial(self._read_lexer, kind))
            elif "regex" in kind.bindings and self._derives(kind, "django"):
                self.record(kind.node, Frame(kind), partial(self._read_validator, kind))

    def _function_called(self, call: ast.Call, frame: Frame) -> External | None:
        function = self.value(call.func, frame)
        return function if _takes_a_pattern(function) else None

    def _read_function(self, called: External, call: ast.Call, frame: Frame) -> None:
        name, function = called.name.rpartition(".")[2], _function_of(called)
        parameters = function.parameters.split()
        number = next((each for each in ("count", "maxsplit") if each in parameters), "")
        given = self._number(call, frame, parameters.index(number), number) if number else None

        def find() -> None:
            site = self._compiled(function, call, frame)
            method = "search" if given == 1 else function.method
            # Django matches in full a route that ends with `$`.
            if "view" in parameters and str(site.written.pattern).endswith("$"):
                method = "fullmatch"
            self.reading.add(site, *[Use(method, name)] if method else [])

        self.record(call, frame, find)
        if isinstance(given, re.RegexFlag):
            pattern = next(
                filter(None, self.runs(partial(self._compiled, function, call, frame))), None
            )
            written = pattern.written if pattern else Written("", "", "python")
            self.reading.slips.add(Slip(Site(place_of(call, frame), written), name, number))

    def _read_method(self, method: ast.Attribute, call: ast.Call | None, frame: Frame) -> None:
        name = method.attr
        number, index = _NUMBERS.get(name, ("pos", 1))
        given = call and self._number(call, frame, index, number)
        has_offset = name.endswith("match") and (call is None or len(call.args + call.keywords) > 1)
        use = Use("search" if given == 1 and number != "pos" else _METHODS[name], name, has_offset)
        for site in self.follow(method.value, frame, lambda _: use):
            if call and isinstance(given, re.RegexFlag):
                self.reading.slips.add(
                    Slip(site._replace(place=place_of(call, frame)), name, number)
                )

    def _number(self, call: ast.Call, frame: Frame, index: int, name: str) -> object:
        """Return an argument such as `count`, if it has just one value."""
        values = list(islice(self.runs(lambda: self.given(call, frame, index, name)), 2))
        return values[0] if len(values) == 1 else None

    def _compiled(self, function: _Function, call: ast.Call, frame: Frame) -> Site:
        parameters = function.parameters.split()
        pattern = self.given(call, frame, 0, parameters[0])
        if type(pattern) is Site:
            return pattern
        index = parameters.index("flags") if "flags" in parameters else None
        return self._site(pattern, index and self.given(call, frame, index, "flags"), call, frame)

    def _site(self, pattern: object, flags: object, node: ast.AST, frame: Frame) -> Site:
        if pattern is None:
            raise Impossible
        if not isinstance(pattern, str | bytes) or not isinstance(bits := flags or 0, int):
            raise Computed
        letters = "".join(letter for bit, letter in LETTERS.items() if bits & bit)
        return self.site(Written(pattern, letters, "python"), node, frame)

    def _derives(self, kind: Scope, package: str) -> bool:
        """Tell whether a class is one of Pygments' lexers, or of Django's validators with a pattern."""
        suffix = "Lexer" if package == "pygments" else "Validator"

        def derives(base: object) -> bool:
            if isinstance(base, External):
                return base.name.startswith(f"{package}.") and base.name.endswith(suffix)
            return isinstance(base, Scope) and any(map(derives, self.bases(base)))

        return any(self.runs(partial(derives, kind)))

    def _flags_of(self, kind: Scope, default: int) -> object:
        bindings = self.inherited(kind, "flags")
        return self.bound_value(bindings) if bindings else default

    def _read_validator(self, kind: Scope) -> None:
        binding = self.choose(kind, kind.reaching("regex"))
        site = self.bound_value([binding])
        if type(site) is not Site:
            site = self._site(
                site, self._flags_of(kind, 0), binding.value or kind.node, Frame(kind)
            )
        self.reading.add(site, Use("search", "RegexValidator"))

    def _read_lexer(self, kind: Scope) -> None:
        states = self.view(self.bound_value(kind.reaching("tokens")), "values")
        self._read_rule(self.forced(self.choose("state", states.items)), self._flags_of(kind, re.M))

    def _read_scanner(self, call: ast.Call, frame: Frame) -> None:
        self._read_rule(self.given(call, frame, 0, "lexicon"), self.given(call, frame, 1, "flags"))

    def _read_rule(self, rules: object, flags: object) -> None:
        """Read one rule of a lexer. It is a tuple that begins with a pattern."""
        rule = self.forced(self.choose("rule", self.items_of(rules).items))
        if isinstance(rule, Items) and isinstance(first := rule.items and rule.items[0], Lazy):
            site = self._site(self.forced(first), flags, first.node, first.frame)
            self.reading.add(site, Use("match", "a lexer's match", has_offset=True))

    # The library.

    def call_external(self, function: External, call: ast.Call, frame: Frame) -> object:
        name, last = function.name, function.name.rpartition(".")[2]
        if _takes_a_pattern(function) and _function_of(function).method is None:
            with self.following(False):
                return self._compiled(_function_of(function), call, frame)
        if name.startswith("pygments.") and last in ("words", "include", "default"):
            return self._words(call, frame) if last == "words" else None
        if name in ("locals", "vars", "globals") and not call.args:
            scope = frame.scope.module.scope if name == "globals" else frame.scope
            names = (at(ast.Name(each), start_of(call), end_of(call)) for each in scope.declared)
            return Entries({each.id: Lazy(each, frame) for each in names})
        if name == "dataclasses.field":
            if factory := next(
                (k.value for k in call.keywords if k.arg == "default_factory"), None
            ):
                return self.value(ast.Call(factory, [], []), frame)
            return self.given(call, frame, None, "default")
        if name == "dict" and not call.args:
            return Entries({each.arg: Lazy(each.value, frame) for each in call.keywords})
        if name in ("list", "tuple", "set", "frozenset", "enumerate"):
            items = self.items_of(self.given(call, frame, 0))
            pairs = (
                [Items(pair) for pair in enumerate(items.items)] if name == "enumerate" else None
            )
            return Items(pairs or items.items, items.whole and not call.args[1:], name == "tuple")
        if name not in operations.FUNCTIONS:
            raise Computed
        keywords = {each.arg or "": self.value(each.value, frame) for each in call.keywords}
        keywords |= {"key": len} if keywords.get("key") == External("len") else {}
        return operations.checked(
            operations.FUNCTIONS[name], *self.arguments(call, frame), **keywords
        )

    def _words(self, call: ast.Call, frame: Frame) -> str:
        """Pygments merges the words into a trie. That matches as they do with the longest first."""
        words = self.plain(self.items_of(self.given(call, frame, 0, "words")))
        prefix, suffix = (
            self.plain(self.argument(call, frame, *at)) for at in ((1, "prefix"), (2, "suffix"))
        )
        choice = operations.checked(
            lambda: "|".join(map(re.escape, sorted({*words}, key=lambda w: (-len(w), w))))
        )
        return f"{prefix or ''}({choice}){suffix or ''}"

    def call_method(self, owner: object, name: str, call: ast.Call, frame: Frame) -> object:
        if isinstance(owner, Entries) and name == "get" and call.args:
            return self.subscript(owner, call.args[0], frame)
        if isinstance(owner, str) and name == "format":
            named = ast.Dict(
                [ast.Constant(each.arg) if each.arg else None for each in call.keywords],
                [each.value for each in call.keywords],
            )
            return operations.formatted(
                owner, self.arguments(call, frame), self.plain(Lazy(named, frame))
            )
        if isinstance(owner, str | bytes) and not call.keywords:
            arguments = [
                list(each) if isinstance(each, dict) else each
                for each in self.arguments(call, frame)
            ]
            return operations.text_method(owner, name, arguments)
        return self.view(owner, name)

    def member(self, owner: Any, name: str) -> object:
        if type(owner) is Site and name == "pattern":
            return owner.written.pattern
        if name == "value" and isinstance(owner, Site | str):  # A member of an Enum.
            return owner
        if isinstance(owner, External):
            return self._named(f"{owner.name}.{name}", owner.root)
        raise Computed

    # Modules.

    def imported(self, node: Imported, module: Module) -> object:
        """Look for it from the folder that holds the importer's outermost package."""
        folder, package = os.path.dirname(module.source.path), list[str]()
        while len(package) < node.level - 1 or os.path.isfile(os.path.join(folder, "__init__.py")):
            package.insert(0, os.path.basename(os.path.abspath(folder)))
            folder = os.path.normpath(os.path.join(folder, os.pardir))
        base = package[: len(package) - node.level + 1] if node.level else []
        return self._named(".".join([*base, node.name]), folder or os.curdir)

    def _named(self, name: str, root: str) -> object:
        name = name.removeprefix("ecmare.") if f"{name}.".startswith("ecmare.re.") else name
        (package, *_), (parent, _, last) = name.split("."), name.rpartition(".")
        if package in _STANDARD or last in _BY_NAME.get(package, ()):
            return operations.CONSTANTS.get(name, External(name))
        if root and parent and not _file_of(name, root) and (path := _file_of(parent, root)):
            module = self.module_at(path)
            bindings = module.scope.reaching(last)
            return self.bound_value(bindings) if bindings else self.unbound(last, module)
        return External(name, root)

    def unbound(self, name: str, module: Module) -> object:
        for star in module.star_imports[::-1]:
            source = self.imported(Imported(star.module or "", star.level), module)
            if isinstance(source, External) and source.name == "re" and name in re.__all__:
                return self.member(source, name)
            path = (
                isinstance(source, External) and source.root and _file_of(source.name, source.root)
            )
            if path and name in self.module_at(path).scope.bindings:
                return self.member(source, name)
        return External(name)


def _file_of(name: str, root: str) -> str | None:
    stem = os.path.normpath(os.path.join(root, *name.split(".")))
    return next(filter(os.path.isfile, (f"{stem}.py", os.path.join(stem, "__init__.py"))), None)


def _takes_a_pattern(value: Any) -> bool:
    names = value.name.split(".") if isinstance(value, External) else [""]
    return len(names) > 1 and names[-1] in _FUNCTIONS.get(names[0], ())


def _function_of(called: External) -> _Function:
    names = called.name.split(".")
    return _FUNCTIONS[names[0]][names[-1]]
