"""An audit's report, as text and as JSON."""

from __future__ import annotations

from collections import Counter
from math import inf
from pathlib import Path
from typing import Any

from ecmare.analysis.explaining.topics import counted_by_topic, in_a_sentence
from ecmare.analysis.redos.wording import growth_in_words, short_form
from ecmare.audit.baseline import VERSION
from ecmare.audit.rules import RULES
from ecmare.audit.run import Finding, Report
from ecmare.cli.output.terminal import Cell, counted, marked_rows, room_beside, say, table
from ecmare.support.display import quoted, visible

_NO_SPELLING = "No one spelling was found for all of them; `ecmare translate` writes one for each."


def details(finding: Finding) -> dict[str, str]:
    """Return what there is to say beyond the message, by its label."""
    verdict = finding.verdict
    if verdict.obstacles:
        first, *others = verdict.obstacles
        fix = (
            "That has no flags but JavaScript's u, and is proved to accept the same texts in each."
        )
        said = {
            "cause": first.sentence,
            "text": "" if first.witness is None else quoted(first.witness),
        }
        said["also"] = "; ".join(dict.fromkeys(e.topic for e in others if e.topic != first.topic))
        said |= (
            {"fix": verdict.rewrite, "": fix}
            if verdict.rewrite is not None
            else {"fix": _NO_SPELLING}
        )
        return {label: text for label, text in said.items() if text}
    said = {"cause" if verdict.rule in ("slow", "unknown") else "fix": verdict.cause}
    said["text"] = short_form(verdict.text) + f", from index {verdict.offset}" * bool(
        verdict.offset
    )
    if verdict.rewrite and verdict.rewrite_degree:
        said["fix"] = verdict.rewrite
        said[""] = (
            f"That is {growth_in_words(verdict.rewrite_degree)}, and proved to give the same result."
        )
    return {label: text for label, text in said.items() if text}


def show(report: Report) -> None:
    for finding in report.findings:
        (place, written), verdict = finding
        colour = "bold yellow" if verdict.rule not in ("slow", "invalid") else "bold red"
        where = f"{visible(place.path)}:{place.line}:{place.column}: "
        say((where, "bold"), (verdict.rule, colour), ": ", visible(verdict.message))
        say((f"{place.line:>7} | ", "blue"), place.excerpt)
        say((f"{'':>7} | ", "blue"), (place.carets, colour))
        rows: list[list[Cell]] = marked_rows("pattern", written.text, verdict.spans, room_beside(9))
        rows += [[label, visible(text)] for label, text in details(finding).items()]
        table([[f"  {label:7}", *rest] for label, *rest in rows[not written.pattern :]])
        say()
    for each in report.unread:
        say(
            (visible(each.path) + f":{each.line}" * bool(each.line), "bold"),
            ": unread: ",
            visible(each.reason),
        )
    if topics := _topics(report):
        say(visible(in_a_sentence(topics)))
    say(_summary(report))


def _topics(report: Report) -> dict[str, int]:
    return counted_by_topic((o.topic for o in each.verdict.obstacles) for each in report.findings)


def _summary(report: Report) -> str:
    rules = Counter(each.verdict.rule for each in report.findings)
    found = ", ".join(f"{rules[rule]:,} {rule}" for rule in RULES if rules[rule]) or "no findings"
    others = {
        "unread": len(report.unread),
        "ignored": report.silenced,
        "in the baseline": report.in_baseline,
    }
    rest = "".join(f"; {count:,} {words}" for words, count in others.items() if count)
    return (
        f"{counted(report.patterns, 'pattern')} in {counted(report.files, 'file')}: {found}{rest}."
    )


def as_json(report: Report) -> dict[str, Any]:
    rules = Counter(each.verdict.rule for each in report.findings)
    summary = {
        "files": report.files,
        "patterns": report.patterns,
        **{rule: rules[rule] for rule in RULES},
    }
    unread = [
        {"path": Path(path).as_posix(), "line": line or None, "reason": why}
        for path, line, why in report.unread
    ]
    return {
        "version": VERSION,
        "findings": list(map(finding_data, report.findings)),
        "unread": unread,
        "summary": summary | {"ignored": report.silenced, "in_baseline": report.in_baseline},
        "causes": _topics(report),
    }


def finding_data(finding: Finding) -> dict[str, Any]:
    (place, written), verdict = finding
    data: dict[str, Any] = {
        "path": Path(place.path).as_posix(),
        "line": place.line,
        "column": place.column,
    }
    data |= {"rule": verdict.rule, "message": verdict.message, "cause": verdict.cause}
    data |= {"pattern": written.text, "flags": written.flags, "syntax": written.syntax}
    data |= {"bytes": isinstance(written.pattern, bytes), "spans": verdict.spans}
    if verdict.obstacles:
        texts = (each.witness for each in verdict.obstacles if each.witness is not None)
        data |= {"witness": next(texts, None), "rewrite": verdict.rewrite}
        data["causes"] = [each._asdict() for each in verdict.obstacles]
    if verdict.use and verdict.degree:
        growth = {1: "linear", inf: "exponential"}.get(verdict.degree, "polynomial")
        data |= {
            "method": verdict.use.method,
            "call": verdict.use.name,
            "assumed": verdict.is_assumed,
        }
        data |= {
            "growth": growth,
            "degree": int(verdict.degree) if growth == "polynomial" else None,
        }
        data |= {"text": verdict.text, "offset": verdict.offset}
        data |= {"hangs_at": verdict.hangs_at, "rewrite": verdict.rewrite}
    return data
