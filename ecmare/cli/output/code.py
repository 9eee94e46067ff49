"""A pattern as it is written in a program."""

from __future__ import annotations

import json

from ecmare.support.interface import POSIX
from ecmare.syntax.dialect import Dialect
from ecmare.syntax.ecma.literals import literal_body


def as_code(pattern: str, flags: str, target: Dialect) -> str:
    """Return JavaScript's literal, Python's call, a word for a shell, or else a string in double quotes."""
    if target.name == "ecma":
        return f"/{literal_body(pattern)}/{flags}"
    if target.name == "python":
        quotes = (each for each in "\"'" if each not in pattern and pattern.isprintable())
        return f"re.compile({next((f'r{q}{pattern}{q}' for q in quotes), repr(pattern))})"
    if target.native is POSIX:
        return "'" + pattern.replace("'", "'\\''") + "'"
    return json.dumps(pattern, ensure_ascii=False)
