"""Self-contained HTML pages. What a user wrote reaches a page only through `_text` or `_json`."""

from __future__ import annotations

import html
import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from ecmare.analysis.comparison import SideBySide
from ecmare.analysis.peers import PeerAnswer
from ecmare.api.arguments import Arguments
from ecmare.cli.output.side_by_side import conclusion, engine_summary, engines_that_ran, group_rows
from ecmare.support.display import visible
from ecmare.support.interface import ECMA, TITLES, Span

if TYPE_CHECKING:
    from ecmare.analysis.tracing.traces import Event, Trace

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'"


def _text(text: str) -> str:
    return html.escape(visible(text))


def _json(data: object) -> str:
    return json.dumps(data).replace("<", "\\u003c")


def _asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def _write(path: str, title: str, body: Sequence[str]) -> None:
    lines = [
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<title>{title}</title>\n<style>\n{_asset('page.css')}</style>\n</head>\n<body>",
        f"<h1>{title}</h1>",
        *body,
        "</body>\n</html>\n",
    ]
    Path(path).write_text("\n".join(lines), encoding="utf-8")


def _marked(text: str, span: Span | None, style: str) -> str:
    if span is None:
        return _text(text)
    before, inside, after = map(_text, (text[: span[0]], text[span[0] : span[1]], text[span[1] :]))
    return f'{before}<mark class="{style}">{inside}</mark>{after}'


def _line(label: str, content: str, name: str = "") -> str:
    identity = f' id="{name}"' if name else ""
    return f'<div class="line"><span>{label}</span><code{identity}>{content}</code></div>'


def _row(cells: Sequence[str], style: str = "", tag: str = "td") -> str:
    content = "".join(f"<{tag}>{_text(cell)}</{tag}>" for cell in cells)
    return f'<tr class="{style}">{content}</tr>'


def write_comparisons(
    path: str,
    comparisons: Sequence[tuple[Arguments, SideBySide]],
    engines: dict[str, PeerAnswer],
    summary: str = "",
) -> None:
    body = [f"<p>{_text(summary)}</p>"] if summary else []
    for arguments, comparison in comparisons:
        cause, (first, second) = comparison.cause, comparison.matches.values()
        titles = [TITLES[semantics] for semantics in comparison.matches]
        pattern = _marked(arguments.pattern, cause.span if cause else None, "fault")
        body += ["<section>", _line("Pattern", pattern)]
        body += [_line("Flags", arguments.flags)] if arguments.flags else []
        for label, match, style in zip(titles, (first, second), ("first", "second"), strict=True):
            text = _marked(comparison.text, match.span() if match else None, style)
            body.append(_line(label, text))
        rows = [_row(cells, "differs" * differs) for *cells, differs in group_rows(first, second)]
        if rows:
            body += ["<table>", _row(["", *titles], tag="th"), *rows, "</table>"]
        sentences = conclusion(comparison), engines_that_ran([comparison.used])
        body += [*(f"<p>{_text(sentence)}</p>" for sentence in sentences), "</section>"]
    if engines:
        rows = [_row([name, engine_summary(answer)]) for name, answer in engines.items()]
        heading = _row(["Engine", "Match and groups, in UTF-16 units"], tag="th")
        body += ["<section><table>", heading, *rows, "</table></section>"]
    _write(path, "ecmare compare", body)


def write_trace(
    path: str,
    arguments: Arguments,
    traced: Trace,
    brief: Sequence[Event],
    is_brief: bool,
    ending: str,
) -> None:
    data = {
        "pattern": list(map(visible, traced.source)),
        "text": list(map(visible, traced.text)),
        "full": list(map(asdict, traced.events)),
        "brief": list(map(asdict, brief)),
    }
    buttons = "First", "Previous", "Next", "Last"
    checkbox = f'<label><input id="brief" type="checkbox"{" checked" * is_brief}> Brief</label>'
    body = [
        "<section>",
        _line("Pattern", _text(arguments.pattern), "pattern"),
        _line("Text", _text(traced.text), "text"),
        _line("Step", "", "step"),
        _line("Captures", "", "captures") if arguments.semantics is ECMA else "",
        "<nav>",
        *(f'<button id="{label.lower()}">{label}</button>' for label in buttons),
        '<input id="slider" type="range" min="0" value="0" aria-label="Step"><output id="counter"></output>',
        checkbox if brief else "",
        "</nav>",
        f"<p>{_text(ending)}</p>",
        "</section>",
        '<section class="log"><table id="events"></table></section>',
        f'<script id="data" type="application/json">{_json(data)}</script>',
        f"<script>\n{_asset('trace.js')}</script>",
    ]
    _write(path, f"ecmare trace: {TITLES[arguments.semantics]}", body)
