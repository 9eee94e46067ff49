"""The classes of the nodes that `Pattern.parse_tree` returns."""

from ecmare.core.values import Branch, Char, Empty, Group, Seq, Stars, Text, Value

__all__ = ["Branch", "Char", "Empty", "Group", "Seq", "Stars", "Text", "Value"]
