"""Only for reading old pickles, which look for the module functions here."""

from ecmare import findall, finditer, fullmatch, match, search, split, sub, subn  # noqa: F401
from ecmare.api.compiling import is_valid, purge  # noqa: F401
