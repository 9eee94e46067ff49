"""Only for reading old pickles."""
