"""The name under which pickles know the nodes of a parse tree."""

from ecmare.core.values import Branch, Char, Empty, Group, Seq, Stars, Text

__all__ = ["Branch", "Char", "Empty", "Group", "Seq", "Stars", "Text"]
