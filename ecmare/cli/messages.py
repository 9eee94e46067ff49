"""What the command says of itself and of failures."""

from __future__ import annotations

import sys

from ecmare.support.display import visible

COMMANDS = {
    "match": "show the matches of a pattern in a text, with their groups",
    "compare": "match under both semantics side by side, and say why they differ",
    "diverge": "find a shortest text that tells the semantics apart, or prove that none does",
    "equiv": "tell whether one pattern is equal to another, narrower, wider or neither",
    "grep": "search files, as GNU grep does",
    "lex": "split a text into tokens by the POSIX rules",
    "trace": "show the standard's steps, or the derivatives, one by one",
    "automaton": "draw the derivative DFA, the Antimirov NFA or the transition regexes",
    "parse": "show the syntax tree of a pattern",
}


class CommandError(Exception):
    """A fault in what the user asked for or supplied."""


def complain(message: str) -> None:
    """Write to standard error. File names and patterns may hold anything, so it is made visible."""
    sys.stdout.flush()
    print("ecmare:", "\n".join(map(visible, message.split("\n"))), file=sys.stderr)
