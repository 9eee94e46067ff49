"""The requests that an engine is sent, and the replies that it may give."""

from __future__ import annotations

import json
from contextlib import suppress
from typing import Any, NamedTuple

from ecmare.support.display import shortened, visible
from ecmare.support.errors import Error


class Case(NamedTuple):
    """One `exec` from offset 0."""

    pattern: str
    flags: str = ""
    text: str = ""

    def request(self) -> bytes:
        return json.dumps(self._asdict()).encode() + b"\n"


#: An object with `spans`, with `index` and `texts`, or with `error`, as the engine sent it. For a
#: request that got no reply it has `crash` or `hang`, with a sentence.
Reply = dict[str, Any]


class EngineError(Error):
    """The engine cannot be started, or does not keep to the protocol."""


def parsed_reply(line: bytes, case: Case) -> Reply:
    """Check the form of a reply. Whether its numbers make sense is for the comparison to say."""
    data: Any = None
    with suppress(ValueError, RecursionError):
        data = json.loads(line)
    match data:
        case {"error": str(message)} if data.get("spans") is None:
            return {"error": message}
        case {"error": message} if message is not None:
            problem = '"error" must be a string, with no "spans" beside it'
        case {"spans": None}:
            return {"spans": None}
        case {"spans": [[_, _], *_] as spans} if all(map(_is_span, spans)):
            return {"spans": spans}
        case {"spans": _}:
            problem = (
                '"spans" must be null, or a list: [start, end], then that or null for each group'
            )
        case {"index": index, "texts": [str(), *_] as texts} if _is_offset(index) and all(
            isinstance(each, str | None) for each in texts
        ):
            return {"index": index, "texts": texts}
        case _:
            problem = 'a reply must be one line of JSON, an object with "spans" or "error"'
    raise broken_protocol(problem, case, line)


def _is_span(span: object) -> bool:
    return span is None or (type(span) is list and len(span) == 2 and all(map(_is_offset, span)))


def _is_offset(number: object) -> bool:
    return type(number) is int and number >= 0


def broken_protocol(problem: str, case: Case, line: bytes) -> EngineError:
    request, reply = (each.decode(errors="replace").strip() for each in (case.request(), line))
    shown = visible(shortened(reply, 200)) or "an empty line"
    return EngineError(
        f"the engine broke the protocol: {problem}\n  sent  {request}\n  got   {shown}"
    )
