"""Translating a pattern from one dialect to another."""
