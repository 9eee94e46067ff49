"""The name under which the pickles of release 0.1.0 know the module functions."""

from ecmare.api.compiling import is_valid, purge
from ecmare.api.functions import findall, finditer, fullmatch, match, search, split, sub, subn

__all__ = [
    "findall",
    "finditer",
    "fullmatch",
    "is_valid",
    "match",
    "purge",
    "search",
    "split",
    "sub",
    "subn",
]
