"""The core form, lowering to it, and the passes over it that all engines share."""
