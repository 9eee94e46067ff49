"""The objects and functions that users hold, and the choice of an engine for them."""
