"""The rules for one step of an automaton: one for each way of choosing a match."""
