"""Testing another engine against the standard. Only the command imports this, and the tests."""
