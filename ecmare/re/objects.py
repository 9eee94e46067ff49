"""`Pattern` as `re` has it: ecmare's own, with `re`'s flags, texts and identity."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from functools import partial
from operator import attrgetter
from types import DynamicClassAttribute

from ecmare.api import objects
from ecmare.api.arguments import Arguments
from ecmare.api.re_templates import Template, TemplateParser, parse_template
from ecmare.core.form import Core
from ecmare.kernel import HAS_KERNEL
from ecmare.re import stdlib
from ecmare.re.identity import OrRes
from ecmare.support.caching import cached_property
from ecmare.support.errors import PatternError
from ecmare.support.importing import module_named
from ecmare.support.typing import TYPE_CHECKING, Any
from ecmare.syntax.flags import UNICODE
from ecmare.syntax.tree import Groups, Tree

if TYPE_CHECKING or HAS_KERNEL:
    from ecmare.re.on_kernel import Match, Running
else:
    from ecmare.re.in_python import Match, Running


__all__ = ["HandedOver", "Match", "Pattern"]


#: With no getter, it is absent from the class and from its instances.
_HIDDEN: Any = DynamicClassAttribute()


class PatternScanner:
    """What `Pattern.scanner` returns. Each call goes on from the end of the last match."""

    __slots__ = ("_iterator", "pattern")

    def __init__(self, pattern: Pattern, iterator: Any) -> None:
        self.pattern, self._iterator = pattern, iterator

    def match(self) -> Any:
        return self._iterator._step(True)

    def search(self) -> Any:
        return self._iterator._step(False)


class _AsCompiled(objects.Immutable):
    """What makes a pattern one of `re`'s: it is known by its source and its flags."""

    __class__ = re.Pattern  # type: ignore[assignment]
    pattern: Any
    flags: Any
    timeout: Any

    @cached_property
    def _in_re(self) -> re.Pattern[Any]:
        return stdlib.compile(self.pattern, self.flags)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, re.Pattern):
            return NotImplemented
        is_alike = isinstance(self.pattern, str) == isinstance(other.pattern, str)
        return is_alike and (self.pattern, self.flags) == (other.pattern, other.flags)

    def __hash__(self) -> int:
        """It equals `re`'s own pattern, so it needs that one's hash, which covers the compiled code."""
        try:
            return hash(self._in_re)
        except RecursionError:
            return hash(self.pattern)

    def __repr__(self) -> str:
        flags = self.flags & ~UNICODE if isinstance(self.pattern, str) else self.flags
        names = [f"re.{flag.name}" for flag in sorted(re.RegexFlag) if flags & flag]
        if unknown := flags & ~sum(map(int, re.RegexFlag)):
            names.append(hex(unknown))
        return f"re.compile({self.pattern!r:.200}{', ' * bool(names)}{'|'.join(names)})"

    def __reduce__(self) -> tuple[Any, ...]:
        compile_ = module_named("ecmare.re").compile
        call = compile_ if self.timeout is None else partial(compile_, timeout=self.timeout)
        return call, (self.pattern, self.flags)


class Pattern(_AsCompiled, Running, metaclass=OrRes):
    """A compiled pattern. Beside what `re`'s has, it has `linear` and `timeout`."""

    __slots__ = ("_flags", "_source")
    __module__ = "re"
    #: Whether it has a spelling that `re` may warn of.
    _is_doubtful = False
    # Django and pydantic would take these for signs that it is not one of `re`'s.
    deconstruct = __get_pydantic_core_schema__ = __get_pydantic_json_schema__ = _HIDDEN

    def __init__(
        self,
        source: str | bytes,
        flags: int,
        arguments: Arguments,
        groups: Groups,
        form: Tree | Core,
    ) -> None:
        self._source, self._flags = source, flags
        super().__init__(arguments, groups, form)

    pattern: Any = property(attrgetter("_source"))
    flags: Any = property(attrgetter("_flags"))

    @property
    def groupindex(self) -> Mapping[str, int]:
        return super().groupindex or {}

    def scanner(self, string: Any, pos: int = 0, endpos: int = objects.END) -> PatternScanner:
        return PatternScanner(self, self._scan(string, pos, endpos))

    def _template(self, given: Any, parse: TemplateParser = parse_template) -> Any:
        try:
            return super()._template(given)
        except (PatternError, TypeError):
            pass
        stdlib.check_template(given, self)
        try:  # `re` took what it only warns of.
            return super()._template(given, _parse_lax_template)
        except TypeError:  # `re` refuses a text of the wrong type only once it has a use for it.
            return lambda _: given

    def _reword(self, method: str) -> Callable[..., object]:
        """Return a method that takes the same arguments, and raises `re`'s error if they are wrong."""
        names = {number: f"?P<{name}>" for name, number in self.groupindex.items()}
        groups = "".join(f"({names.get(number, '')})" for number in range(1, self.groups + 1))
        never = stdlib.compile(self._arguments.as_given(rf"\A(?!){groups}"), 0)
        check: Callable[..., object] = getattr(never, method)
        return check


def _parse_lax_template(source: str, groups: Groups) -> Template:
    return parse_template(source, groups, is_lax=True)


class HandedOver(_AsCompiled):
    """A pattern with `LOCALE` or `DEBUG`, which `re` itself runs."""

    linear, timeout = False, None

    def __init__(self, in_re: re.Pattern[Any]) -> None:
        self._in_re = in_re

    def __getattr__(self, name: str) -> Any:
        return getattr(self._in_re, name)
