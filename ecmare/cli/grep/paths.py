"""Which files to search."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from fnmatch import fnmatchcase

from ecmare.cli.grep.settings import Settings
from ecmare.support.walks import leaves


def files_to_search(
    settings: Settings, on_error: Callable[[str, OSError], None]
) -> Iterator[tuple[str, bool]]:
    """Yield each path, and whether it was found in a folder."""
    for path in settings.paths or ["" if settings.recursive else "-"]:
        if settings.recursive and path != "-" and (os.path.isdir(path) or not settings.paths):
            for found in _files_under(path, on_error):
                if _is_wanted(settings, [os.path.basename(found)]):
                    yield os.path.join(".", found) if found == "-" else found, True
        elif path == "-" or not os.path.isfile(path) or _is_wanted(settings, _suffixes(path)):
            yield path, False


def _files_under(top: str, on_error: Callable[[str, OSError], None]) -> Iterator[str]:
    """Go depth first, in the folders' own order. Links and devices are passed over."""

    def contents(place: tuple[str, bool]) -> list[tuple[str, bool]] | None:
        path, is_folder = place
        if not is_folder:
            return None
        try:
            with os.scandir(path or ".") as entries:
                kept = [e for e in entries if not e.is_symlink() and (e.is_dir() or e.is_file())]
            return [(os.path.join(path, entry.name), entry.is_dir()) for entry in kept]
        except OSError as error:
            on_error(path, error)
            return []

    return (path for path, _ in leaves((top, True), contents))


def _suffixes(path: str) -> list[str]:
    return [path, *(path[i + 1 :] for i, character in enumerate(path) if character == os.sep)]


def _is_wanted(settings: Settings, names: list[str]) -> bool:
    """The last glob that matches decides. If none does, only an `--include` that came first excludes."""
    for includes, glob in reversed(settings.globs):
        if any(fnmatchcase(name, glob.replace("[^", "[!")) for name in names):
            return includes
    return not (settings.globs and settings.globs[0][0])
