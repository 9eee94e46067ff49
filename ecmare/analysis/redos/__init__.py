"""How the cost of a call grows in a plain backtracker."""
