"""Only for reading old pickles, which look for `worst_case` here."""

from ecmare.analysis.redos.worst_case import worst_case  # noqa: F401
