"""The name under which the pickles of release 0.1.0 know `escape`."""

from ecmare.api.functions import escape

__all__ = ["escape"]
