"""Only for reading old pickles, which look for `Cause` here."""

from ecmare.analysis.explaining.causes import Cause  # noqa: F401
