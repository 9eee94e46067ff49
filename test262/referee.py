"""ecmare's side of a test: it answers every question that the JavaScript asks about a regex."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

import ecmare
from ecmare.regexp import ExecResult

#: A text longer than this is a sweep over all of Unicode.
SWEEP_LENGTH = 100_000


class SweepLeftOut(Exception):
    """The test matches a text that the settings leave out."""


@dataclass(frozen=True)
class Settings:
    engine: str = "auto"
    parser: str = "native"
    semantics: str = "ecma"
    sweeps: bool = True
    #: Seconds for one run of one test.
    timeout: float = 600


class Referee:
    """One is made for each test, and counts how often the test reaches it."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.questions = 0
        #: Of those, the ones that ran a pattern or `escape`, and the ones that found one invalid.
        self.calls = self.rejections = 0
        #: Under POSIX, why its answer first differed from JavaScript's.
        self.cause: str | None = None

    def _regexp(self, source: str, flags: str) -> ecmare.RegExp:
        settings = self.settings
        return ecmare.RegExp(
            source,
            flags,
            engine=settings.engine,
            parser=settings.parser,
            semantics=settings.semantics,
            timeout=settings.timeout,
        )

    def syntax_error(self, source: str, flags: str) -> str | None:
        """Return why a pattern is invalid, if it is."""
        self.questions += 1
        try:
            self._regexp(source, flags)
        except ecmare.PatternError as error:
            self.rejections += 1
            return error.msg
        except ecmare.UnsupportedError:
            if self.settings.parser != "native":
                raise  # An engine's refusal can wait for a match, but a parser's is no verdict.
        return None

    def call(
        self, method: str, source: str, flags: str, last_index: int, text: str, args: list[Any]
    ) -> dict[str, Any]:
        """Call a method of `RegExp`. Return its result, and `last_index` afterwards."""
        if len(text) > SWEEP_LENGTH and not self.settings.sweeps:
            raise SweepLeftOut
        self.questions += 1
        self.calls += 1
        try:
            regexp = self._regexp(source, flags)
        except ecmare.UnsupportedError as error:
            if "backreference" in str(error):
                self.cause = "a refused backreference"
            raise
        if self.settings.semantics == "posix" and not self.cause:
            start = last_index if "g" in flags or "y" in flags else 0
            self._look_for_a_cause(source, flags, text, start, method in ("exec", "test"))
        regexp.last_index = last_index
        if method == "replacer_calls":
            result: object = _replacer_calls(regexp, text)
        elif method == "replace_by":
            replacements = iter(args)
            result = regexp.replace(text, lambda *_: next(replacements))
        else:
            result = _as_json(getattr(regexp, method)(text, *args))
        return {"result": result, "lastIndex": regexp.last_index}

    def _look_for_a_cause(self, source: str, flags: str, text: str, start: int, once: bool) -> None:
        every = self._regexp(source, flags.replace("g", "") + "g")
        every.last_index = start
        for number, result in enumerate(islice(every.match_all(text), 1 if once else 100)):
            rest = text[result.index :] if start or number else text
            if cause := ecmare.compare(source, rest, flags).cause:
                self.cause = cause.kind
                return

    def escape(self, text: str) -> str:
        self.questions += 1
        self.calls += 1
        return ecmare.escape(text)


def _replacer_calls(regexp: ecmare.RegExp, text: str) -> list[dict[str, Any]]:
    """Return the arguments of each call that `replace` makes of a function."""
    calls = []

    def note(*args: Any) -> str:
        named = isinstance(args[-1], dict)
        calls.append({"args": args[: len(args) - named], "groups": named and _entries(args[-1])})
        return ""

    regexp.replace(text, note)
    return calls


def _as_json(result: object) -> object:
    if isinstance(result, ExecResult):
        return {
            "texts": result,
            "index": result.index,
            "groups": _entries(result.groups),
            "spans": result.indices,
            "named": _entries(result.indices.groups),
        }
    return list(map(_as_json, result)) if isinstance(result, Iterator) else result


def _entries(groups: Mapping[str, object] | None) -> list[tuple[str, object]] | None:
    """A list of pairs keeps a name such as `__proto__` as it is."""
    return None if groups is None else list(groups.items())
