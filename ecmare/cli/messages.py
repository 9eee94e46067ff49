"""The command's summaries, version and error messages."""

from __future__ import annotations

import re
import sys

import ecmare
from ecmare.kernel import ABSENCE
from ecmare.support.display import visible

COMMANDS = {
    "match": "show the matches of a pattern in a text, with their groups",
    "compare": "match under both semantics side by side, and say why they differ",
    "diverge": "find a shortest text that tells the semantics apart, or prove that none does",
    "equiv": "tell whether one pattern is equal to another, narrower, wider or neither",
    "translate": "write a pattern in another dialect, and prove that it finds the same match",
    "redos": "tell whether a pattern can hang a browser or re, and on what text",
    "audit": "find the slow, invalid and suspect patterns in source files",
    "fuzz": "test another engine for JavaScript's patterns against the standard",
    "examples": "write texts that a pattern matches in full",
    "grep": "search files, as GNU grep does",
    "lex": "split a text into tokens by the POSIX rules",
    "trace": "show the standard's steps, or the derivatives, one by one",
    "automaton": "draw the derivative DFA, the Antimirov NFA or the transition regexes",
    "parse": "show the syntax tree of a pattern",
}


class CommandError(Exception):
    """A fault in what the user asked for or supplied."""


def inform(message: str) -> None:
    """Write to standard error, escaping any control characters from file names and patterns."""
    sys.stdout.flush()
    print("\n".join(map(visible, message.split("\n"))), file=sys.stderr)


def complain(message: str) -> None:
    inform(f"ecmare: {message}")


#: Phrases in the library's advice, and what grep and the other subcommands say in their place.
_GREP_OPTIONS = {
    'choose syntax="ere"': "use -E",
    'choose syntax="bre"': "use -G",
    'choose syntax="python"': "use -P",
    'choose syntax="ecma" for': "use -P for",
    "quote the text with ecmare.escape": "use -F",
    "put what comes before it in a lookbehind, (?<=...)": "use -P",
}
_OPTIONS = {
    "quote the text with ecmare.escape": "put a backslash before each special character",
    "; if this came from escape(), give that the same syntax": "",
    "pass flags": "use --flags",
}


def in_options(advice: str, for_grep: bool = False) -> str:
    """Respell advice that names the library's keywords, so that it names the command's options."""
    for theirs, ours in (_OPTIONS | _GREP_OPTIONS if for_grep else _OPTIONS).items():
        advice = advice.replace(theirs, ours)
    advice = re.sub(r"(needs|use|with|without) the ([a-z]) flag\b", r"\1 --flags \2", advice)
    return re.sub(r'(semantics|syntax|engine|parser|by)="([\w-]+)"', r"--\1 \2", advice)


def version() -> str:
    name = f"ecmare {ecmare.__version__}"
    return f"{name}, without the C kernel and far slower: {ABSENCE}" if ABSENCE else name
