"""The name under which the pickles of release 0.1.0 know `escape`."""

from ecmare.api.compiling import escape

__all__ = ["escape"]
