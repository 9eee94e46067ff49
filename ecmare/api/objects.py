"""`Pattern` and `Match`. They share a module because each refers to the other.

Both are base classes. `kernel_pattern.py` and `python_pattern.py` supply the methods that search.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from types import GenericAlias, MappingProxyType

from ecmare.api.arguments import Arguments
from ecmare.api.re_templates import Piece, Surrounding, Template, TemplateParser, parse_template
from ecmare.api.validating import PydanticHooks
from ecmare.core.form import Core
from ecmare.core.lower import for_posix
from ecmare.support.buffers import AnyText, Buffer, Characters
from ecmare.support.caching import cached_property
from ecmare.support.display import shortened
from ecmare.support.importing import imports_once, module_named
from ecmare.support.interface import Span
from ecmare.support.limits import Deadline, call_unbounded, in_time, timed
from ecmare.support.typing import TYPE_CHECKING, Any, Generic, Protocol, Self, TypeVar, overload
from ecmare.syntax.tree import Groups
from ecmare.unicode import utf16
from ecmare.unicode.charset import BYTES, CODE_POINTS

if TYPE_CHECKING:
    from ecmare.core.values import Value
    from ecmare.derivative.exploring.texts import Texts
    from ecmare.derivative.parsing import ValueParser
    from ecmare.support.searching import Anchoring

T = TypeVar("T")
GroupKey = int | str
END = sys.maxsize


class Immutable:
    """An object that never changes, and so is its own copy."""

    __slots__ = ()

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, _: object) -> Self:
        return self


class Match(Immutable, Generic[AnyText]):
    """One match, in the shape of `re.Match`. Offsets index the Python string."""

    __slots__ = ()
    __module__ = "ecmare"

    re: Pattern[AnyText]
    string: AnyText
    pos: int
    endpos: int

    def __class_getitem__(cls, item: object) -> GenericAlias:
        """Let `Match[str]` be evaluated, as in an annotation ported from `re`."""
        return GenericAlias(cls, item)

    def _view_span(self, group: GroupKey) -> tuple[utf16.View[Characters], Span | None]:
        """Return the view of the text that was searched, and a group's span in that view."""
        raise NotImplementedError

    @overload
    def group(self, /) -> AnyText: ...
    @overload
    def group(self, group: GroupKey, /) -> AnyText | Any: ...
    @overload
    def group(
        self, first: GroupKey, second: GroupKey, /, *more: GroupKey
    ) -> tuple[AnyText | Any, ...]: ...
    def group(self, *groups: GroupKey) -> Any:
        """Return the text of the match, of one group, or of several. An absent group is None."""
        if len(groups) > 1:
            return tuple(map(self.__getitem__, groups))
        return self[groups[0] if groups else 0]

    def __getitem__(self, group: GroupKey) -> AnyText | Any:
        view, span = self._view_span(group)
        if span is None:
            return None
        return self.re._as_result(view.characters[span[0] : span[1]])

    def groups(self, default: T | None = None) -> tuple[AnyText | T | Any, ...]:
        """Return the text of every group, with `default` for those that did not take part."""
        found = map(self.__getitem__, range(1, self.re.groups + 1))
        return tuple(default if text is None else text for text in found)

    def groupdict(self, default: T | None = None) -> dict[str, AnyText | T | Any]:
        """Return the text of every named group, with `default` for those that did not take part."""
        names = self.re._groups.names
        return {name: default if (text := self[name]) is None else text for name in names}

    def span(self, group: GroupKey = 0) -> Span:
        """Return a group's start and end, widened to whole characters, or (-1, -1) if it is absent."""
        view, span = self._view_span(group)
        if span is None:
            return -1, -1
        return view.to_text(span[0]), view.to_text(span[1]) + view.is_inside_character(span[1])

    def start(self, group: GroupKey = 0) -> int:
        return self.span(group)[0]

    def end(self, group: GroupKey = 0) -> int:
        return self.span(group)[1]

    @property
    def regs(self) -> tuple[Span, ...]:
        """The span of the match and of every group."""
        return tuple(map(self.span, range(self.re.groups + 1)))

    def span_utf16(self, group: GroupKey = 0) -> Span:
        """Return a group's start and end as JavaScript counts them, or (-1, -1) if it is absent."""
        view, span = self._view_span(group)
        if span is None or not isinstance(self.string, str) or self.string.isascii():
            return span or (-1, -1)
        units = utf16.view(view.text, False)
        start, end = (units.from_text(view.to_text(i)) + view.is_inside_character(i) for i in span)
        return start, end

    @property
    def lastindex(self) -> int | None:
        """The number of the last group to close among those that took part."""
        last_first = reversed(self.re._groups.closing_order)
        return next((number for number in last_first if self.start(number) >= 0), None)

    @property
    def lastgroup(self) -> str | None:
        """The name of the group `lastindex`, if it has one."""
        return self.re._name_of_group.get(self.lastindex or 0)

    @overload
    def expand(self: Match[str], template: str) -> str: ...
    @overload
    def expand(self: Match[bytes], template: Buffer) -> bytes: ...
    def expand(self, template: Any) -> Any:
        """Return `template` with references such as `\\1` and `\\g<name>` filled in."""
        return in_time(self.re.timeout, self._expand, self.re._template(template))

    def _expand(self, template: Template) -> AnyText:
        arguments = self.re._arguments

        def text_of(piece: Piece) -> str:
            if isinstance(piece, Surrounding):
                units, (start, end) = utf16.split(str(self.string)), self.span_utf16()
                return units[:start] if piece is Surrounding.BEFORE else units[end:]
            if isinstance(piece, str):
                return piece
            number = next((number for number in piece if self.start(number) >= 0), None)
            return "" if number is None else arguments.characters_of("a group", self[number])[:]

        expanded: AnyText = self.re._as_result("".join(map(text_of, timed(template))))
        return expanded

    def _places(self) -> Span:
        """Return the span of the match in half-indexes, which `Cursor` defines."""
        view, span = self._view_span(0)
        start, end = (2 * view.to_text(i) + view.is_inside_character(i) for i in span or ())
        return start, end

    def _fill(self, result: Any, /) -> None:
        """Fill an empty `ExecResult` with this match's texts, offset and named groups."""
        result += (self.group(), *self.groups())
        result.index, result._match = self.span_utf16()[0], self
        result.groups = self.groupdict() if self.re._groups.names else None

    def __repr__(self) -> str:
        return f"<ecmare.Match object; span={self.span()}, match={shortened(self.group())!r}>"

    def __reduce__(self) -> Any:
        raise TypeError("a match cannot be pickled; pass on its groups or spans")


