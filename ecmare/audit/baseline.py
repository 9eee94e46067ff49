"""A file of the findings that are accepted for now. It has no line numbers, so code may move.

It is JSON: `{"version": 1, "findings": [{"path", "rule", "pattern", "flags"}, ...]}`. A path is
relative to the file's own folder. A finding that occurs twice is listed twice.
"""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ecmare.audit.loading import load
from ecmare.audit.run import Finding, Report
from ecmare.audit.sites import Unreadable
from ecmare.support.errors import Error

VERSION = 1
_FIELDS = ("path", "rule", "pattern", "flags")
_Key = tuple[str, ...]


def read_baseline(path: Path) -> Counter[_Key]:
    if not path.exists():
        raise Error(f"{path}: there is no such baseline; --write-baseline makes it")
    try:
        data = json.loads(load(str(path), "json").text)
        if data["version"] != VERSION:
            raise Unreadable(f"it has version {data['version']!r}, and this ecmare reads {VERSION}")
        return Counter(tuple(str(each[name]) for name in _FIELDS) for each in data["findings"])
    except Unreadable as error:
        raise Error(f"{path}: {error}") from None
    except (KeyError, RecursionError, TypeError, ValueError):
        raise Error(f"{path}: it is not a baseline of ecmare's") from None


def leave_out(report: Report, accepted: Counter[_Key], path: Path) -> None:
    """Take from a report as many findings of each kind as the baseline at `path` has."""
    left, new = accepted.copy(), []
    for finding in report.findings:
        left[key := _key(finding, path)] -= 1
        new += [finding] * (left[key] < 0)
    report.findings, report.in_baseline = new, len(report.findings) - len(new)


def updated(
    report: Report, old: Counter[_Key], path: Path, audited: Sequence[str]
) -> Counter[_Key]:
    """Write the findings to `path`, and return them. What it had for other files stays."""
    tops = [Path(os.path.abspath(each)) for each in audited]

    def is_elsewhere(key: _Key) -> bool:
        return not any(map(Path(os.path.abspath(path.parent / key[0])).is_relative_to, tops))

    keys = [*filter(is_elsewhere, old.elements()), *(_key(each, path) for each in report.findings)]
    findings = [dict(zip(_FIELDS, key, strict=True)) for key in sorted(keys)]
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.new")
    draft.write_text(
        json.dumps({"version": VERSION, "findings": findings}, indent=1) + "\n", "ascii"
    )
    draft.replace(path)
    return Counter(keys)


def _key(finding: Finding, baseline: Path) -> _Key:
    place, written = finding.site
    path = Path(os.path.relpath(place.path, baseline.parent)).as_posix()
    return path, finding.verdict.rule, written.text, written.flags
