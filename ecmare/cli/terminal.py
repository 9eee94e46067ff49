"""Writing results. Text goes through `visible` and never through rich's markup, so it stays text."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Sequence
from typing import TypeVar

from rich.console import Console
from rich.progress import track
from rich.text import Text

from ecmare.support.display import width

T = TypeVar("T")

#: Text, or text with a style.
Cell = str | tuple[str, str]


def say(*cells: Cell) -> None:
    """Write one line, whose text has already been made visible."""
    if sys.stdout.isatty():
        Console(highlight=False, soft_wrap=True).print(Text.assemble(*cells))
    else:
        print("".join(map(_text, cells)).rstrip(" "))


def table(rows: Sequence[Sequence[Cell]], indent: str = "") -> None:
    columns = range(max(map(len, rows), default=0))
    widths = [
        max((width(_text(row[i])) for row in rows if i < len(row) - 1), default=0) for i in columns
    ]
    for row in rows:
        gaps = (
            " " * (2 + room - width(_text(cell))) for cell, room in zip(row, widths, strict=False)
        )
        say(indent, *[part for pair in zip(row, gaps, strict=True) for part in pair][:-1])


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else cell[0]


def write_json(data: object) -> None:
    print(json.dumps(data, indent=1))


def with_progress(items: Sequence[T], description: str) -> Iterable[T]:
    console = Console(stderr=True)
    return (
        track(items, description, console=console, transient=True) if console.is_terminal else items
    )


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
