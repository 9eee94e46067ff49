"""Which files to search."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ecmare.cli.grep.globs import glob_pattern
from ecmare.cli.grep.locales import by_byte
from ecmare.cli.grep.settings import Settings
from ecmare.cli.messages import complain
from ecmare.support.walks import leaves

OnError = Callable[[str, OSError], None]


class _Entry(NamedTuple):
    path: str
    #: For a folder, the device and inode of each folder above it, to detect loops. For a file, None.
    above: tuple[tuple[int, int], ...] | None


def files_to_search(settings: Settings, on_error: OnError) -> Iterator[tuple[str, bool]]:
    """Yield each path, and whether it was found in a folder."""
    recurses = settings.directories == "recurse"
    for path in settings.paths or ["" if recurses else "-"]:
        is_folder = not settings.paths or os.path.isdir(path)
        if path == "-":
            yield path, False
        elif not is_folder:
            if os.path.isfile(path):
                is_skipped = not _is_wanted(settings, _suffixes(path))
            else:
                is_skipped = settings.devices == "skip" and os.path.exists(path)
            if not is_skipped:
                yield path, False
        elif settings.directories == "skip" or (path and _is_shunned(settings, _suffixes(path))):
            continue
        elif recurses:
            yield from ((found, True) for found in _files_under(path, settings, on_error))
        else:
            yield path, False


def _files_under(top: str, settings: Settings, on_error: OnError) -> Iterator[str]:
    """Yield the files under `top`, depth first, in the order in which the system lists them."""

    reads_devices = settings.devices == "read" or (settings.follows_links and not settings.devices)

    def is_kept(entry: os.DirEntry[str]) -> bool:
        if entry.is_symlink() and not settings.follows_links:
            return False
        if _is_folder(entry):
            return not _is_shunned(settings, [entry.name])
        is_broken = entry.is_symlink() and not os.path.exists(entry)  # Opening it will say why.
        is_readable = is_broken or reads_devices or entry.is_file()
        return is_readable and _is_wanted(settings, [entry.name])

    def contents(entry: _Entry) -> list[_Entry] | None:
        path, above = entry
        if above is None:
            return None
        try:
            status = os.stat(path or ".")
            if (identity := (status.st_dev, status.st_ino)) in above:
                if not settings.no_messages:
                    complain(f"{path}: warning: recursive directory loop")
                return []
            with os.scandir(path or ".") as entries:
                kept = list(filter(is_kept, entries))
        except OSError as error:
            on_error(path, error)
            return []
        inside = *above, identity
        return [_Entry(os.path.join(path, e.name), inside if _is_folder(e) else None) for e in kept]

    return (os.path.join(".", p) if p == "-" else p for p, _ in leaves(_Entry(top, ()), contents))


def _is_folder(entry: os.DirEntry[str]) -> bool:
    return os.path.isdir(entry) if entry.is_symlink() else entry.is_dir()


def _suffixes(path: str) -> list[str]:
    return [path, *(path[i + 1 :] for i, character in enumerate(path) if character == os.sep)]


def _matches(settings: Settings, glob: str, names: list[str]) -> bool:
    read = by_byte if settings.by_byte else str
    return any(map(glob_pattern(read(glob)).fullmatch, map(read, names)))


def _is_shunned(settings: Settings, names: list[str]) -> bool:
    return any(_matches(settings, glob, names) for glob in settings.excluded_folders)


def _is_wanted(settings: Settings, names: list[str]) -> bool:
    """Apply `--include` and `--exclude`. The last glob that matches decides.

    If none matches, a file is searched unless the first glob was an `--include`, as in GNU grep.
    """
    for includes, glob in reversed(settings.globs):
        if _matches(settings, glob, names):
            return includes
    return not (settings.globs and settings.globs[0][0])
