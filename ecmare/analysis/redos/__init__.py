"""How the cost of one search grows in a plain backtracker."""
