"""Writing results. Text goes through `visible` and never through rich's markup, so it stays text."""

from __future__ import annotations

import json
import shutil
import sys
from collections.abc import Sequence
from itertools import chain

from rich.console import Console
from rich.text import Text

from ecmare.support.display import visible, width
from ecmare.support.interface import Span

_LEAST_ROOM, _MOST_LINES = 24, 8

#: Text, or text with a style.
Cell = str | tuple[str, str]


def say(*cells: Cell) -> None:
    """Write one line. The caller must have passed any text of the user's through `visible`."""
    if sys.stdout.isatty():
        Console(highlight=False, soft_wrap=True).print(Text.assemble(*cells))
    else:
        print("".join(map(_text, cells)).rstrip(" "))


def table(rows: Sequence[Sequence[Cell]]) -> None:
    widths: dict[int, int] = {}
    for *padded, _ in rows:  # The last cell of a row may run over the columns after it.
        for column, cell in enumerate(padded):
            widths[column] = max(widths.get(column, 0), width(_text(cell)))
    for *padded, last in rows:
        gaps = [" " * (2 + widths[i] - width(_text(cell))) for i, cell in enumerate(padded)]
        say(*chain.from_iterable(zip(padded, gaps, strict=True)), last)


def room_beside(label_width: int) -> int:
    """Return the columns that a table has left, after its labels."""
    return max(shutil.get_terminal_size().columns - label_width - 2, _LEAST_ROOM)


def marked_rows(label: str, text: str, marks: Sequence[Span], room: int) -> list[list[Cell]]:
    """Return rows that show `text` in lines that fit, each with its own carets.

    Of a long text, only the lines round the marks are shown.
    """
    lines: list[tuple[str, str]] = []
    first = max(0, min((start for start, _ in marks), default=0) - room * 2)
    for index in range(first, len(text)):
        cell, columns = visible(text[index]), width(text[index])
        if not lines or len(lines[-1][1]) + columns > room - 2:
            lines.append(("", ""))
        if len(lines) > _MOST_LINES:
            lines[-2:] = [(lines[-2][0] + "…", lines[-2][1])]
            break
        is_marked = any(start <= index < end for start, end in marks)
        lines[-1] = lines[-1][0] + cell, lines[-1][1] + " ^"[is_marked] * columns
    rows: list[list[Cell]] = []
    for line, carets in lines or [("", "")]:
        opening = "…" * (first > 0 and not rows)
        rows.append(["" if rows else label, opening + line])
        rows += [["", (" " * len(opening) + carets.rstrip(), "yellow")]] * ("^" in carets)
    return rows


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else cell[0]


def write_json(data: object) -> None:
    print(json.dumps(data, indent=1))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
