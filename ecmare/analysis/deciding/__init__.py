"""Deciding questions about patterns, by a search over all texts."""
