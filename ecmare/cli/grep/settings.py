"""grep's command line, which follows GNU's rules: `-inA2`, `-e -x`, options after operands."""

from __future__ import annotations

import os
import sys
from getopt import GetoptError, gnu_getopt
from typing import TypeVar

from ecmare.cli.files import checked_encoding, read_lines
from ecmare.cli.messages import CommandError
from ecmare.support.interface import ECMA, POSIX
from ecmare.syntax.dialects import SYNTAXES, dialect_of

N = TypeVar("N", int, float)

HELP = """\
usage: ecmare grep [options] (PATTERN | -e PATTERN... | -f FILE...) [PATH...]

Search files, as GNU grep does. Patterns are JavaScript's unless -E or -F says otherwise.
The exit code is 0 if a line is selected, 1 if none is, and 2 after an error.

Patterns:
  -E, --extended-regexp      POSIX syntax and semantics, with \\w \\s \\b \\< \\>
  -F, --fixed-strings        patterns are plain strings
  -e, --regexp PATTERN       add a pattern
  -f, --file FILE            add each line of FILE that is not blank
  -i, --ignore-case
  -w, --word-regexp          match only whole words
  -x, --line-regexp          match only whole lines
  -v, --invert-match         select the lines that do not match
  --flags FLAGS, --literal   JavaScript's letters; or patterns written like /a+/i
  --semantics, --syntax, --engine, --timeout   as in ecmare.compile

Output:
  -o, --only-matching        -c, --count            -q, --quiet
  -n, --line-number          -b, --byte-offset      -s, --no-messages
  -H, --with-filename        -h, --no-filename      -m, --max-count N
  -l, --files-with-matches   -L, --files-without-match
  -A, --after-context N      -B, --before-context N     -C, --context N
  --color[=auto|always|never]                       --json

Files:
  -r, --recursive            --include GLOB, --exclude GLOB
  -a, --text                 print lines even from binary files
  -U, --binary               keep byte-order marks and carriage returns, and read no UTF-16;
                             without it, -b counts the bytes of the clean UTF-8 text
  --encoding NAME            for files in a legacy code page, such as cp1252"""

#: Each option's letter and long name, then the setting that it makes true.
_SWITCHES = {
    ("i", "ignore-case"): "ignore_case",
    ("v", "invert-match"): "invert",
    ("w", "word-regexp"): "whole_words",
    ("x", "line-regexp"): "whole_lines",
    ("F", "fixed-strings"): "fixed",
    ("E", "extended-regexp"): "extended",
    ("o", "only-matching"): "only_matching",
    ("n", "line-number"): "line_numbers",
    ("b", "byte-offset"): "byte_offsets",
    ("s", "no-messages"): "no_messages",
    ("r", "recursive"): "recursive",
    ("a", "text"): "as_text",
    ("U", "binary"): "raw",
    ("", "literal"): "literal",
    ("", "json"): "json",
    ("", "help"): "help",
}
_OTHERS = (
    *(("c", "count"), ("l", "files-with-matches"), ("L", "files-without-match"), ("q", "quiet")),
    *(("H", "with-filename"), ("h", "no-filename"), ("e:", "regexp="), ("f:", "file=")),
    *(
        ("m:", "max-count="),
        ("A:", "after-context="),
        ("B:", "before-context="),
        ("C:", "context="),
    ),
    *(("", f"{name}=") for name in ("include", "exclude", "color", "colour", "encoding", "flags")),
    *(("", f"{name}=") for name in ("semantics", "syntax", "engine", "timeout")),
)
_LONG_NAMES = {f"-{short[0]}": long.rstrip("=") for short, long in (*_SWITCHES, *_OTHERS) if short}


class Settings:
    ignore_case = invert = whole_words = whole_lines = fixed = extended = literal = False
    only_matching = line_numbers = byte_offsets = no_messages = json = help = False
    recursive = as_text = raw = False

    def __init__(self, options: list[tuple[str, str]], operands: list[str]) -> None:
        given = dict(options)
        for (_, name), setting in _SWITCHES.items():
            setattr(self, setting, name in given)
        if self.fixed and self.extended:
            raise CommandError("-E and -F exclude each other")
        self.syntax = given.get("syntax", "ere" if self.extended else "ecma")
        usual = dialect_of(self.syntax).semantics[0] if self.syntax in SYNTAXES else ECMA
        self.semantics = given.get(
            "semantics", (POSIX if self.extended or self.fixed else usual).value
        )
        self.engine = given.get("engine", "auto")
        self.flags = given.get("flags", "")
        self.timeout = _number(given, "timeout", float)
        self.encoding = checked_encoding(given.get("encoding"))

        listing = _last(options, "files-with-matches", "files-without-match")
        #: "quiet", "with-matches", "without-match", "count" or "lines".
        self.report = (
            "quiet"
            if "quiet" in given
            else listing[6:] or ("count" if "count" in given else "lines")
        )
        self.with_filename = {"with-filename": True, "no-filename": False}.get(
            _last(options, "with-filename", "no-filename")
        )
        self.max_count = _number(given, "max-count", int)
        context, after, before = (
            _length(given, f"{side}context") for side in ("", "after-", "before-")
        )
        self.has_context = (context, after, before) != (None, None, None)
        self.after = (context if after is None else after) or 0
        self.before = (context if before is None else before) or 0
        self.color = _wants_color(given.get(_last(options, "color", "colour"), "never"))
        #: Whether each glob includes, and the glob.
        self.globs = [
            (name == "include", glob) for name, glob in options if name in ("include", "exclude")
        ]

        if not (self.help or "regexp" in given or "file" in given):
            if not operands:
                raise CommandError(f"a pattern is needed\n{HELP.splitlines()[0]}")
            options = [("regexp", operands[0])]
            operands = operands[1:]
        self.paths = operands
        #: Each file of patterns, or "" for an argument, with its numbered lines. None is empty.
        self.patterns: list[tuple[str, list[tuple[int, str]]]] = []
        for name, value in options:
            if name == "regexp":
                self.patterns.append(("", list(enumerate(_beyond_the_locale(value).split("\n")))))
            elif name == "file" and (lines := read_lines(value, self.encoding)):
                self.patterns.append((value, lines))


def read_settings(argv: list[str]) -> Settings:
    shorts = "".join(short for short, _ in (*_SWITCHES, *_OTHERS))
    longs = [long for _, long in (*_SWITCHES, *_OTHERS)]
    # getopt has no optional values, so a bare --color is given its default first.
    end = argv.index("--") if "--" in argv else len(argv)
    words = [
        f"{word}=auto"
        if word in ("--color", "--colour") and i < end and argv[i - 1 : i] != ["-e"]
        else word
        for i, word in enumerate(argv)
    ]
    try:
        options, operands = gnu_getopt(words, shorts, longs)
    except GetoptError as error:
        raise CommandError(f"{error}; `ecmare grep --help` lists the options") from None
    return Settings([(_LONG_NAMES.get(name, name[2:]), value) for name, value in options], operands)


def _beyond_the_locale(argument: str) -> str:
    """Files are read as UTF-8 even in an ASCII locale, so patterns must be too."""
    is_ascii = sys.getfilesystemencoding() == "ascii"
    return os.fsencode(argument).decode("utf-8", "surrogateescape") if is_ascii else argument


def _last(options: list[tuple[str, str]], *names: str) -> str:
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
    if when not in ("auto", "always", "never"):
        raise CommandError(f"--color takes auto, always or never, not {when!r}")
    return when == "always" or (
        when == "auto" and sys.stdout.isatty() and os.environ.get("TERM") != "dumb"
    )
