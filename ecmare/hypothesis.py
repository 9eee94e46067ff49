"""A Hypothesis strategy for the texts that a pattern matches."""

from ecmare.integrations.hypothesis import from_regex

__all__ = ["from_regex"]
