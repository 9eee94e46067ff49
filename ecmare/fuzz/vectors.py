"""Saved cases: a JSON object a line, with a request's keys, the `expected` reply and a `version`."""

from __future__ import annotations

import json
from collections.abc import Iterable
from contextlib import suppress

from ecmare.fuzz.differences import Difference
from ecmare.fuzz.protocol import Case
from ecmare.support.errors import Error
from ecmare.unicode import utf16

VERSION = 1


def as_vector(difference: Difference) -> str:
    return json.dumps(
        {"version": VERSION, **difference.case._asdict(), "expected": difference.expected}
    )


def read_vectors(lines: Iterable[tuple[int, str]], name: str) -> list[Case]:
    """A line may be a bare request. What it says is expected is not read, but worked out again."""
    return list(dict.fromkeys(_case(line, f"{name}:{number}") for number, line in lines))


def _case(line: str, where: str) -> Case:
    data: object = None
    with suppress(ValueError, RecursionError):
        data = json.loads(line)
    match {"flags": "", "text": "", "version": VERSION} | data if isinstance(data, dict) else None:
        case {"version": version} if version != VERSION:
            raise Error(f"{where}: this ecmare reads version {VERSION}, not {json.dumps(version)}")
        case {"pattern": str(pattern), "flags": str(flags), "text": str(text)}:
            return Case(utf16.joined(pattern), flags, utf16.joined(text))
    raise Error(
        f'{where}: a case must be a JSON object with the strings "pattern", "flags" and "text"'
    )
