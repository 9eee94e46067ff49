"""Only for reading old pickles, which look for `escape` here."""

from ecmare.api.compiling import escape  # noqa: F401
