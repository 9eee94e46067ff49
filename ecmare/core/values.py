"""Lexical values: how a pattern matched a text (Ausaf, Dyckhoff and Urban, sections 3 and 6).

The paper's binary `Left`, `Right` and `Seq` are flat here, as the pattern's lists are.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ecmare.support.display import quoted
from ecmare.support.record import record
from ecmare.support.walks import leaves, preorder
from ecmare.unicode.utf16 import joined


class Value:
    """A node of a parse tree."""

    __slots__ = ()

    @property
    def parts(self) -> Sequence[Value]:
        return ()

    def walk(self) -> Iterator[Value]:
        """Yield this value and all below it, in the order of the text."""
        return preorder(self, lambda value: value.parts)

    def flatten(self) -> str:
        """Return the text that this value matched."""
        return joined(
            "".join(value.text for value in self.walk() if isinstance(value, Char | Text))
        )

    def __str__(self) -> str:
        """Write the value as the paper does, such as `Stars[Branch0(Seq("a", "b"))]`."""
        words: Iterator[Value | str] = leaves(self, _words)
        return "".join(map(str, words))


@record
class Empty(Value):
    """The empty pattern, or an assertion."""


@record
class Char(Value):
    """A character, matched by itself or by a set."""

    text: str


@record
class Text(Value):
    """What an intersection or a complement matched, which has no one structure."""

    text: str


@record
class Seq(Value):
    items: tuple[Value, ...]

    @property
    def parts(self) -> Sequence[Value]:
        return self.items


@record
class Stars(Value):
    """The iterations of a repeat."""

    items: tuple[Value, ...]

    @property
    def parts(self) -> Sequence[Value]:
        return self.items


@record
class Branch(Value):
    """The alternative at `index`, counted from 0."""

    index: int
    value: Value

    @property
    def parts(self) -> Sequence[Value]:
        return (self.value,)


@record
class Group(Value):
    """A capturing group: the paper's record."""

    number: int
    value: Value

    @property
    def parts(self) -> Sequence[Value]:
        return (self.value,)


for _kind in (Value, Empty, Char, Text, Seq, Stars, Branch, Group):
    _kind.__module__ = "ecmare.values"  # Pickles name it.


def _words(item: Value | str) -> list[Value | str] | None:
    if isinstance(item, str):
        return None
    opening, closing = _brackets(item)
    inside: list[Value | str] = [word for part in item.parts for word in (", ", part)]
    return [opening, *inside[1:], closing]


def _brackets(value: Value) -> tuple[str, str]:
    match value:
        case Char(text):
            return quoted(text), ""
        case Text(text):
            return f"Text({quoted(text)}", ")"
        case Stars():
            return "Stars[", "]"
        case Branch(number) | Group(number):
            return f"{type(value).__name__}{number}(", ")"
        case Seq():
            return "Seq(", ")"
    return "Empty", ""
