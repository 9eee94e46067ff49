"""An audit's report in SARIF 2.1.0, which code-scanning services read."""

from __future__ import annotations

import os
from hashlib import sha256
from pathlib import Path
from typing import Any
from urllib.parse import quote

import ecmare
from ecmare.audit.rules import RULES
from ecmare.audit.run import Finding, Report
from ecmare.cli.output.findings import details, finding_data
from ecmare.support.display import visible

_LEVELS = {
    "slow": "error",
    "invalid": "error",
    "suspect": "warning",
    "not-portable": "warning",
    "unknown": "note",
}


def as_sarif(report: Report) -> dict[str, Any]:
    rules = [{"id": rule, "shortDescription": {"text": text}} for rule, text in RULES.items()]
    notes = [
        {
            "level": "note",
            "message": _message(f"unread: {why}"),
            "locations": [_location(path, line)],
        }
        for path, line, why in report.unread
    ]
    run = {
        "tool": {"driver": {"name": "ecmare", "version": ecmare.__version__, "rules": rules}},
        "columnKind": "unicodeCodePoints",
        "invocations": [{"executionSuccessful": True, "toolExecutionNotifications": notes}],
        "results": list(map(_result, report.findings)),
    }
    return {
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [run],
    }


def _result(finding: Finding) -> dict[str, Any]:
    (place, written), verdict = finding
    lines = [
        verdict.message,
        *(f"{label}: {text}".lstrip(": ") for label, text in details(finding).items()),
    ]
    return {
        "ruleId": verdict.rule,
        "ruleIndex": list(RULES).index(verdict.rule),
        "level": _LEVELS[verdict.rule],
        "message": _message(*lines),
        "locations": [_location(place.path, place.line, startColumn=place.column)],
        "partialFingerprints": {"pattern/v1": sha256(ascii(tuple(written)).encode()).hexdigest()},
        "properties": finding_data(finding),
    }


def _message(*lines: str) -> dict[str, str]:
    """In SARIF's plain text, braces would mark a placeholder and `](` a link."""
    text = "\n".join(map(visible, lines))
    return {"text": text.replace("{", "{{").replace("}", "}}").replace("](", "\\](")}


def _location(path: str, line: int, **more: int) -> dict[str, Any]:
    uri = Path(path).as_uri() if os.path.isabs(path) else quote(os.fsencode(Path(path).as_posix()))
    region = {"region": {"startLine": line, **more}} if line else {}
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, **region}}
