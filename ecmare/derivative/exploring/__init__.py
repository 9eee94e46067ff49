"""Running automata over all texts at once, and not over one that is given."""
