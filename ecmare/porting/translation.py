"""Only for reading old pickles, which look for `translate` here."""

from ecmare.analysis.translate.translation import translate  # noqa: F401
