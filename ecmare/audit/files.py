"""Which files to audit, and the language of each."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pathspec import GitIgnoreSpec

from ecmare.audit.sites import Unread
from ecmare.support.encodings import detect_encoding
from ecmare.support.walks import leaves

_SUFFIXES = {
    "python": ".py .pyw",
    "javascript": ".js .jsx .cjs .mjs",
    "typescript": ".ts .cts .mts",
    "tsx": ".tsx",
    "json": ".json",
    "yaml": ".yaml .yml",
    "html": ".html .htm",
}
LANGUAGES = {suffix: name for name, suffixes in _SUFFIXES.items() for suffix in suffixes.split()}
_INTERPRETERS = {b"python": "python", b"node": "javascript"}
_SKIPPED = {".git", ".hg", ".svn", ".tox", ".nox", ".venv", "__pycache__"}
_SKIPPED |= {"node_modules", "bower_components", "site-packages"}
#: A folder that holds one of these is an environment, whatever its name.
_OF_AN_ENVIRONMENT = ("pyvenv.cfg", "conda-meta")
#: A script whose lines are on average this long is minified.
_MINIFIED_LINE, _SAMPLE = 500, 100_000


class Rules(NamedTuple):
    """Patterns in the form of `.gitignore`, and the folder that they are relative to."""

    folder: Path
    spec: GitIgnoreSpec

    @classmethod
    def of(cls, folder: Path, lines: Sequence[str]) -> Rules:
        return cls(Path(os.path.abspath(folder)), GitIgnoreSpec.from_lines(lines))

    def verdict(self, path: str) -> bool | None:
        """Tell whether a path is left out, or let in again; or return None if no pattern speaks of it."""
        whole = Path(os.path.abspath(path))
        if self.folder not in whole.parents:
            return None
        relative = whole.relative_to(self.folder).as_posix() + "/" * os.path.isdir(path)
        return self.spec.check_file(relative).include


def language_of(path: str) -> str | None:
    """Return a file's language, by its suffix or else by its `#!` line."""
    if language := LANGUAGES.get(os.path.splitext(path)[1].lower()):
        return language
    first = _head(path, 200).partition(b"\n")[0]
    known = (name for word, name in _INTERPRETERS.items() if first[:2] == b"#!" and word in first)
    return next(known, None)


def _head(path: str, size: int) -> bytes:
    with suppress(OSError):
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return file.read(size)
    return b""


def files_under(
    top: str, excluded: Sequence[Rules], report: Callable[[Unread], object]
) -> Iterator[str]:
    """Yield the files of a folder that are worth reading, in order. Links to folders are not followed."""

    def contents(item: tuple[str, list[Rules]]) -> list[tuple[str, list[Rules]]] | None:
        folder, ignored = item
        if not os.path.isdir(folder):
            return None
        ignored = ignored + _gitignore(Path(folder))
        try:
            paths = [os.path.normpath(os.path.join(folder, name)) for name in os.listdir(folder)]
        except OSError as error:
            report(Unread(folder, 0, str(error.strerror).lower()))
            return []
        kept = (
            p for p in sorted(paths) if not is_left_out(p, ignored) and not is_left_out(p, excluded)
        )
        return [(path, ignored) for path in kept if _is_worth_reading(path)]

    return (path for path, _ in leaves((top, _gitignores_above(top)), contents))


def is_left_out(path: str, rules: Sequence[Rules]) -> bool:
    """The last rules that speak of the path decide."""
    verdicts = (each.verdict(path) for each in reversed(rules))
    return next((verdict for verdict in verdicts if verdict is not None), False)


def _is_worth_reading(path: str) -> bool:
    name = os.path.basename(path)
    if os.path.isdir(path):
        is_environment = any(
            os.path.exists(os.path.join(path, each)) for each in _OF_AN_ENVIRONMENT
        )
        return not (name in _SKIPPED or is_environment or os.path.islink(path))
    suffix = os.path.splitext(name)[1].lower()
    if LANGUAGES.get(suffix) != "javascript":
        return suffix in LANGUAGES or (not suffix and language_of(path) is not None)
    head = _head(path, _SAMPLE)
    lines = 1 + max(head.count(b"\n"), head.count(b"\r"))
    return (
        not name.endswith((f".min{suffix}", f"-min{suffix}")) and len(head) < _MINIFIED_LINE * lines
    )


def _gitignore(folder: Path) -> list[Rules]:
    data = _head(str(folder / ".gitignore"), 10**6)
    encoding, skip = detect_encoding(data, None)
    lines = data[skip:].decode(encoding, "replace").splitlines()
    return [Rules.of(folder, list(filter(_is_valid, lines)))] if lines else []


def _is_valid(line: str) -> bool:
    """Git passes over a line that it cannot read."""
    with suppress(ValueError):
        return GitIgnoreSpec.from_lines([line]) is not None
    return False


def _gitignores_above(top: str) -> list[Rules]:
    """Return the rules of the repository round a folder, unless they leave out the folder itself."""
    folders = [whole := Path(os.path.abspath(top)), *whole.parents]
    root = next((i for i, folder in enumerate(folders) if (folder / ".git").exists()), 0)
    rules = [each for folder in folders[root:0:-1] for each in _gitignore(folder)]
    return [] if is_left_out(top, rules) else rules
