"""The exceptions that ecmare raises, and its warnings."""

from __future__ import annotations

import sys

from ecmare.support.display import underlined
from ecmare.support.importing import IMPORTING


class Error(ValueError):
    """The base of every ecmare error."""

    __module__ = "ecmare"


class PatternError(Error):
    """An invalid pattern, template or string of flags. `pos` indexes `pattern`, the faulty text."""

    __module__ = "ecmare"

    def __init__(self, msg: str, pattern: str = "", pos: int = 0, end: int = 0, hint: str = ""):
        super().__init__(msg, pattern, pos)
        self.msg = msg
        self.pattern = pattern
        self.pos = pos
        self.end = max(end, pos + 1)
        self.hint = hint

    def __str__(self) -> str:
        return report(self.msg, self.pattern, self.pos, self.end, self.hint)


class UnsupportedError(Error):
    """A valid pattern that the chosen engine, parser or semantics cannot run."""

    __module__ = "ecmare"


class LimitError(Error):
    """A documented limit was passed."""

    __module__ = "ecmare"


class MatchTimeout(LimitError, TimeoutError):
    """A call ran for longer than its `timeout`."""

    __module__ = "ecmare"

    def __init__(self, message: str = "the call ran past its timeout") -> None:
        super().__init__(message)


class LexError(Error):
    """A text that no sequence of tokens spells. `pos` ends the longest prefix that does lex."""

    __module__ = "ecmare"

    def __init__(self, text: str, pos: int) -> None:
        super().__init__(text, pos)
        self.pos = pos
        line_start = text.rfind("\n", 0, pos) + 1
        self.line = text.count("\n", 0, pos) + 1
        self.column = pos - line_start + 1
        self._source_line = text[line_start:].partition("\n")[0]

    def __str__(self) -> str:
        excerpt, carets = underlined(self._source_line, self.column - 1, self.column)
        where = f"line {self.line}, column {self.column}"
        return f"no rule matches at {where}\n    {excerpt}\n    {carets}"

    def __repr__(self) -> str:
        return f"<ecmare.LexError at line {self.line}, column {self.column}>"


class DialectWarning(UserWarning):
    """A valid pattern that probably does not do here what its author meant."""

    __module__ = "ecmare"


def report(problem: str, pattern: str, pos: int, end: int, hint: str) -> str:
    """Return a message: the problem, the pattern with carets under `pos` to `end`, and any hint."""
    excerpt, carets = underlined(pattern, pos, end)
    marked = f"{problem} at position {pos}\n    {excerpt}\n    {carets}"
    return f"{marked}\n{hint}" if hint else marked


def warn(warning: Warning) -> None:
    """Issue a warning from the line that called into ecmare."""
    frame, level = sys._getframe(), 1
    while frame.f_back and str(frame.f_globals.get("__name__")).partition(".")[0] == "ecmare":
        frame, level = frame.f_back, level + 1
    with IMPORTING:
        import warnings
    warnings.warn(warning, stacklevel=level)
