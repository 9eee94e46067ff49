"""Splitting texts into tokens."""
