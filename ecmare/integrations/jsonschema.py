"""`jsonschema` validators whose regular expressions are JavaScript's, as JSON Schema asks."""

from __future__ import annotations

import ast
import copy
import re
from collections.abc import Callable, Iterator
from functools import partial
from inspect import getattr_static
from types import FunctionType
from typing import Any

try:
    import attrs
    from jsonschema import FormatChecker, validators
except ImportError as error:
    raise ImportError(
        "ecmare.jsonschema needs the jsonschema package: install ecmare with its [jsonschema] extra"
    ) from error

from ecmare.api.compiling import Flags, cached, compile
from ecmare.api.objects import Match, Pattern
from ecmare.integrations.inspecting import constants, module_of, source_nodes
from ecmare.integrations.rebinding import CannotRebindError, Rebinder, Use
from ecmare.support.errors import (
    DialectWarning,
    LimitError,
    MatchTimeout,
    PatternError,
    UnsupportedError,
    warn,
)

#: The keywords that match property names or values against a pattern.
_KEYWORDS = ("pattern", "patternProperties", "additionalProperties", "unevaluatedProperties")
#: The modules of jsonschema in which `re` serves only to search with a schema's pattern.
_USERS_OF_RE = ("jsonschema._keywords", "jsonschema._legacy_keywords", "jsonschema._utils")
#: The functions of `re` that take a pattern.
_SEARCHES = (re.search, re.match, re.fullmatch, re.findall, re.finditer)
_FUNCTIONS_OF_RE = (*_SEARCHES, re.compile, re.split, re.sub, re.subn)


def extend(validator_class: Any, flags: Flags = "u", timeout: float | None = None) -> Any:
    """Return a validator class like `validator_class`, with every regex run by ecmare.

    That includes its `FORMAT_CHECKER`, its `check_schema`, and any subschema that names a draft of
    its own. Nothing is registered or patched, so other validators behave as before. Call it after
    `jsonschema.validators.extend`, which copies only a class's keywords. If some keyword would still
    give a schema's pattern to `re`, raise `UnsupportedError`.

    With `flags="auto"`, each pattern is read with `u` if it is valid so, and otherwise without.
    """
    if not _is_validator_class(validator_class):
        raise TypeError(f"expected a jsonschema validator class, not {validator_class!r}")
    family = _Family(flags, timeout)
    family.compile("")
    return family.member(validator_class)


class _Family:
    """The extended class for each draft, all with the same flags and timeout.

    The keywords of jsonschema import `re` and offer no hook. An extended class runs copies of them,
    and of whatever wraps them, in which `re` is this object. So it keeps its logic and messages.
    """

    def __init__(self, flags: Flags, timeout: float | None) -> None:
        self._flags, self._timeout = flags, timeout
        self._members: dict[type, Any] = {}
        self._helpers: dict[tuple[str, str], Callable[..., Any]] = {
            ("jsonschema._utils", "find_additional_properties"): self._find_additional_properties,
            ("jsonschema.validators", "validator_for"): self._validator_for,
            ("openapi_schema_validator._regex", "search"): self.search,
        }

    def compile(self, pattern: str) -> Pattern:
        if self._flags != "auto":
            return compile(pattern, self._flags, timeout=self._timeout)
        return cached((pattern, self._timeout, "auto"), partial(self._with_u_if_valid, pattern))

    def _with_u_if_valid(self, pattern: str) -> Pattern:
        try:
            return compile(pattern, "u", timeout=self._timeout)
        except PatternError as error:
            plain = compile(pattern, timeout=self._timeout)
            if any(f"\\{letter}{{" in pattern for letter in "pPu"):
                problem = r"read without u, so \p{...} and \u{...} are plain text"
                warn(DialectWarning(f"{problem}: {error}"))
            return plain

    def search(self, pattern: str, string: str) -> Match | None:
        """Stand in for `re.search`."""
        return self.compile(pattern).search(string)

    def member(self, stock: Any) -> Any:
        """Return the extended class for `stock`."""
        if stock not in self._members:
            # A keyword may name its own class, which is therefore listed before it is ready.
            # That happens in a copy of the table, so that no other thread finds it unfinished.
            members = self._members.copy()
            self._admit(stock, members)
            self._members.update(members)
        return self._members[stock]

    def _admit(self, stock: Any, members: dict[type, Any]) -> Any:
        if stock in members:
            return members[stock]
        extended = members[stock] = self._extend(stock)
        members[extended] = extended
        stand_in = partial(self._stand_in, members)
        for name, keyword in stock.VALIDATORS.items():
            extended.VALIDATORS[name] = _rebound(stand_in, name, keyword)
        check_schema = getattr_static(stock, "check_schema")
        extended.check_schema = _rebound(stand_in, "check_schema", check_schema)
        return extended

    def _extend(self, stock: Any) -> Any:
        checker = self._format_checker(stock.FORMAT_CHECKER)
        extended = validators.extend(stock, format_checker=checker)  # type: ignore[no-untyped-call]
        fields = [(field.name, field.alias) for field in attrs.fields(extended) if field.init]

        def evolve(validator: Any, **changes: Any) -> Any:
            """Like the stock method, but a subschema's `$schema` leads to a class of this family."""
            arguments = {alias: getattr(validator, name) for name, alias in fields} | changes
            draft = validators.validator_for(arguments["schema"], default=extended)
            # `stock` may be a user's extension of that draft, whose keywords must be kept.
            is_same_draft = draft.META_SCHEMA == stock.META_SCHEMA
            return (extended if is_same_draft else self.member(draft))(**arguments)

        extended.evolve = evolve
        return extended

    def _stand_in(self, members: dict[type, Any], use: Use) -> Callable[[], Any] | None:
        """Replace validator classes, `super()` in one, some helpers, and jsonschema's own `re`."""
        value, user = use
        if _is_validator_class(value):
            return partial(self._admit, value, members)
        if isinstance(value, FunctionType):
            helper = self._helpers.get((module_of(value), value.__name__))
            return helper and (lambda: helper)
        if value is re and user and module_of(user) in _USERS_OF_RE:
            return lambda: self
        if value is super and user and _is_validator_class(owner := _class_of(user)):
            return lambda: lambda *_: self.member(owner.__base__)
        return None

    def _format_checker(self, stock: FormatChecker) -> FormatChecker:
        def is_regex(instance: object) -> bool:
            try:
                if isinstance(instance, str):
                    self.compile(instance)
            except MatchTimeout:
                raise  # A timeout does not show that the pattern is invalid.
            except LimitError as error:
                raise PatternError(str(error), str(instance)) from error
            return True

        checker = copy.copy(stock)
        checker.checkers = {**stock.checkers, "regex": (is_regex, PatternError)}
        return checker

    def _validator_for(self, *arguments: Any, **keywords: Any) -> Any:
        draft = validators.validator_for(*arguments, **keywords)
        return self.member(draft) if _is_validator_class(draft) else draft

    def _find_additional_properties(
        self, instance: dict[str, Any], schema: dict[str, Any]
    ) -> Iterator[str]:
        """Replace the stock helper, whose joining with `|` renumbers groups and loses an empty pattern."""
        named, patterns = schema.get("properties", {}), schema.get("patternProperties", {})
        for name in instance:
            if name not in named and not any(self.search(pattern, name) for pattern in patterns):
                yield name


