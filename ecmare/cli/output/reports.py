"""How a match is described, in JSON and in words."""

from __future__ import annotations

from typing import Any

from ecmare.analysis.answers import Answer
from ecmare.api.objects import Match
from ecmare.support.display import quoted, shortened, visible


def match_data(match: Match | None) -> dict[str, Any] | None:
    if match is None:
        return None
    groups = [
        {"group": number, "name": match.re._name_of_group.get(number), **_group_data(match, number)}
        for number in range(1, match.re.groups + 1)
    ]
    return {**_group_data(match, 0), "groups": groups}


def _group_data(match: Match, group: int) -> dict[str, Any]:
    if match[group] is None:
        return {"text": None, "span": None, "span_utf16": None}
    return {"text": match[group], "span": match.span(group), "span_utf16": match.span_utf16(group)}


def group_label(match: Match, group: int) -> str:
    if name := match.re._name_of_group.get(group):
        return f"group {group} <{visible(name)}>"
    return f"group {group}" if group else "match"


def group_summary(match: Match | None, group: int, most: int = 40) -> str:
    if match is None:
        return "no match"
    if group > match.re.groups:
        return "no such group"
    if match[group] is None:
        return "unset"
    return f"{quoted(shortened(match[group], most))} at {match.start(group)}-{match.end(group)}"


def undecided(answer: Answer) -> str:
    return f"no text of up to {answer.searched} characters, and longer ones were not searched"
