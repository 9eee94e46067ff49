"""Showing on a terminal how far a long job has come."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from rich.console import Console
from rich.progress import Progress, track

from ecmare.analysis.deciding.explorer import Effort

T = TypeVar("T")

#: A search that ends within this share of its budget shows no progress.
_QUICK = 0.05


def with_progress(items: Iterable[T], total: int | None, description: str) -> Iterable[T]:
    console = Console(stderr=True)
    if not console.is_terminal:
        return items
    return track(items, description, total, console=console, transient=True)


@contextmanager
def searching() -> Iterator[Effort]:
    """Yield an `Effort` for an analysis. On a terminal, a long one shows a bar of its budget."""
    console = Console(stderr=True)
    if not console.is_terminal:
        yield Effort()
        return
    progress = Progress(*Progress.get_default_columns()[:3], console=console, transient=True)
    task = progress.add_task("Searching; it gives up at 100%", total=1)

    def report(spent: float) -> None:
        if spent > _QUICK:
            progress.start()
            progress.update(task, completed=spent)

    try:
        yield Effort(report)
    finally:
        if progress.live.is_started:
            progress.stop()
