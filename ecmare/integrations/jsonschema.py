"""`jsonschema` validators whose regular expressions are JavaScript's, as JSON Schema asks."""

from __future__ import annotations

import copy
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from inspect import getattr_static
from itertools import takewhile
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
from ecmare.integrations.rebinding import CannotRebindError, Rebinder, Use, instructions, module_of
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
_FUNCTIONS_OF_RE = (
    "compile",
    "search",
    "match",
    "fullmatch",
    "findall",
    "finditer",
    "split",
    "sub",
    "subn",
)
#: The instructions that load the arguments of a call such as `re.match("x-", name, re.I)`.
_CONSTANT_FIRST = r"(?:LOAD_CONST ?)+(?:LOAD_(?:FAST|DEREF)\w*(?: LOAD_GLOBAL LOAD_ATTR)?)?"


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

    The keywords of jsonschema import `re` and offer no hook. A member runs copies of them, and of
    whatever wraps them, that read this object instead. So each class keeps its logic and messages.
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
                warn(
                    DialectWarning(
                        f"read without u, so \\p{{...}} and \\u{{...}} are plain text: {error}"
                    )
                )
            return plain

    def search(self, pattern: str, string: str) -> Match | None:
        """Stands in for `re.search`."""
        return self.compile(pattern).search(string)

    def member(self, stock: Any) -> Any:
        if stock not in self._members:
            # A class may name itself, so it is listed before it is ready, where no thread looks.
            members = self._members.copy()
            self._admit(stock, members)
            self._members.update(members)
        return self._members[stock]

    def _admit(self, stock: Any, members: dict[type, Any]) -> Any:
        if stock in members:
            return members[stock]
        extended = members[stock] = self._extend(stock)
        members[extended] = extended
        rebinder = Rebinder(partial(self._stand_in, members))
        for name, keyword in stock.VALIDATORS.items():
            extended.VALIDATORS[name] = _rebound(rebinder, name, keyword)
        check_schema = getattr_static(stock, "check_schema")
        extended.check_schema = _rebound(rebinder, "check_schema", check_schema)
        return extended

    def _extend(self, stock: Any) -> Any:
        checker = self._format_checker(stock.FORMAT_CHECKER)
        extended = validators.extend(stock, format_checker=checker)  # type: ignore[no-untyped-call]
        fields = [(field.name, field.alias) for field in attrs.fields(extended) if field.init]

        def evolve(validator: Any, **changes: Any) -> Any:
            """Like the stock method, but a subschema's `$schema` leads to a class of this family."""
            arguments = {alias: getattr(validator, name) for name, alias in fields} | changes
            draft = validators.validator_for(arguments["schema"], default=extended)
            return (extended if _is_draft(draft, stock) else self.member(draft))(**arguments)

        extended.evolve = evolve
        return extended

    def _stand_in(self, members: dict[type, Any], use: Use) -> Callable[[], Any] | None:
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
                raise  # It says nothing of the pattern.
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
        """The stock helper joins the patterns with `|`, which renumbers groups and loses an empty one."""
        named, patterns = schema.get("properties", {}), schema.get("patternProperties", {})
        for name in instance:
            if name not in named and not any(self.search(pattern, name) for pattern in patterns):
                yield name


def _is_draft(draft: Any, stock: Any) -> bool:
    """Tell whether `stock` is `draft`, or a user's extension of it whose keywords must be kept."""
    return bool(draft.META_SCHEMA == stock.META_SCHEMA)


def _is_validator_class(value: Any) -> bool:
    return isinstance(value, type) and all(hasattr(value, n) for n in ("VALIDATORS", "META_SCHEMA"))


def _class_of(method: FunctionType) -> Any:
    """Return the class in which a method that calls `super` was written."""
    cells = dict(zip(method.__code__.co_freevars, method.__closure__ or (), strict=True))
    return cells["__class__"].cell_contents if "__class__" in cells else None


def _rebound(rebinder: Rebinder, name: str, function: Any) -> Any:
    try:
        if name in _KEYWORDS:
            _check_for_re(rebinder.reach(Use(function)))
        return rebinder.rebound(Use(function))
    except CannotRebindError as error:
        raise UnsupportedError(
            f"this validator's {name} would still reach re: {error}. Make it a plain function "
            "that leaves a schema's patterns to ecmare, or to jsonschema's own keyword"
        ) from None


def _check_for_re(reached: Iterable[Use]) -> None:
    """Refuse a call of `re` by anyone but jsonschema, unless its pattern is plainly a constant."""
    for value, user in reached:
        name = next((name for name in _FUNCTIONS_OF_RE if value is getattr(re, name)), None)
        if name and user and not _passes_only_constants(user, name):
            raise CannotRebindError(f"{user.__qualname__} calls re.{name}")


def _passes_only_constants(function: FunctionType, name: str) -> bool:
    """Tell whether each `re.name` in a function is called with a constant and with variables."""
    code = [each for each in instructions(function) if each.opname != "PUSH_NULL"]
    places = [i for i, each in enumerate(code) if (code[i - 1].argval, each.argval) == ("re", name)]
    for place in places:
        arguments = takewhile(lambda each: "CALL" not in each.opname, code[place + 1 :])
        if not compile(_CONSTANT_FIRST).fullmatch(" ".join(each.opname for each in arguments)):
            return False
    return bool(places)


extend.__module__ = "ecmare.jsonschema"  # Pickles name it.
