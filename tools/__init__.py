"""Programs for working on ecmare: tables, test vectors, stress tests and surveys. None of them ships."""
