"""Drawing a pattern's automata."""
