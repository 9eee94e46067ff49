"""Reading `data/`, which `tools/unicode-tables.js` writes and describes. Nothing loads until used."""

from __future__ import annotations

import os
from functools import cache
from itertools import accumulate, repeat

from ecmare.unicode.charset import CharSet


@cache
def _rows(family: str) -> dict[str, tuple[str, str]]:
    """Map each spelling of a table's name to its canonical name and its encoded contents."""
    path = os.path.join(os.path.dirname(__file__), "data", f"{family}.txt")
    rows = {}
    with open(path, "rb", buffering=0) as file:
        lines = file.read().decode().split("\n")
    for line in filter(None, lines):
        spellings, _, contents = line.partition("\t")
        names = spellings.split()
        rows.update(dict.fromkeys(names, (names[0], contents)))
    return rows


def canonical_name(family: str, name: str) -> str | None:
    row = _rows(family).get(name)
    return row[0] if row else None


@cache
def read_set(family: str, name: str) -> CharSet:
    return CharSet(tuple(accumulate(map(int, _rows(family)[name][1].split(), repeat(36)))))


def read_sequences(family: str, name: str) -> list[tuple[int, ...]]:
    words = _rows(family)[name][1].split()
    return [tuple([int(point, 36) for point in word.split(".")]) for word in words]


def read_pairs(family: str, name: str) -> dict[int, int]:
    """Return a mapping's entries of one character to one, much quicker than `read_sequences` would."""
    words = [word for word in _rows(family)[name][1].split() if word.count(".") == 1]
    points = map(int, ".".join(words).split("."), repeat(36))
    return dict(zip(points, points, strict=False))
