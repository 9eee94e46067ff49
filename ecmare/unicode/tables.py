"""Reading `data/`, which `tools/unicode-tables.js` writes and describes. Nothing loads until used."""

from __future__ import annotations

import os
from functools import cache
from io import BufferedReader
from itertools import accumulate, repeat

from ecmare.unicode.charset import CharSet


def _open(family: str) -> BufferedReader:
    return open(os.path.join(os.path.dirname(__file__), "data", f"{family}.txt"), "rb")


@cache
def _rows(family: str) -> dict[str, tuple[str, int]]:
    """Map each spelling of a table's name to its canonical name, and to where its contents start."""
    rows, offset = {}, 0
    with _open(family) as file:
        for line in file:
            tab = line.index(b"\t")
            names = line[:tab].decode().split()
            rows.update(dict.fromkeys(names, (names[0], offset + tab + 1)))
            offset += len(line)
    return rows


def _words(family: str, name: str) -> list[str]:
    with _open(family) as file:
        file.seek(_rows(family)[name][1])
        return file.readline().decode().split()


def canonical_name(family: str, name: str) -> str | None:
    row = _rows(family).get(name)
    return row[0] if row else None


def spellings(family: str) -> dict[str, str]:
    """Map every name of a family's tables to the canonical one."""
    return {name: row[0] for name, row in _rows(family).items()}


@cache
def read_set(family: str, name: str) -> CharSet:
    return CharSet(tuple(accumulate(map(int, _words(family, name), repeat(36)))))


def read_sequences(family: str, name: str) -> list[tuple[int, ...]]:
    words = _words(family, name)
    return [tuple([int(point, 36) for point in word.split(".")]) for word in words]


def read_pairs(family: str, name: str) -> dict[int, int]:
    """Return a mapping's entries of one character to one, much quicker than `read_sequences` would."""
    words = [word for word in _words(family, name) if word.count(".") == 1]
    points = map(int, ".".join(words).split("."), repeat(36))
    return dict(zip(points, points, strict=False))
