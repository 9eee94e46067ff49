"""Patterns in JavaScript and TypeScript: literals and `RegExp(...)`, and the calls that run them."""

from __future__ import annotations

import ast
import os
from collections.abc import Callable
from functools import partial
from typing import Any

from ecmare.audit.code import operations
from ecmare.audit.code.binding import bound
from ecmare.audit.code.js_syntax import ATTRIBUTE, REGEXP, REQUIRE, translated
from ecmare.audit.code.reader import CodeReader
from ecmare.audit.code.scopes import Module, Scope
from ecmare.audit.code.values import Computed, Entries, External, Frame, Impossible, Items
from ecmare.audit.files import LANGUAGES, language_of
from ecmare.audit.loading import load
from ecmare.audit.sites import Site, Source, Unread, Use, Written
from ecmare.unicode import utf16

#: The use of the attribute `pattern`, which a browser reads with the flag `v`.
VALIDATION = Use("fullmatch", "a form's validation")
_OF_PATTERNS = ("test", "exec")
_OF_TEXTS = ("match", "matchAll", "replace", "replaceAll", "search", "split")
#: These make a pattern of a string.
_COMPILING = ("match", "matchAll", "search")
_SCRIPTS = [
    suffix for suffix, name in LANGUAGES.items() if name in ("javascript", "typescript", "tsx")
]
_TEXT_METHODS = {"trim": "strip", "toLowerCase": "lower", "toUpperCase": "upper", "split": "split"}


