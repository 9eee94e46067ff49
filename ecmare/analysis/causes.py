"""Only for reading old pickles, which look for `Cause` here."""

from ecmare.analysis.explaining.causes import Cause

__all__ = ["Cause"]
