"""Finding patterns in Python and JavaScript, by folding constants. None of the code is run."""
