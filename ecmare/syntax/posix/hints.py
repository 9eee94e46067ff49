"""Warnings of what POSIX's editions and tools read differently."""

from __future__ import annotations

from collections.abc import Iterator

from ecmare.syntax import tree
from ecmare.syntax.posix.ere import ESCAPE_HINTS

_SHORTEST = (
    "{} repeats a repeat here, as in GNU grep and POSIX.1-2017, so the match is still the longest; "
    "in POSIX.1-2024 it is the shortest. Say what it may not cross, as in <[^>]*>, "
    'or choose syntax="ecma" for a lazy repeat'
)


def surprises(node: tree.Node, source: str) -> Iterator[str]:
    if isinstance(node, tree.Quantified):
        atom, written = node.atom, source[node.atom.end : node.end]
        if atom.start == atom.end:
            yield f"{written} has nothing to repeat, and matches the empty text"
        elif written == "?" and (inner := tree.stacked_on(node)):
            yield _SHORTEST.format(source[inner.atom.end : node.end])
    elif isinstance(node, tree.Character) and not node.written and node.end - node.start == 2:
        letter = chr(node.value)
        advice = f"; {ESCAPE_HINTS[letter]}" if letter in ESCAPE_HINTS else ""
        yield f"\\{letter} matches just {letter} here{advice}"


def mistakes(parsed: tree.Tree) -> list[str]:
    """POSIX reads `[:space:]` as six characters. Nobody means that, so GNU grep refuses it."""
    nodes = tree.walk(parsed.root) if ":]" in parsed.source else ()
    classes = (parsed.source[node.start : node.end] for node in nodes if type(node) is tree.Set)
    return [
        f"a named class goes inside brackets: write [{text}], not {text}"
        for text in classes
        if text.startswith("[:") and text.endswith(":]") and text[2:-2].isalpha()
    ]