class JavaScriptReader(CodeReader):
    def parsed(self, path: str) -> Module:
        return self.parsed_source(load(path, "javascript"), language_of(path) or "javascript")

    def parsed_source(self, source: Source, language: str) -> Module:
        statements, error = translated(source, language)
        if error:
            self.reading.unread.add(Unread(source.path, error.line, error.reason))
        return bound(source, statements, is_python=False)

    # Finding sites.

    def read(self, module: Module) -> None:
        built_in = [each for each in module.calls if isinstance(each, ast.Constant)]
        for call, context in self.calls_of(module, ["RegExp", *built_in]):
            frame = Frame(context.scope)
            called = list(self.runs(partial(self.value, call.func, frame)))
            if (REGEXP in called or ATTRIBUTE in called) and call.args:
                self.record(call, frame, partial(self._add, call, frame, ATTRIBUTE in called))
        for name in (*_OF_PATTERNS, *_OF_TEXTS):
            for call, context in module.calls.get(name, ()):
                if isinstance(call.func, ast.Attribute) and call.args:
                    pattern = call.func.value if name in _OF_PATTERNS else call.args[0]
                    frame, use = (
                        Frame(context.scope),
                        partial(_use, name, call in module.in_loop_tests),
                    )
                    if not self.follow(pattern, frame, use) and name in _COMPILING:
                        self._add_text(pattern, frame, use)

    def _add_text(self, node: ast.expr, frame: Frame, use: Callable[[Site], Use]) -> None:
        """Many objects have a method of such a name, so a text that is no pattern is passed over."""
        for text in self.runs(partial(self.value, node, frame)):
            if isinstance(text, str) and {*text} & {*"*+{"} and not self.reading.is_invalid(text):
                site = self.site(Written(text, "", "ecma"), node, frame)
                self.reading.add(site, use(site))

    def _add(self, call: ast.Call, frame: Frame, is_attribute: bool) -> None:
        site = self._compiled(call, frame)
        if is_attribute:
            self.reading.add(site._replace(written=site.written._replace(flags="v")), VALIDATION)
        else:
            self.reading.add(site)

    def _compiled(self, call: ast.Call, frame: Frame) -> Site:
        with self.following(False):
            pattern, flags = (self.given(call, frame, index) for index in (0, 1))
        if type(pattern) is Site:
            flags = pattern.written.flags if flags is None else flags
            pattern = pattern.written.pattern
        if pattern is None:
            raise Impossible
        if not isinstance(pattern, str) or not isinstance(flags, str | None):
            raise Computed
        return self.site(Written(utf16.joined(pattern), flags or "", "ecma"), call, frame)

    # The library.

    def call_external(self, function: External, call: ast.Call, frame: Frame) -> object:
        if function == REGEXP:
            return self._compiled(call, frame)
        owner, _, name = function.name.rpartition(".")
        if function == REQUIRE:
            return self._required(self.plain(self.argument(call, frame, 0)), frame.scope.module)
        if owner == "Object":
            first = self.given(call, frame, 0)
            return first if name == "freeze" else self.view(first, name)
        if function.name != "RegExp.escape":
            raise Computed
        return operations.checked(operations.FUNCTIONS[function.name], *self.arguments(call, frame))

    def call_method(self, owner: object, name: str, call: ast.Call, frame: Frame) -> object:
        if isinstance(owner, Items) and name == "concat":
            return operations.joined_collections(owner, self.given(call, frame, 0))
        arguments = self.arguments(call, frame)
        if isinstance(owner, Items) and name == "join":
            return operations.text_method(str([*arguments, ","][0]), name, [self.plain(owner)])
        if not isinstance(owner, str):
            raise Computed
        if name == "concat":
            return operations.text_method("", "join", [[owner, *arguments]])
        if name == "repeat" and arguments:
            return operations.binary(ast.Mult(), owner, arguments[0])
        if name in ("replace", "replaceAll") and "$" not in str(arguments[1:]):
            return operations.text_method(
                owner, "replace", [*arguments, *[1] * (name == "replace")]
            )
        return operations.text_method(owner, _TEXT_METHODS.get(name, ""), arguments)

    def operate(self, op: ast.operator, a: object, b: object) -> object:
        if {type(a), type(b)} == {str, int}:
            a, b = str(a), str(b)
        return super().operate(op, a, b)

    def member(self, owner: Any, name: str) -> object:
        if type(owner) is Site and name in ("source", "flags"):
            return owner.written.pattern if name == "source" else owner.written.flags
        if isinstance(owner, Entries):
            return self.forced(owner.entries[name])
        if isinstance(owner, External) and owner.name in (
            "globalThis",
            "window",
            "RegExp",
            "Object",
        ):
            return External(f"{owner.name}.{name}" if owner.name[0].isupper() else name)
        if isinstance(owner, Scope) and owner.kind == "module":
            names = f"exports.{name}", f"module.exports.{name}", name
            if bindings := next(filter(None, map(owner.reaching, names)), None):
                return self.bound_value(bindings)
            star = self.choose(owner, owner.module.star_imports or [None])
            return self.attribute_of(self._required(star and star.module, owner.module), name)
        raise Computed

    def unbound(self, name: str, module: Module) -> object:
        if name not in ("RegExp", "Object", "require", "globalThis", "window"):
            raise Computed
        return External(name)

    def _required(self, name: object, importer: Module) -> object:
        """Only a relative import is followed. TypeScript may name a file by its `.js`."""
        if not (isinstance(name, str) and name.startswith(".") and "\0" not in name):
            raise Computed
        path = os.path.normpath(os.path.join(os.path.dirname(importer.source.path), name))
        stems = path, os.path.splitext(path)[0], os.path.join(path, "index")
        paths = [path] * path.endswith(tuple(_SCRIPTS)) + [a + b for a in stems for b in _SCRIPTS]
        scope = self.module_at(next(filter(os.path.isfile, paths), "")).scope
        exported = scope.reaching("module.exports")
        return self.bound_value(exported) if exported else scope


def _use(name: str, is_loop_test: bool, site: Site) -> Use:
    """With `g`, `exec` goes on from its last match, and so does `test` where a loop waits for it to fail."""
    flags = site.written.flags
    goes_on = "g" in flags and name != "search" and (name != "test" or is_loop_test)
    if goes_on or name in ("split", "matchAll", "replaceAll"):
        return Use("finditer", name)
    return Use("search", name, has_offset="y" in flags)