class Cursor(Protocol):
    """A pattern that searches one text many times, each from a position no earlier than the last.

    A position is a *half-index*: twice an index into the text, plus one if it lies between the two
    surrogates of an astral character. In "a😀", the emoji starts at 2, its middle is 3 and its end 4.
    The searches share what they learn, so together they take linear time, apart from `_reread`.
    """

    #: About how many characters were read again, because a search started inside the last match.
    _reread: int

    def _find(
        self, half_index: int, anchoring: Anchoring, seconds: float | None, /
    ) -> Match[Any] | None:
        """Return the first match from `half_index` on, with any anchoring but `FULL`."""


Replacement = str | Callable[[Match], str]
BytesReplacement = Buffer | Callable[[Match[bytes]], Buffer]


def replacer(repl: Template | Callable[[Match], str]) -> Callable[[Match], str]:
    """Return a function from a match to its replacement, given a template or a user's function."""
    if callable(repl):
        return partial(call_unbounded, repl)
    return partial(Match._expand, template=repl)


class Pattern(PydanticHooks, Immutable, Generic[AnyText]):
    """A compiled pattern, in the shape of `re.Pattern`. `ecmare.compile` makes one.

    It is immutable and safe to share between threads. It compares, hashes and pickles by the
    arguments that it was compiled with.
    """

    __module__ = "ecmare"

    _arguments: Arguments
    _groups: Groups

    def __class_getitem__(cls, item: object) -> GenericAlias:
        """Let `Pattern[str]` be evaluated, as in an annotation ported from `re`."""
        return GenericAlias(cls, item)

    @property
    def pattern(self) -> AnyText:
        source: AnyText = self._arguments.as_given(self._arguments.pattern)
        return source

    @property
    def flags(self) -> str:
        """JavaScript's letters, in alphabetical order."""
        return self._arguments.flags

    @property
    def semantics(self) -> str:
        return self._arguments.semantics.value

    @property
    def syntax(self) -> str:
        return self._arguments.syntax

    @property
    def engine(self) -> str:
        return self._arguments.engine

    @property
    def timeout(self) -> float | None:
        return self._arguments.timeout

    @property
    def groups(self) -> int:
        return self._groups.count

    @property
    def groupindex(self) -> Mapping[str, int]:
        """The number of each named group; for a shared name, that of its first group."""
        return self._first_groups

    @cached_property
    def _first_groups(self) -> Mapping[str, int]:
        return MappingProxyType({name: numbers[0] for name, numbers in self._groups.names.items()})

    @property
    def linear(self) -> bool:
        """Whether a search, or a whole iteration, takes time linear in the text."""
        return self.engine not in ("spec", "llmatch") and not self._core().reads_spans

    @overload
    def search(
        self: Pattern[str], string: str, pos: int = 0, endpos: int = END
    ) -> Match[str] | None: ...
    @overload
    def search(
        self: Pattern[bytes], string: Buffer, pos: int = 0, endpos: int = END
    ) -> Match[bytes] | None: ...
    def search(self, string: Any, pos: int = 0, endpos: int = END) -> Any:
        """Return the leftmost match at or after `pos`. With the `y` flag it must start there."""
        raise NotImplementedError

    @overload
    def match(
        self: Pattern[str], string: str, pos: int = 0, endpos: int = END
    ) -> Match[str] | None: ...
    @overload
    def match(
        self: Pattern[bytes], string: Buffer, pos: int = 0, endpos: int = END
    ) -> Match[bytes] | None: ...
    def match(self, string: Any, pos: int = 0, endpos: int = END) -> Any:
        """Return the match that starts at `pos`."""
        raise NotImplementedError

    @overload
    def fullmatch(
        self: Pattern[str], string: str, pos: int = 0, endpos: int = END
    ) -> Match[str] | None: ...
    @overload
    def fullmatch(
        self: Pattern[bytes], string: Buffer, pos: int = 0, endpos: int = END
    ) -> Match[bytes] | None: ...
    def fullmatch(self, string: Any, pos: int = 0, endpos: int = END) -> Any:
        """Return the best match that starts at `pos` and ends at `endpos`."""
        raise NotImplementedError

    @overload
    def finditer(
        self: Pattern[str], string: str, pos: int = 0, endpos: int = END
    ) -> Iterator[Match[str]]: ...
    @overload
    def finditer(
        self: Pattern[bytes], string: Buffer, pos: int = 0, endpos: int = END
    ) -> Iterator[Match[bytes]]: ...
    def finditer(self, string: Any, pos: int = 0, endpos: int = END) -> Any:
        """Yield each match in turn. After an empty one, the search moves on one character.

        Under Python's semantics it first tries for a match there that is not empty.
        """
        raise NotImplementedError

    @overload
    def findall(self: Pattern[str], string: str, pos: int = 0, endpos: int = END) -> list[Any]: ...
    @overload
    def findall(
        self: Pattern[bytes], string: Buffer, pos: int = 0, endpos: int = END
    ) -> list[Any]: ...
    def findall(self, string: Any, pos: int = 0, endpos: int = END) -> Any:
        """Return the text of each match, or of its one group, or a tuple of its groups."""
        raise NotImplementedError

    @overload
    def sub(self: Pattern[str], repl: Replacement, string: str, count: int = 0) -> str: ...
    @overload
    def sub(
        self: Pattern[bytes], repl: BytesReplacement, string: Buffer, count: int = 0
    ) -> bytes: ...
    def sub(self, repl: Any, string: Any, count: int = 0) -> Any:
        """Replace each match, or the first `count`, by a template or by what a function returns."""
        raise NotImplementedError

    @overload
    def subn(
        self: Pattern[str], repl: Replacement, string: str, count: int = 0
    ) -> tuple[str, int]: ...
    @overload
    def subn(
        self: Pattern[bytes], repl: BytesReplacement, string: Buffer, count: int = 0
    ) -> tuple[bytes, int]: ...
    def subn(self, repl: Any, string: Any, count: int = 0) -> Any:
        """Return the result of `sub`, and the number of replacements."""
        raise NotImplementedError

    @overload
    def split(self: Pattern[str], string: str, maxsplit: int = 0) -> list[str | Any]: ...
    @overload
    def split(self: Pattern[bytes], string: Buffer, maxsplit: int = 0) -> list[bytes | Any]: ...
    def split(self, string: Any, maxsplit: int = 0) -> Any:
        """Split `string` by the semantics' rule. The groups of each separator come between the pieces."""
        raise NotImplementedError

    # For `RegExp`, `Lexer` and `PatternSet`. These are methods so that the kernel can run them in C.

    def _search_utf16(self, string: str, offset: int, /) -> Match | None:
        """Search from an offset in code units. Past the end, there is no match."""
        raise NotImplementedError

    def _finditer_utf16(self, string: str, offset: int, /) -> Iterator[Match]:
        raise NotImplementedError

    def _texts(self, string: str, /) -> list[str]:
        """Return the whole text of each match."""
        raise NotImplementedError

    def _substituted(
        self, repl: Template | Callable[[Match], str], string: str, count: int, /
    ) -> str:
        """Do as `sub` does, with a template that is already parsed."""
        raise NotImplementedError

    def _cursor(self, string: Any, /) -> Cursor:
        raise NotImplementedError

    def _tokens(self, string: str, kinds: tuple[str, ...], token: type[T], /) -> list[T] | None:
        """Return a token for each match, if they spell the whole text with none empty.

        Its fields are the kind of the one group that took part, and the match's text, start and end.
        """
        raise NotImplementedError

    def parse_tree(self, text: AnyText) -> Value | None:
        """Return the POSIX value of a full match of `text`, whatever this pattern's semantics."""
        given = self._arguments.characters_of("the text", text)
        with Deadline(self.timeout):
            return self._posix_value(self._view_of(given).characters[:])

    def could_match(self, text: AnyText) -> bool:
        """Tell whether `text` is the start of some text that matches in full."""
        given = self._arguments.characters_of("the text", text)
        with Deadline(self.timeout):
            return self._language.is_prefix(
                utf16.View(given, True, self._joins_surrogates).characters
            )

    @cached_property
    def _language(self) -> Texts:
        pattern = for_posix(self._core().needing_automaton("matched in part"))
        return _texts()(pattern, BYTES if self._arguments.is_bytes else CODE_POINTS)

    def _core(self) -> Core:
        """Return the core form as it was lowered, before any rewriting."""
        raise NotImplementedError

    @property
    def _joins_surrogates(self) -> bool:
        return self._core().joins_surrogates

    @cached_property
    def _unicode(self) -> bool:
        return self._core().unicode

    def _view_of(self, text: Characters) -> utf16.View[Characters]:
        return utf16.view(text, self._unicode, self._joins_surrogates)

    def _as_result(self, characters: str) -> Any:
        joined = utf16.joined(characters) if self._joins_surrogates else characters
        return self._arguments.as_given(joined)

    def _posix_value(self, characters: str) -> Value | None:
        return self._value_parser.value(characters)

    @cached_property
    def _value_parser(self) -> ValueParser:
        return _value_parser()(for_posix(self._core().needing_automaton("given a parse tree")))

    @cached_property
    def _name_of_group(self) -> dict[int, str]:
        return {number: name for name, numbers in self._groups.names.items() for number in numbers}

    @cached_property
    def _templates(self) -> dict[tuple[TemplateParser, str], Template]:
        return {}

    def _template(self, given: object, parse: TemplateParser = parse_template) -> Template:
        source = self._arguments.characters_of("a template", given)[:]
        template = self._templates.get(key := (parse, source))
        if template is None:
            if len(self._templates) >= 32:
                self._templates.clear()
            template = self._templates[key] = in_time(self.timeout, parse, source, self._groups)
        return template

    def __eq__(self, other: object) -> bool:
        return self._arguments == other._arguments if isinstance(other, Pattern) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._arguments)

    def __repr__(self) -> str:
        name, (pattern, *flags), options = self.deconstruct()
        words = [repr(shortened(pattern, 200)), *map(repr, flags)]
        words += [f"{key}={value!r}" for key, value in options.items()]
        return f"{name}({', '.join(words)})"

    def deconstruct(self) -> tuple[str, tuple[Any, ...], dict[str, Any]]:
        """Return the call that compiles this pattern, for Django to write into a migration."""
        options, defaults = self._arguments.options().items(), dict(Arguments("").options())
        keywords = {key: value for key, value in options if value != defaults[key]}
        return "ecmare.compile", (self.pattern, *filter(None, [self.flags])), keywords

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle is a call of `ecmare.compile`, so every later release can open it."""
        compile_ = module_named("ecmare").compile
        return partial(compile_, **self._arguments.options()), (self.pattern, self.flags)


@imports_once
def _texts() -> type[Texts]:
    from ecmare.derivative.exploring.texts import Texts

    return Texts


@imports_once
def _value_parser() -> type[ValueParser]:
    from ecmare.derivative.parsing import ValueParser

    return ValueParser
