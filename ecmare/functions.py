"""Only for reading old pickles, which look for the module functions here."""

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