def _is_validator_class(value: Any) -> bool:
    return isinstance(value, type) and all(hasattr(value, n) for n in ("VALIDATORS", "META_SCHEMA"))


def _class_of(method: FunctionType) -> Any:
    """Return the class in which a method that calls `super` was written."""
    cells = dict(zip(method.__code__.co_freevars, method.__closure__ or (), strict=True))
    return cells["__class__"].cell_contents if "__class__" in cells else None


def _rebound(stand_in: Callable[[Use], Any], name: str, function: Any) -> Any:
    """Return the keyword or method `name`, made to run on ecmare, or raise `UnsupportedError`."""
    try:
        if name not in _KEYWORDS:
            return Rebinder(stand_in).rebound(Use(function))
        for value, user in Rebinder(stand_in).reach(Use(function)):
            if user and _is_of_re(value) and not _passes_only_constants(user, value.__name__):
                raise CannotRebindError(f"{user.__qualname__} calls re.{value.__name__}")
        return Rebinder(lambda use: stand_in(use) or _guard(name, use)).rebound(Use(function))
    except CannotRebindError as error:
        raise _refusal(name, str(error)) from None


def _refusal(name: str, reason: str) -> UnsupportedError:
    return UnsupportedError(
        f"this validator's {name} would still reach re: {reason}. Make it a plain function "
        "that leaves a schema's patterns to ecmare, or to jsonschema's own keyword"
    )


def _is_of_re(value: object) -> bool:
    return isinstance(value, FunctionType) and value in _FUNCTIONS_OF_RE


def _passes_only_constants(function: FunctionType, name: str) -> bool:
    """Tell whether each `re.name` in a function gets a literal pattern, as in `re.match("x-", key)`."""
    nodes, callee = source_nodes(function), f"re.{name}"
    if not nodes:  # It is left to `_guard`, unless it has no literal at all.
        return bool(constants(function))
    uses = [n for n in nodes if isinstance(n, ast.Attribute) and ast.unparse(n) == callee]
    patterns = [n.args[0] for n in nodes if isinstance(n, ast.Call) and n.func in uses and n.args]
    has_variable = any(isinstance(n, ast.Name) for each in patterns for n in ast.walk(each))
    return 0 < len(uses) == len(patterns) and not has_variable


def _guard(name: str, use: Use) -> Callable[[], Any] | None:
    """Stand in for a function of `re` whose caller has no source, and check each pattern it gets."""
    value, user = use
    if not user or not _is_of_re(value) or source_nodes(user):
        return None
    literals = constants(user)

    def guarded(pattern: Any, *arguments: Any, **keywords: Any) -> Any:
        if not any(pattern is literal for literal in literals):
            raise _refusal(name, f"{user.__qualname__} calls re.{value.__name__}")
        return value(pattern, *arguments, **keywords)

    return lambda: guarded


extend.__module__ = "ecmare.jsonschema"  # Pickles name it.
