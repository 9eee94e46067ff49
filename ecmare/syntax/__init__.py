"""From pattern text to the syntax tree. `dialects.py` is the way in."""
