"""The syntax of Python's `re`, and what PCRE shares with it."""
