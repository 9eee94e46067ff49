"""Following a search step by step."""
