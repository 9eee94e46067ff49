"""Add the running interpreter's classes and cases to ecmare/unicode/data/Python.txt.

Run `python -m tools.python_unicode` once with each Python that brings a new version of Unicode.
The rows have the format that tools/unicode-tables.js describes.
"""

from __future__ import annotations

import string
from itertools import pairwise
from pathlib import Path

from ecmare.unicode import interpreter

PATH = Path(interpreter.__file__).with_name("data") / f"{interpreter.FAMILY}.txt"


def base_36(number: int) -> str:
    rest, digit = divmod(number, 36)
    return (base_36(rest) if rest else "") + (string.digits + string.ascii_lowercase)[digit]


def own_rows() -> dict[str, str]:
    rows = {}
    for letter in interpreter.CLASSES:
        gaps = (high - low for low, high in pairwise((0, *interpreter.scan_class(letter).bounds)))
        rows[interpreter.row_name(letter)] = " ".join(map(base_36, gaps))
    for what, scan in interpreter.MAPPINGS.items():
        pairs = (f"{base_36(source)}.{base_36(target)}" for source, target in scan().items())
        rows[interpreter.row_name(what)] = " ".join(pairs)
    return rows


def main() -> None:
    rows = dict(line.split("\t") for line in PATH.read_text(encoding="ascii").splitlines())
    lines = (f"{name}\t{contents}\n" for name, contents in sorted((rows | own_rows()).items()))
    PATH.write_text("".join(lines), encoding="ascii")


if __name__ == "__main__":
    main()
