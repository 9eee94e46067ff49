"""The sets and strings that a character class denotes (22.2.2.8 to 22.2.2.10)."""
