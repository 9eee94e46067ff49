"""POSIX's named classes, such as `[:alpha:]`.

On ASCII they are those of the POSIX locale. Beyond it they follow Unicode, as they do for grep
and awk in a UTF-8 locale.
"""

from __future__ import annotations

from ecmare.syntax import tree

#: The members of each class: a Unicode property, or the two ends of a range.
_MEMBERS: dict[str, list[str | tuple[str, str]]] = {
    "alnum": ["Alphabetic", "Nd"],
    "alpha": ["Alphabetic"],
    "blank": [("\t", "\t"), "Zs"],
    "cntrl": ["Cc"],
    "digit": [("0", "9")],
    "graph": ["L", "M", "N", "P", "S", "Cf", "Co"],
    "lower": ["Lowercase"],
    "print": ["L", "M", "N", "P", "S", "Cf", "Co", "Zs"],
    "punct": ["P", "S"],
    "space": ["White_Space"],
    "upper": ["Uppercase"],
    "word": ["Alphabetic", "Nd", ("_", "_")],
    "xdigit": ["ASCII_Hex_Digit"],
}


def named_class(name: str, start: int, end: int) -> list[tree.ClassItem]:
    """Return the items that `[:name:]` stands for, or none if there is no such class."""

    def item(member: str | tuple[str, str]) -> tree.ClassItem:
        if isinstance(member, str):
            return tree.PropertyEscape(start, end, None, member, False)
        first, last = (tree.Character(start, end, ord(character)) for character in member)
        return tree.ClassRange(start, end, first, last)

    return [item(member) for member in _MEMBERS.get(name, ())]


def word_class(start: int, end: int) -> tree.CharacterClass:
    """Return the class by which GNU's word assertions tell where a word ends."""
    items = tuple(named_class("word", start, end))
    return tree.CharacterClass(start, end, items, False, "", "[[:word:]]")
