"""Finding the lines that match any of a list of patterns, in blocks of undecoded UTF-8."""
