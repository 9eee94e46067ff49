"""`PatternSet`: many patterns, searched for together."""
