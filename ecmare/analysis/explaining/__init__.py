"""Saying why two searches differ."""
