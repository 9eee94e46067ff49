"""Making texts that a pattern matches."""
