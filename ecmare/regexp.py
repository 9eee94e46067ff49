"""The name under which pickles know the results of `RegExp.exec`."""

from ecmare.api.regexp import ExecResult, Indices

__all__ = ["ExecResult", "Indices"]
