"""`jsonschema` validators whose regular expressions are JavaScript's, as JSON Schema asks."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from types import FunctionType
from typing import Any

try:
    import attrs
    from jsonschema import FormatChecker, validators
    from jsonschema.exceptions import SchemaError
except ImportError as error:
    raise ImportError(
        "ecmare.jsonschema needs the jsonschema package: install ecmare with its [jsonschema] extra"
    ) from error

from ecmare.api.functions import Flags, compile
from ecmare.api.objects import Match
from ecmare.support.errors import LimitError, PatternError

__all__ = ["extend"]

#: The keywords that match property names or values against a pattern.
_KEYWORDS = ("pattern", "patternProperties", "additionalProperties", "unevaluatedProperties")
_DEFAULT: Any = object()


def extend(validator_class: Any, flags: Flags = "u", timeout: float | None = None) -> Any:
    """Return a validator class like `validator_class`, with every regex run by ecmare.

    That includes its `FORMAT_CHECKER`, its `check_schema`, and any subschema that names a draft of
    its own. Nothing is registered or patched, so other validators behave as before. Call it after
    `jsonschema.validators.extend`, which copies only a class's keywords.
    """
    if not (isinstance(validator_class, type) and hasattr(validator_class, "VALIDATORS")):
        raise TypeError(f"expected a jsonschema validator class, not {validator_class!r}")
    compile("", flags, timeout=timeout)
    return _Family(flags, timeout).member(validator_class)


class _Family:
    """The extended class for each draft, all with the same flags and timeout."""

    def __init__(self, flags: Flags, timeout: float | None) -> None:
        self._flags, self._timeout = flags, timeout
        self._members: dict[type, Any] = {}
        self._namespaces: dict[str, dict[str, Any]] = {}

    def search(self, pattern: str, string: str) -> Match | None:
        """Stands in for `re.search`."""
        return compile(pattern, self._flags, timeout=self._timeout).search(string)

    def member(self, stock: Any) -> Any:
        if stock in self._members.values():
            return stock
        if stock not in self._members:
            self._members[stock] = self._extend(stock)
        return self._members[stock]

    def _extend(self, stock: Any) -> Any:
        keywords = {
            k: self._rebound(stock.VALIDATORS[k]) for k in _KEYWORDS if k in stock.VALIDATORS
        }
        checker = self._format_checker(stock.FORMAT_CHECKER)
        extended = validators.extend(stock, keywords, format_checker=checker)  # type: ignore[no-untyped-call]
        fields = [(field.name, field.alias) for field in attrs.fields(extended) if field.init]

        def evolve(validator: Any, **changes: Any) -> Any:
            """Like the stock method, but a subschema's `$schema` leads to a class of this family."""
            arguments = {alias: getattr(validator, name) for name, alias in fields} | changes
            draft = validators.validator_for(arguments["schema"], default=extended)
            return (extended if _is_draft(draft, stock) else self.member(draft))(**arguments)

        def check_schema(cls: Any, schema: Any, format_checker: Any = _DEFAULT) -> None:
            meta = self.member(validators.validator_for(cls.META_SCHEMA, default=cls))
            checker = meta.FORMAT_CHECKER if format_checker is _DEFAULT else format_checker
            for error in meta(cls.META_SCHEMA, format_checker=checker).iter_errors(schema):
                raise SchemaError.create_from(error)

        extended.evolve, extended.check_schema = evolve, classmethod(check_schema)
        return extended

    def _format_checker(self, stock: FormatChecker) -> FormatChecker:
        def is_regex(instance: object) -> bool:
            return not isinstance(instance, str) or bool(
                compile(instance, self._flags, timeout=self._timeout)
            )

        checker = copy.copy(stock)
        checker.checkers = {**stock.checkers, "regex": (is_regex, (PatternError, LimitError))}
        return checker

    def _rebound(self, function: Any) -> Any:
        """Return jsonschema's own `function`, reading this object wherever it would read `re`.

        Its keywords, and the helpers that they call, import `re` and offer no hook. Running them
        in private copies of their modules keeps each draft's logic and messages as they are.
        """
        function = getattr(function, "ecmare_original", function)
        if not (
            isinstance(function, FunctionType)
            and str(function.__module__).startswith("jsonschema._")
        ):
            return function
        if function.__name__ == "find_additional_properties":
            return self._find_additional_properties
        namespace = self._namespaces.get(function.__module__)
        if namespace is None:
            namespace = self._namespaces[function.__module__] = {}
            namespace |= {
                name: self._rebound(value) for name, value in function.__globals__.items()
            }
            namespace["re"] = self
        clone = FunctionType(
            function.__code__, namespace, None, function.__defaults__, function.__closure__
        )
        clone.__kwdefaults__ = function.__kwdefaults__
        vars(clone)["ecmare_original"] = function
        return clone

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
