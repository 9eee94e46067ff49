"""Only for reading old pickles, which look for the nodes of a parse tree here."""

from ecmare.core.values import Branch, Char, Empty, Group, Seq, Stars, Text  # noqa: F401
