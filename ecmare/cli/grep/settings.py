"""What grep's command line asks for."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from typing import TypeVar

from ecmare.cli.files import checked_encoding, read_lines
from ecmare.cli.grep.argv import Option
from ecmare.cli.grep.locales import by_byte, is_c_locale, with_escapes_as_bytes
from ecmare.cli.grep.usage import HELP, OPTIONS
from ecmare.cli.messages import CommandError
from ecmare.support.interface import ECMA, POSIX
from ecmare.syntax.dialects import SYNTAXES, dialect_of

N = TypeVar("N", int, float)

#: Each option that makes a setting true, and that setting.
_SWITCHES = {
    "invert-match": "invert",
    "word-regexp": "whole_words",
    "line-regexp": "whole_lines",
    "fixed-strings": "fixed",
    "perl-regexp": "perl",
    "only-matching": "only_matching",
    "line-number": "line_numbers",
    "byte-offset": "byte_offsets",
    "no-messages": "no_messages",
    "initial-tab": "aligns",
    "null": "null_after_names",
    "binary": "raw",
    "literal": "literal",
    "json": "json",
    "help": "help",
    "version": "version",
}
#: The options that are short for another, or for another with a value.
_SHORTHANDS = {
    "colour": "color",
    "fixed-regexp": "fixed-strings",
    "silent": "quiet",
    "-y": "ignore-case",
    "text": "binary-files=text",
    "-I": "binary-files=without-match",
    "recursive": "directories=recurse",
    "dereference-recursive": "directories=recurse",
}
#: The syntax that each choice of matcher implies. All but PCRE have POSIX's semantics.
_MATCHERS = {
    "extended-regexp": "ere",
    "basic-regexp": "bre",
    "fixed-strings": "ecma",
    "perl-regexp": "python",
}


class Settings:
    invert = whole_words = whole_lines = fixed = perl = literal = raw = False
    only_matching = line_numbers = byte_offsets = aligns = null_after_names = False
    no_messages = json = help = version = False

    def __init__(self, options: list[Option], operands: list[str]) -> None:
        self.follows_links = "dereference-recursive" in dict(options)
        options = [_in_full(*each) for each in options]
        given = dict(options)
        for name, setting in _SWITCHES.items():
            setattr(self, setting, name in given)
        self.ignore_case = _last(options, "ignore-case", "no-ignore-case") == "ignore-case"
        matchers = [name for name in _MATCHERS if name in given]
        if len(matchers) > 1:
            letters = " and ".join(f"-{OPTIONS[each]}" for each in matchers)
            raise CommandError(f"{letters} exclude each other")
        self.syntax = given.get("syntax", _MATCHERS[matchers[0]] if matchers else "ecma")
        usual = dialect_of(self.syntax).semantics[0] if self.syntax in SYNTAXES else ECMA
        implied = POSIX if matchers and not self.perl else usual
        self.semantics = given.get("semantics", implied.value)
        self.engine = given.get("engine", "auto")
        self.flags = given.get("flags", "")
        self.timeout = _number(given, "timeout", float)
        self.encoding = checked_encoding(given.get("encoding"))
        is_gnus = self.syntax in ("ere", "bre") or self.fixed or self.perl
        #: Whether a byte is a character.
        self.by_byte = is_gnus and not (self.encoding or self.literal) and is_c_locale()

        listing = _last(options, "files-with-matches", "files-without-match").removeprefix("files-")
        printed = "count" if "count" in given else "lines"
        #: "quiet", "with-matches", "without-match", "count" or "lines".
        self.report = "quiet" if "quiet" in given else listing or printed
        naming = _last(options, "with-filename", "no-filename")
        self.with_filename = naming == "with-filename" if naming else None
        self.max_count = _number(given, "max-count", int)
        context = _length(given, "context")
        after, before = _length(given, "after-context"), _length(given, "before-context")
        self.has_context = (context, after, before) != (None, None, None)
        self.after = (context if after is None else after) or 0
        self.before = (context if before is None else before) or 0
        self.color = _wants_color(given.get("color", "never") or "auto")
        is_joined = _last(options, "group-separator", "no-group-separator") == "no-group-separator"
        self.separator = None if is_joined else given.get("group-separator", "--")
        self.label = given.get("label")

        self.terminator = b"\0" if "null-data" in given else b"\n"
        self.binary_files = _choice(given, "binary-files", "binary", "text", "without-match")
        self.directories = _choice(given, "directories", "read", "skip", "recurse")
        #: None reads a device that is named on the command line, and skips one found in a folder.
        self.devices = _choice(given, "devices", "read", "skip") if "devices" in given else None
        #: Each glob, after True for `--include` or False for `--exclude`.
        self.globs: list[tuple[bool, str]] = []
        for name, value in options:
            if name in ("include", "exclude"):
                self.globs.append((name == "include", value))
            elif name == "exclude-from":
                self.globs += [(False, glob) for _, glob in read_lines(value, self.encoding)]
        self.excluded_folders = [g.rstrip("/") for name, g in options if name == "exclude-dir"]

        if not (self.help or self.version or "regexp" in given or "file" in given):
            if not operands:
                raise CommandError(f"a pattern is needed\n{HELP.splitlines()[0]}")
            options = [("regexp", operands[0])]
            operands = operands[1:]
        self.paths = operands
        #: Each source of patterns (a path, or "" for an argument) with its one or more numbered lines.
        self.patterns: list[tuple[str, list[tuple[int, str]]]] = []
        for name, value in options:
            if name == "regexp":
                self._add_patterns("", enumerate(_beyond_the_locale(value).split("\n")))
            elif name == "file":
                self._add_patterns(value, read_lines(value, self.encoding, any_bytes=self.by_byte))

    def _add_patterns(self, source: str, lines: Iterable[tuple[int, str]]) -> None:
        if self.by_byte:
            lines = [(number, by_byte(line)) for number, line in lines]
        if self.by_byte and self.perl:
            lines = [(number, with_escapes_as_bytes(line)) for number, line in lines]
        if numbered := list(lines):
            self.patterns.append((source, numbered))


def _in_full(name: str, value: str) -> Option:
    name, _, implied = _SHORTHANDS.get(name, name).partition("=")
    return name, implied or value


def _beyond_the_locale(argument: str) -> str:
    """Decode an argument as UTF-8 in an ASCII locale, since files are read as UTF-8 there too."""
    is_ascii = sys.getfilesystemencoding() == "ascii"
    return os.fsencode(argument).decode("utf-8", "surrogateescape") if is_ascii else argument


def _choice(given: dict[str, str], name: str, *choices: str) -> str:
    """Return an option's value, which must be one of `choices`. The first is the default."""
    value = given.get(name, choices[0])
    if value not in choices:
        listed = f"{', '.join(choices[:-1])} or {choices[-1]}"
        raise CommandError(f"--{name} takes {listed}, not {value!r}")
    return value


def _last(options: list[Option], *names: str) -> str:
    return next((name for name, _ in reversed(options) if name in names), "")


def _number(given: dict[str, str], name: str, kind: type[N]) -> N | None:
    try:
        return kind(given[name]) if name in given else None
    except ValueError:
        raise CommandError(f"--{name} takes a number, not {given[name]!r}") from None


def _length(given: dict[str, str], name: str) -> int | None:
    length = _number(given, name, int)
    if length is not None and length < 0:
        raise CommandError(f"--{name} cannot be negative")
    return length and min(length, sys.maxsize)


def _wants_color(when: str) -> bool:
    if when.lower() in ("auto", "tty", "if-tty"):
        return sys.stdout.isatty() and os.environ.get("TERM") != "dumb"
    if when.lower() not in ("always", "yes", "force", "never", "no", "none"):
        raise CommandError(f"--color takes auto, always or never, not {when!r}")
    return when.lower() in ("always", "yes", "force")
