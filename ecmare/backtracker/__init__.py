"""A plain backtracker over the core form: the definition of Python's semantics."""
